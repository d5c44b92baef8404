#include "outline.h"

#include <math.h>

void dc_add_vertex(dc_outlines *o, const double x[2], double turn) {
  if (o->pool->refused == 0 && DC_GROW(o->pool, o->vertices, o->vertex_count))
    o->vertices[o->vertex_count++] = (dc_vertex){{x[0], x[1]}, turn};
}

void dc_close_loop(dc_outlines *o) {
  o->next.count = o->vertex_count - o->next.first;
  if (o->pool->refused == 0 && DC_GROW(o->pool, o->loops, o->loop_count))
    o->loops[o->loop_count++] = o->next;
  o->next.first = o->vertex_count;
}

void dc_add_circle(dc_outlines *o, const double centre[2], double radius) {
  static const double axes[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  for (int k = 0; k < 4; k++)
    dc_add_vertex(o, (double[]){centre[0] + radius * axes[k][0], centre[1] + radius * axes[k][1]},
                  M_PI / 2);
  dc_close_loop(o);
}

// A cut across the path: its right end, and its left.
typedef struct {
  double ends[2][2];
} cut;

static cut cut_at(const double x[2], double heading, double half_width) {
  double dx = -sin(heading) * half_width, dy = cos(heading) * half_width;
  return (cut){{{x[0] - dx, x[1] - dy}, {x[0] + dx, x[1] + dy}}};
}

// A side of no length, as inside the tightest bend, is left out.
static void add_piece(dc_outlines *o, cut from, cut to, double turn, double width) {
  const double *corners[] = {from.ends[0], to.ends[0], to.ends[1], from.ends[1], from.ends[0]},
               turns[] = {turn, 0, -turn, 0};
  bool kept[4];
  for (int k = 0; k < 4; k++)
    kept[k] =
        hypot(corners[k + 1][0] - corners[k][0], corners[k + 1][1] - corners[k][1]) > 1e-9 * width;
  if (!kept[0] && !kept[2]) return;
  for (int k = 0; k < 4; k++)
    if (kept[k]) dc_add_vertex(o, corners[k], turns[k]);
  dc_close_loop(o);
  o->next.shape++;
}

// Adds the straight that leads to the bend at x, and the bend in two halves. Gives the last cut.
static cut add_bend(dc_outlines *o, const dc_shape *path, cut from, const double x[2],
                    double heading, double turn) {
  double reach = path->bend * tan(fabs(turn) / 2), radius = copysign(path->bend, turn);
  const double centre[2] = {x[0] - reach * cos(heading) - radius * sin(heading),
                            x[1] - reach * sin(heading) + radius * cos(heading)};
  for (int k = 0; k < 3; k++) {
    double angle = heading + k * turn / 2;
    cut to = cut_at((double[]){centre[0] + radius * sin(angle), centre[1] - radius * cos(angle)},
                    angle, path->width / 2);
    add_piece(o, from, to, k ? turn / 2 : 0, path->width);
    from = to;
  }
  return from;
}

static double heading_of(const dc_shape *path, int leg) {
  return atan2(path->points[leg + 1][1] - path->points[leg][1],
               path->points[leg + 1][0] - path->points[leg][0]);
}

bool dc_add_path(dc_outlines *o, const dc_shape *path, dc_error *error) {
  cut from = cut_at(path->points[0], heading_of(path, 0), path->width / 2);
  double used = 0; // of this leg, by the corner before it
  for (int leg = 0; leg + 1 < path->count; leg++) {
    const double *start = path->points[leg], *end = path->points[leg + 1];
    double heading = heading_of(path, leg),
           turn =
               leg + 2 < path->count ? remainder(heading_of(path, leg + 1) - heading, 2 * M_PI) : 0;
    double length = hypot(end[0] - start[0], end[1] - start[1]),
           needed = fmax(path->bend, path->width / 2) * tan(fabs(turn) / 2);
    if (length == 0 || used + needed > length * (1 + 1e-9))
      return dc_refuse(error,
                       "%s: the path's leg from (%.6g, %.6g) to (%.6g, %.6g) is too short for the "
                       "turns at its ends: lengthen it, or lower 'bend'",
                       path->group.place, start[0], start[1], end[0], end[1]);
    used = needed;
    if (path->bend > 0 && fabs(turn) > 1e-9) {
      from = add_bend(o, path, from, end, heading, turn);
      continue;
    }
    cut to = cut_at(end, heading + turn / 2, path->width / 2 / cos(turn / 2));
    add_piece(o, from, to, 0, path->width);
    from = to;
  }
  return true;
}
