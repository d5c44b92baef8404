// The part of a case from which its mesh is made and furnished: the device, and how well it is to
// be solved.
#ifndef DC_CASE_MODEL_H
#define DC_CASE_MODEL_H

#include "demands.h"
#include "frequencies.h"
#include "material.h"
#include "plan.h"
#include "shapes.h"

enum { DC_ANY_DEGREE = -1, DC_MAX_LAYERS = 1000 };

// What a case has along z.
typedef struct {
  const char *place; // null in the plane
  double range[2];
  double size; // of the layers, or 0 to choose
  int degree;
  int ends[2]; // the kinds of boundary at the floor and the ceiling
  int cut_count;
  double *cuts;     // heights that instruments need between two layers
  int least_layers; // Only the copy of a model that is meshed knows this.
} dc_heights;

typedef struct dc_model {
  const char *source; // the file
  const dc_physics *physics;
  const char *unit; // of length, or null
  dc_frequency_band band;
  double accuracy;           // that the defaults aim at
  int degree, sizing_degree; // the second sets the mesh's size, and a finer solution keeps it
  dc_precision precision;
  dc_demands demands;

  struct {
    const char *path, *place; // null if a program gave the mesh
    double size;              // 0 if not given, like the order
    int order;
    const char *definitions; // a script that sets a .geo's constants, or null
  } mesh;
  dc_geometry_case geometry;
  dc_heights z;

  dc_material default_material;
  dc_boundary default_boundary;
  int material_count, boundary_count;
  dc_material *materials;
  dc_boundary *boundaries;
  int wall_count;
  dc_wall *walls; // with an impedance
  struct {
    const char *place; // null if the fields are real
    double vector[2];
  } bloch;
  struct {
    const char *place; // null in the plane
    int m;
  } revolve;
  struct {
    const char *place; // null if there is no mirror
    int walls[3];      // by the axis of its normal: its kind, or 0
  } symmetry;
  struct {
    double thickness, reflection;
    int layers; // 0 to choose
    bool backing;
    const char *place;
  } pml;
} dc_model;

// Complex fields have two parts, the real and the imaginary one.
static inline int dc_part_count(const dc_model *model) {
  return model->bloch.place ? 2 : 1;
}

// The first boundary of this kind, or null.
const dc_boundary *dc_find_boundary(const dc_model *model, int kind);

// Whether a source drives the region of this name.
static inline bool dc_drives_region(const dc_model *model, const char *name) {
  const dc_demands *d = &model->demands;
  for (const dc_site *site = d->sites; site < d->sites + d->site_count; site++)
    if (dc_is_site(site, DC_DRIVEN, DC_IN_REGION) && dc_same_name(site->group.name, name))
      return true;
  return false;
}

#endif
