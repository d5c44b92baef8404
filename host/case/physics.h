// How each physics maps onto the method's scalar h and vector e.
#ifndef DC_PHYSICS_H
#define DC_PHYSICS_H

typedef enum { DC_MAXWELL_HZ, DC_MAXWELL_EZ, DC_ACOUSTIC } dc_physics_kind;

// Lists of names end with a null.
typedef struct {
  dc_physics_kind kind;
  const char *components[4]; // the scalar, then the vector's x and y
  const char *vector_name;
  const char *properties[3]; // of a material
  const char *boundaries[4]; // the free wall, the pinned wall, "pml"
  int default_wall;
  double turn[2][2];  // e = turn × the physical vector; a rotation
  double source_sign; // currents oppose the field that they drive
} dc_physics;

extern const char *const dc_physics_names[];
extern const dc_physics dc_all_physics[];

// The weights of the scalar and of the vector in a material with these two properties.
void dc_physics_weights(const dc_physics *physics, const double properties[2], double weights[2]);

#endif
