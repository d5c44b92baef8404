// How each physics maps onto the method's scalar h and vector e.
#ifndef DC_PHYSICS_H
#define DC_PHYSICS_H

#include "domain.h"

typedef enum { DC_MAXWELL_HZ, DC_MAXWELL_EZ, DC_ACOUSTIC } dc_physics_kind;

enum { DC_MAX_COMPONENTS = 12 };

// Lists of names end with a null.
typedef struct {
  dc_physics_kind kind;
  int component_count; // of a real field
  unsigned of_vector;  // bit k is set if component k belongs to e
  // The real parts, and then the imaginary ones. In the plane: the scalar, and the vector's x and
  // y.
  const char *components[DC_MAX_COMPONENTS + 1];
  const char *vector_name;
  const char *properties[2]; // of a material: the names of its weights, by dc_field
  const char *boundaries[2]; // the free wall, and the pinned wall
  double turn[2][2];         // e = turn × the physical vector; a rotation
  double source_sign;        // currents oppose the field that they drive
  int default_wall;
  bool all_components; // It has both polarisations at once, and else is like its kind.
  bool is_solid;       // It is in three dimensions.
} dc_physics;

static inline dc_field dc_field_of(const dc_physics *physics, int component) {
  return physics->of_vector >> component % physics->component_count & 1 ? DC_VECTOR : DC_SCALAR;
}

static inline int dc_dimensions(const dc_physics *physics) {
  return physics->is_solid ? 3 : 2;
}

// The first so many components are those that a picture or a plot may show: the scalar, or E.
static inline int dc_shown_components(const dc_physics *physics) {
  return physics->component_count == 6 ? 3 : 1;
}

// The name in a case.
const char *dc_physics_name(const dc_physics *physics);

// Its form in three dimensions, or null if it has none.
const dc_physics *dc_solid_physics(const dc_physics *physics);

extern const char *const dc_physics_names[];
extern const dc_physics dc_all_physics[];

#endif
