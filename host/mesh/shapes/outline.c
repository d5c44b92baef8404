#include "outline.h"

typedef struct {
  const dc_shape *shape;
  dc_pool *pool;
  dc_strokes *strokes;
  int32_t part;
} pen;

static void draw(const pen *p, const double from[2], const double to[2], double turn) {
  if (from[0] == to[0] && from[1] == to[1]) return;
  dc_add_stroke(p->strokes, (dc_stroke){dc_arc_between(from, to, turn), p->part, -1, -1}, p->pool);
}

static void draw_circle(const pen *p, double radius) {
  const double x = p->shape->points[0][0], y = p->shape->points[0][1],
               ends[4][2] = {{x + radius, y}, {x, y + radius}, {x - radius, y}, {x, y - radius}};
  for (int k = 0; k < 4; k++)
    draw(p, ends[k], ends[(k + 1) % 4], M_PI / 2);
}

// A cut across a path.
typedef struct {
  double right[2], left[2];
} cut;

static cut cut_at(const double x[2], double heading, double half_width) {
  double dx = -sin(heading) * half_width, dy = cos(heading) * half_width;
  return (cut){{x[0] - dx, x[1] - dy}, {x[0] + dx, x[1] + dy}};
}

static void draw_piece(pen *p, cut from, cut to, double turn) {
  draw(p, from.right, to.right, turn);
  draw(p, to.right, to.left, 0);
  draw(p, to.left, from.left, -turn);
  draw(p, from.left, from.right, 0);
  p->part++;
}

// Draws the straight that leads to the bend at x, and the bend in two halves. Gives the last cut.
static cut draw_bend(pen *p, cut from, const double x[2], double heading, double turn) {
  const dc_shape *path = p->shape;
  double reach = path->bend * tan(fabs(turn) / 2), radius = copysign(path->bend, turn);
  const double centre[2] = {x[0] - reach * cos(heading) - radius * sin(heading),
                            x[1] - reach * sin(heading) + radius * cos(heading)};
  for (int k = 0; k < 3; k++) {
    double angle = heading + k * turn / 2;
    cut to = cut_at((double[]){centre[0] + radius * sin(angle), centre[1] - radius * cos(angle)},
                    angle, path->width / 2);
    draw_piece(p, from, to, k ? turn / 2 : 0);
    from = to;
  }
  return from;
}

static double heading_of(const dc_shape *path, int leg) {
  return atan2(path->points[leg + 1][1] - path->points[leg][1],
               path->points[leg + 1][0] - path->points[leg][0]);
}

static bool draw_path(pen *p, dc_error *error) {
  const dc_shape *path = p->shape;
  cut from = cut_at(path->points[0], heading_of(path, 0), path->width / 2);
  double used = 0; // of this leg, by the corner before it
  for (int leg = 0; leg + 1 < path->count; leg++) {
    const double *start = path->points[leg], *end = path->points[leg + 1];
    double heading = heading_of(path, leg), length = dc_distance(start, end), turn = 0;
    if (leg + 2 < path->count) turn = remainder(heading_of(path, leg + 1) - heading, 2 * M_PI);
    double needed = fmax(path->bend, path->width / 2) * tan(fabs(turn) / 2);
    if (length == 0 || used + needed > length * (1 + 1e-9))
      return dc_refuse(error,
                       "%s: the path's leg from (%.6g, %.6g) to (%.6g, %.6g) is too short for the "
                       "turns at its ends: lengthen it, or lower 'bend'",
                       path->group.place, start[0], start[1], end[0], end[1]);
    used = needed;
    if (path->bend > 0 && fabs(turn) > 1e-9) {
      from = draw_bend(p, from, end, heading, turn);
      continue;
    }
    cut to = cut_at(end, heading + turn / 2, path->width / 2 / cos(turn / 2));
    draw_piece(p, from, to, 0);
    from = to;
  }
  return true;
}

bool dc_outline_shape(const dc_shape *shape, dc_pool *pool, dc_strokes *strokes, dc_error *error) {
  pen p = {shape, pool, strokes, 0};
  if (shape->kind == DC_PATH && !draw_path(&p, error)) return false;
  for (int k = 0; shape->kind == DC_POLYGON && k < shape->count; k++)
    draw(&p, shape->points[k], shape->points[(k + 1) % shape->count], 0);
  for (int k = 0; shape->kind == DC_RING && k < 2; k++)
    draw_circle(&p, shape->radii[k]);
  return dc_pool_ok(pool, error);
}
