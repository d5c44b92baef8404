// The edges of the mesh on which a port lies. They must be straight, and so must the guide there.
#ifndef DC_DISCRETE_GUIDES_LINE_H
#define DC_DISCRETE_GUIDES_LINE_H

#include "discrete/ports.h"

#define DC_SLANT 3e-3 // radians, within which an edge runs along the guide

typedef struct {
  int32_t count;
  int32_t *sides; // of the front triangles, in order along the line
  double along[2], normal[2];
  double level;     // x·normal on the line
  int32_t walls[2]; // at its ends, or 0 for none
} dc_port_line;

bool dc_cut_line(const dc_coupler *b, const dc_port *port, dc_port_line *line, dc_pool *pool,
                 dc_error *error);

bool dc_refuse_port_at(const dc_port *port, const double x[2], const char *fault, dc_error *error);

// Refuses a weight, at the point x of the line, whose axes are not the guide's.
bool dc_check_tilt(const dc_port *port, const dc_port_line *line, dc_symmetric weight,
                   const double x[2], dc_error *error);

static inline const double *dc_vertex_of(const dc_domain *domain, int32_t cell) {
  return domain->triangles[cell / 3].corner[cell % 3];
}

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

// The half of a front side that is nearer the line's lower end, 0, or its upper one.
static inline int dc_half_at_end(const dc_port_line *s, int end) {
  return (s->along[0] * s->normal[1] - s->along[1] * s->normal[0] > 0) == end;
}

static inline int32_t dc_end_of_line(const dc_port_line *s, int end) {
  return dc_cell_of_side(s->sides[end ? s->count - 1 : 0], dc_half_at_end(s, end));
}

#endif
