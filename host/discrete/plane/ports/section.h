// The cross-section that a port's curve cuts through a guide. It must be straight, and so must the
// guide there.
#ifndef DC_PLANE_PORTS_SECTION_H
#define DC_PLANE_PORTS_SECTION_H

#include "discrete/ports.h"
#include "guide.h"
#include "plan/coupler.h"

#define DC_SLANT 3e-3 // radians, within which an edge runs along the guide

typedef struct {
  int32_t count;
  int32_t *sides; // of the front triangles, in order along the line
  double along[2], normal[2];
  double level;             // x·normal on the line
  int32_t walls[2];         // at its ends, or 0 for none
  dc_guide_element *inside; // for each half of the sides, with room before and after them
  dc_guide guide;
  bool trimmed[2];
  struct {
    int32_t triangle; // -1 if there is none
    double x[2];
  } dense_end; // the first that was trimmed
} dc_section_of_guide;

bool dc_cut_section(const dc_coupler *b, const dc_port *port, dc_section_of_guide *section,
                    dc_pool *pool, dc_error *error);

// Takes off the material at an open end, if it is denser than the next one. Gives false if there is
// no such end.
bool dc_trim_section(const dc_coupler *b, dc_section_of_guide *section);

// "the port's line ends at (X, Y) in the dense material of ..."
const char *dc_describe_dense_end(const dc_coupler *b, const dc_section_of_guide *section,
                                  dc_pool *pool);

static inline double dc_dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

// uᵀ m v
static inline double dc_between(dc_symmetric m, const double u[2], const double v[2]) {
  return m.xx * u[0] * v[0] + m.xy * (u[0] * v[1] + u[1] * v[0]) + m.yy * u[1] * v[1];
}

// The micro-cell at a side's start, for half 0, or at its end.
static inline int32_t dc_cell_of_side(int32_t side, int half) {
  return half ? side - side % 3 + dc_next(side % 3) : side;
}

// The half of a front side that is nearer the section's lower end, 0, or its upper one.
static inline int dc_half_at_end(const dc_section_of_guide *s, int end) {
  return (s->along[0] * s->normal[1] - s->along[1] * s->normal[0] > 0) == end;
}

static inline int32_t dc_end_of_section(const dc_section_of_guide *s, int end) {
  return dc_cell_of_side(s->sides[end ? s->count - 1 : 0], dc_half_at_end(s, end));
}

#endif
