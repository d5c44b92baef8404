// Gives the triangles their materials.
#ifndef DC_PLAN_MATERIALS_H
#define DC_PLAN_MATERIALS_H

#include "mesh/mesh.h"

// The domain gets a substance for the default material and then one for each of the others, if any
// needs one. Of equal materials, the triangles name the first.
bool dc_assign_materials(const dc_case *c, dc_pool *pool, dc_mesh *mesh, dc_error *error);

// Once the layers are there: samples the weights that vary, and refuses what a layer cannot hold.
bool dc_grade_materials(const dc_case *c, const dc_basis *basis, dc_pool *pool, dc_domain *domain,
                        dc_error *error);

// That of a triangle with a substance.
static inline const dc_material *dc_material_of(const dc_case *c, const dc_triangle *t) {
  return t->substance > 1 ? &c->materials[t->substance - 2] : &c->default_material;
}

#endif
