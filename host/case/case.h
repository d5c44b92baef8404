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

typedef enum { DC_ANY_SCHEME, DC_AUTO_SCHEME, DC_PLAIN_SCHEME } dc_scheme;

// The rules by which a case becomes a mesh and layers. A checkpoint keeps those that it was made
// by.
enum { DC_RULES_1_0 = 1, DC_RULES = 2 };

typedef struct {
  const char *source; // the file
  int rules;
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
    bool backing;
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
    dc_scheme scheme;
    bool check;
    const char *place;
  } time;
  struct {
    double every, checkpoint; // 0 if not given
    int time_count;
    double *times;
    bool vtu, png, compact;
  } output;
} dc_case;

#endif
