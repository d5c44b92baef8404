// Measures and launches waves on a curve of the mesh's edges.
//
// The front of the curve holds the whole field, and the back that field less the launched wave. The
// tangential unknowns on the curve are the front's. So the micro-cells behind it must take the wave
// off them again, in their curl and in their mass, and that is all done by loads.
#ifndef DC_PLANE_CONTOUR_H
#define DC_PLANE_CONTOUR_H

#include "points.h"

// A dual node on the curve, seen from one side: its front.
typedef struct {
  int32_t cell;
  int half, along;
  double x[2], normal[2]; // which points to the front
  double length;          // its weight in an integral
} dc_contour_point;

// With h and the tangential e at its points, ∫ h e is the power that goes to the front.
typedef struct {
  int32_t point_count;
  dc_contour_point *points;
} dc_contour;

// Gives the contour the points of these sides of its front triangles.
bool dc_list_points(const dc_coupler *b, const int32_t *sides, int32_t count, dc_pool *pool,
                    dc_contour *contour);

// Does that, and takes the next taps for them.
bool dc_tap_contour(dc_coupler *b, const int32_t *sides, int32_t count, dc_contour *contour);

// What a wave has at one point, for a unit of two channels' signals.
typedef struct {
  int32_t channels[2]; // by dc_field
  double h, e;
  double rate;    // ∂e/∂t
  double current; // of the vector's conductivity and poles, over its typical weight
  double phase;
} dc_contour_wave;

// Where there is a wall or absorption behind the point, the wave goes both ways instead.
void dc_launch_at(dc_coupler *b, const dc_contour_point *point, dc_contour_wave wave);

static inline const dc_triangle *dc_front_of(const dc_domain *domain,
                                             const dc_contour_point *point) {
  return &domain->triangles[point->cell / 3];
}

#endif
