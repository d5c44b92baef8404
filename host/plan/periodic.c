// Sides are matched by their positions, as on a coarse cell the numbers of nodes are ambiguous. A
// translation keeps the order of points along any direction. So of all the sides with one chord,
// the first along some direction goes to the first of those with the opposite chord.
#include "periodic.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int32_t side;
  double key;                 // along a direction that no lattice has
  double middle[2], chord[2]; // the middle is on the curve
  double tolerance;
  bool joined;
} edge;

typedef struct {
  dc_mesh *mesh;
  const char *place;
  edge *edges; // by their keys
  int32_t count;
  dc_error *error;
} joiner;

static double key_of(const double x[2]) {
  return cos(1) * x[0] + sin(1) * x[1];
}

static double cross(const double a[2], const double b[2]) {
  return a[0] * b[1] - a[1] * b[0];
}

static edge edge_of(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  const double *from = t->corner[side % 3], *to = t->corner[dc_next(side % 3)];
  dc_frame f = dc_cell_frame(domain, side, 1, 0);
  return (edge){side,
                key_of(f.x),
                {f.x[0], f.x[1]},
                {to[0] - from[0], to[1] - from[1]},
                1e-6 * dc_side_length(t, side % 3) +
                    16 * DBL_EPSILON * (fabs(f.x[0]) + fabs(f.x[1])),
                false};
}

static int compare_edges(const void *a, const void *b) {
  const edge *p = a, *q = b;
  return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->side - q->side;
}

static bool is_opposite(const edge *a, const edge *b) {
  return hypot(a->chord[0] + b->chord[0], a->chord[1] + b->chord[1]) <= 2 * a->tolerance;
}

// Or null.
static edge *find_translate(const joiner *j, const edge *e, const double shift[2]) {
  const double x[2] = {e->middle[0] + shift[0], e->middle[1] + shift[1]};
  int32_t low = 0;
  for (int32_t high = j->count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (j->edges[middle].key < key_of(x) - e->tolerance)
      low = middle + 1;
    else
      high = middle;
  }
  for (edge *other = j->edges + low;
       other < j->edges + j->count && other->key <= key_of(x) + e->tolerance; other++)
    if (!other->joined && is_opposite(e, other) &&
        hypot(other->middle[0] - x[0], other->middle[1] - x[1]) <= e->tolerance)
      return other;
  return NULL;
}

static void join_all(const joiner *j, const double shift[2]) {
  dc_triangle *triangles = j->mesh->domain.triangles;
  for (edge *e = j->edges; e < j->edges + j->count; e++) {
    edge *other = e->joined ? NULL : find_translate(j, e, shift);
    if (!other) continue;
    e->joined = other->joined = true;
    triangles[e->side / 3].across[e->side % 3] = other->side;
    triangles[other->side / 3].across[other->side % 3] = e->side;
  }
}

// Whether a part of the same straight side has gone by another translation.
static bool is_left_over(const joiner *j, const edge *e) {
  double length = hypot(e->chord[0], e->chord[1]);
  for (const edge *other = j->edges; other < j->edges + j->count; other++) {
    const double gap[2] = {other->middle[0] - e->middle[0], other->middle[1] - e->middle[1]};
    double room = (e->tolerance + other->tolerance) * length;
    if (other->joined && fabs(cross(e->chord, other->chord)) <= room &&
        fabs(cross(e->chord, gap)) <= room &&
        e->chord[0] * other->chord[0] + e->chord[1] * other->chord[1] > 0)
      return true;
  }
  return false;
}

// The first two must be independent. A third, as a hexagon has, is their sum or difference.
static bool add_period(dc_mesh *mesh, const double shift[2]) {
  double(*p)[2] = mesh->periods, size = hypot(shift[0], shift[1]);
  if (mesh->period_count == 2) {
    double area = cross(p[0], p[1]);
    return fabs(fabs(cross(shift, p[0]) / area) - 1) < 1e-5 &&
           fabs(fabs(cross(shift, p[1]) / area) - 1) < 1e-5;
  }
  if (mesh->period_count == 1 && fabs(cross(p[0], shift)) < 1e-5 * size * hypot(p[0][0], p[0][1]))
    return false;
  memcpy(p[mesh->period_count++], shift, sizeof *p);
  return true;
}

// The edge is the first that is not yet joined.
static bool join_from(const joiner *j, const edge *e) {
  for (const edge *other = e; other < j->edges + j->count; other++) {
    if (other->joined || !is_opposite(e, other)) continue;
    const double shift[2] = {other->middle[0] - e->middle[0], other->middle[1] - e->middle[1]};
    if (hypot(shift[0], shift[1]) <= e->tolerance || is_left_over(j, e) ||
        !add_period(j->mesh, shift))
      break;
    join_all(j, shift);
    return true;
  }
  return dc_refuse(j->error,
                   "%s: the periodic sides do not match: the edge at (%.6g, %.6g) has no translate "
                   "on the opposite side. Make both sides periodic, and mesh them alike, as "
                   "'Periodic Curve{...} = {...} Translate{...};' does in a .geo",
                   j->place, e->middle[0], e->middle[1]);
}

static bool join_sides(joiner *j, dc_pool *pool) {
  const dc_domain *domain = &j->mesh->domain;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    if (domain->triangles[side / 3].across[side % 3] != DC_PERIODIC_BOUNDARY) continue;
    if (!DC_GROW(pool, j->edges, j->count)) return dc_pool_ok(pool, j->error);
    j->edges[j->count++] = edge_of(domain, side);
  }
  if (j->count == 0)
    return dc_refuse(j->error,
                     "%s: no side is left to be periodic: remove this, or the other sides' walls",
                     j->place);
  qsort(j->edges, (size_t)j->count, sizeof *j->edges, compare_edges);
  for (const edge *e = j->edges; e < j->edges + j->count; e++)
    if (!e->joined && !join_from(j, e)) return false;
  return true;
}

bool dc_along_periods(const dc_mesh *mesh, const double given[2], double vector[2]) {
  const double *period = mesh->periods[0];
  double square = period[0] * period[0] + period[1] * period[1],
         along = (given[0] * period[0] + given[1] * period[1]) / square;
  bool whole = mesh->period_count == 2 || fabs(cross(given, period)) <= 1e-9 * fabs(along) * square;
  for (int d = 0; d < 2; d++)
    vector[d] = whole ? given[d] : along * period[d];
  return whole;
}

bool dc_join_periodic(const dc_model *model, const dc_log *log, dc_mesh *mesh, dc_error *error) {
  const dc_boundary *boundary = dc_find_boundary(model, DC_PERIODIC_BOUNDARY);
  if (!boundary && mesh->periodic)
    dc_warn(log,
            "%s: the mesh is periodic, but periodicity is not applied: those curves act as their "
            "boundaries say. To apply it, make them 'periodic' under 'boundaries'",
            mesh->source);
  if (!boundary) return true;
  dc_pool pool = {0};
  bool ok =
      join_sides(&(joiner){.mesh = mesh, .place = boundary->group.place, .error = error}, &pool);
  dc_pool_free(&pool);
  mesh->domain.is_complex = model->bloch.place != NULL;
  if (ok && !dc_along_periods(mesh, model->bloch.vector, mesh->domain.bloch))
    dc_warn(log,
            "%s: the walls are periodic in one direction, so only the part (%.9g, %.9g) of the "
            "wave vector is applied: give that",
            model->bloch.place, mesh->domain.bloch[0], mesh->domain.bloch[1]);
  return ok;
}
