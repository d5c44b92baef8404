// Gives the triangles their materials.
#ifndef DC_PLAN_MATERIALS_H
#define DC_PLAN_MATERIALS_H

#include "case/fit.h"
#include "case/model.h"
#include "mesh/mesh.h"

// The domain gets a medium for the default material and then one for each of the others, if any
// needs one. Of equal materials, the triangles name the first.
bool dc_assign_materials(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error);

// Fills in the number of each triangle's material. They start as zeros.
bool dc_number_triangles(const dc_model *model, const dc_mesh *mesh, int32_t *numbers,
                         dc_error *error);

// The default material has the number 0.
static inline const dc_material *dc_numbered_material(const dc_model *model, int number) {
  return number ? &model->materials[number - 1] : &model->default_material;
}

// That of a shape's group, which is the default one unless it is named.
int dc_material_number(const dc_model *model, const dc_name *group);

// That of a triangle with a medium.
static inline const dc_material *dc_material_of(const dc_model *model, const dc_triangle *t) {
  return dc_numbered_material(model, t->medium ? dc_given_medium(t) - 1 : 0);
}

// Whether it is the same everywhere and in all directions.
bool dc_is_uniform(const dc_material *material);

// A plane wave in a uniform material. The impedance is the scalar over the vector.
typedef struct {
  double complex weights[2], number, impedance;
} dc_waves;
dc_waves dc_waves_in(const dc_material *material, double frequency);

#endif
