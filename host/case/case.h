// A case whose keys and values have been checked, as far as that is possible without the mesh.
// Each `place` begins a message about its item: "FILE:LINE: KEY".
#ifndef DC_CASE_H
#define DC_CASE_H

#include "formula.h"
#include "physics.h"
#include "plan.h"

enum {
  DC_MAX_PROBES = 10000,
  DC_MAX_SOURCES = 10000,
  DC_MAX_FREQUENCIES = 100000, // over all fluxes
  DC_MAX_SNAPSHOTS = 100000,
  DC_MAX_LAYERS = 1000,
  DC_OPEN_BOUNDARY = -3, // beside the kinds of wall
};

typedef struct {
  const char *name, *place;
} dc_name;

typedef struct {
  dc_name group;
  double weights[2]; // by dc_field
} dc_material;

typedef struct {
  dc_name group;
  int kind;
} dc_boundary;

typedef enum { DC_AT_POINT, DC_ON_CURVE, DC_IN_REGION } dc_support; // the value is the dimension

typedef struct {
  int component;
  dc_support support;
  dc_name group; // for a point, only the place
  double point[2];
  dc_formula profile, signal;
} dc_source;

typedef struct {
  dc_name name;
  double point[2];
} dc_probe;

typedef struct {
  dc_name name, curve;
  double direction[2]; // zero for outward
  int count, first;    // its part of the case's frequencies
} dc_flux;

typedef struct {
  const char *source; // the file
  struct {
    const char *path, *place; // null if a program gave the mesh
    double size;              // 0 if not given, like the order
    int order;
  } mesh;
  const dc_physics *physics;
  int degree;
  dc_precision precision;

  dc_material default_material;
  dc_boundary default_boundary;
  int material_count, boundary_count;
  dc_material *materials;
  dc_boundary *boundaries;
  struct {
    double thickness, reflection;
    int layers; // 0 to choose
    const char *place;
  } pml;

  dc_formula initial[3], exact[3];
  int source_count, probe_count, flux_count, frequency_count;
  dc_source *sources;
  dc_probe *probes;
  dc_flux *fluxes;
  double *frequencies;
  struct {
    const char *place; // null if none are asked for
    int probe;
    double from, to, after;
  } resonances;

  struct {
    double end, step; // 0 if not given
    bool check;
    const char *place;
  } time;
  struct {
    double every, checkpoint; // 0 if not given
    int time_count;
    double *times;
    bool vtu, png;
  } output;
} dc_case;

// The result points into `pool` alone. `functions` are a program's callbacks.
bool dc_case_read(const dc_node *root, const dc_scope *functions, bool has_mesh, dc_pool *pool,
                  dc_case *result, dc_error *error);

// The index of the item with this name, or else with it in another letter case; or -1. Each item
// begins with its name, a const char *.
int dc_find_name(const char *name, const void *items, int count, size_t item_size);

#endif
