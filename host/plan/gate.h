// Measures and launches waves on a curve of the mesh's edges.
//
// The front of the curve holds the whole field, and the back that field less the launched wave. The
// tangential unknowns on the curve are the front's. So the micro-cells behind it must take the wave
// off them again, in their curl and in their mass, and that is all done by loads.
#ifndef DC_PLAN_GATE_H
#define DC_PLAN_GATE_H

#include "coupler.h"

// Lists the points of these sides of the front triangles, and takes the next taps for them.
bool dc_open_gate(dc_coupler *b, const int32_t *sides, int32_t count, dc_gate *gate);

// What a wave has at one point, for a unit of two channels' signals.
typedef struct {
  int32_t channels[2]; // by dc_field
  double h, e;
  double rate;    // ∂e/∂t
  double current; // of the vector's conductivity and poles, over its typical weight
  double phase;
} dc_gate_wave;

// Where there is a wall or absorption behind the point, the wave goes both ways instead.
void dc_launch_at(dc_coupler *b, const dc_gate_point *point, dc_gate_wave wave);

static inline const dc_triangle *dc_front_of(const dc_domain *domain, const dc_gate_point *point) {
  return &domain->triangles[point->cell / 3];
}

#endif
