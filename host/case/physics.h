// How each physics maps onto the method's scalar h and vector e.
#ifndef DC_PHYSICS_H
#define DC_PHYSICS_H

#include "domain.h"

typedef enum { DC_MAXWELL_HZ, DC_MAXWELL_EZ, DC_ACOUSTIC } dc_physics_kind;

enum { DC_MAX_COMPONENTS = 6 };

// Lists of names end with a null.
typedef struct {
  dc_physics_kind kind;
  int component_count; // of a real field
  // The scalar, the vector's x and y, and then their imaginary parts.
  const char *components[DC_MAX_COMPONENTS + 1];
  const char *vector_name;
  const char *properties[2]; // of a material: the names of its weights, by dc_field
  const char *boundaries[2]; // the free wall, and the pinned wall
  double turn[2][2];         // e = turn × the physical vector; a rotation
  double source_sign;        // currents oppose the field that they drive
  int default_wall;
  bool all_components; // It has both polarisations at once, and else is like its kind.
} dc_physics;

// The first component is the one field's, and the others are the other's. Imaginary parts follow.
static inline dc_field dc_field_of(const dc_physics *physics, int component) {
  return component % physics->component_count ? DC_VECTOR : DC_SCALAR;
}

extern const char *const dc_physics_names[];
extern const dc_physics dc_all_physics[];

#endif
