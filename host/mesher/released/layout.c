#include "layout.h"

#include <gmshc.h>
#include <math.h>
#include <stdlib.h>

dc_entities dc_boundary_of(int dimension, int tag) {
  dc_entities list = {0};
  int ignored; // the log has any failure
  gmshModelGetBoundary((int[]){dimension, tag}, 2, &list.pairs, &list.values, 0, 0, 0, &ignored);
  return list;
}

const double *dc_sample_curve(int tag, int count, dc_pool *pool) {
  double *low, *high, *points, *parameters = DC_NEW(pool, double, count);
  size_t values;
  int failed;
  gmshModelGetParametrizationBounds(1, tag, &low, &values, &high, &values, &failed);
  if (failed || !parameters) return NULL;
  for (int k = 0; k < count; k++)
    parameters[k] = *low + (*high - *low) * k / (count - 1);
  gmshModelGetValue(1, tag, parameters, (size_t)count, &points, &values, &failed);
  return failed ? NULL : points;
}

static int compare_curves(const void *a, const void *b) {
  return ((const dc_drawn_curve *)a)->tag - ((const dc_drawn_curve *)b)->tag;
}

dc_drawn_curve *dc_find_curve(const dc_layout *l, int tag) {
  return bsearch(&(dc_drawn_curve){.tag = abs(tag)}, l->curves, (size_t)l->curve_count,
                 sizeof *l->curves, compare_curves);
}

static bool lies_on(const double a[2], const double b[2], const double *x) {
  return fabs((b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0])) <=
         DC_TOUCHING * hypot(b[0] - a[0], b[1] - a[1]);
}

// Every curve is a straight or an arc.
static bool measure(const dc_layout *l, dc_drawn_curve *c) {
  enum { PIECES = 8 };
  const double *x = dc_sample_curve(c->tag, PIECES + 1, &l->job->pool);
  if (!x) return false;
  const double *middle = x + 3 * PIECES / 2, *last = x + 3 * PIECES;
  double heading = atan2(x[4] - x[1], x[3] - x[0]),
         turn = remainder(atan2(x[7] - x[4], x[6] - x[3]) - heading, 2 * M_PI);
  c->length = PIECES * hypot(x[3] - x[0], x[4] - x[1]);
  c->radius = fabs(turn) > 1e-7 ? c->length / PIECES / fabs(turn) : (double)INFINITY;
  for (int d = 0; d < 2; d++) {
    c->middle[d] = middle[d];
    c->ends[0][d] = x[d];
    c->ends[1][d] = last[d];
  }
  c->headings[0] = heading - turn / 2;
  c->headings[1] = heading + (PIECES - 0.5) * turn + M_PI;
  for (int side = 0; side < 4; side++) {
    const double *a = l->drawing->corners[side], *b = l->drawing->corners[(side + 1) % 4];
    if (lies_on(a, b, x) && lies_on(a, b, middle) && lies_on(a, b, last)) c->side = side;
  }
  return true;
}

static void find_partners(const dc_layout *l) {
  dc_drawn_curve *end = l->curves + l->curve_count;
  for (dc_drawn_curve *c = l->curves; c < end; c++) {
    if (c->side < 0 || !l->drawing->periodic[(c->side + 1) % 2]) continue;
    const double *from = l->drawing->corners[c->side], *to = l->drawing->corners[(c->side + 3) % 4];
    for (const dc_drawn_curve *other = l->curves; other < end; other++)
      if (other->side == (c->side + 2) % 4 && fabs(other->length - c->length) < DC_TOUCHING &&
          hypot(other->middle[0] - c->middle[0] - to[0] + from[0],
                other->middle[1] - c->middle[1] - to[1] + from[1]) < DC_TOUCHING)
        c->partner = (int)(other - l->curves);
  }
}

static void note_sides(const dc_layout *l, dc_entities sides, int region) {
  for (size_t k = 1; k < sides.values; k += 2) {
    dc_drawn_curve *c = dc_find_curve(l, sides.pairs[k]);
    if (c) c->regions[c->regions[0] >= 0] = region;
  }
}

// A line that ends inside a face is on no face's boundary.
static void note_embedded(const dc_layout *l, int face, int region) {
  dc_entities inside = {0};
  int ignored;
  gmshModelMeshGetEmbedded(2, face, &inside.pairs, &inside.values, &ignored);
  for (size_t k = 0; k < inside.values; k += 2)
    for (int side = 0; inside.pairs[k] == 1 && side < 2; side++)
      note_sides(l, (dc_entities){2, inside.pairs + k}, region);
}

bool dc_survey_layout(dc_layout *l) {
  dc_entities all = {0};
  int failed;
  gmshModelGetEntities(&all.pairs, &all.values, 1, &failed);
  l->curve_count = (int)(all.values / 2);
  l->curves = DC_NEW(&l->job->pool, dc_drawn_curve, l->curve_count);
  if (!dc_pool_ok(&l->job->pool, &l->job->error)) return false;
  for (int k = 0; k < l->curve_count; k++) {
    l->curves[k] = (dc_drawn_curve){
        .tag = all.pairs[2 * k + 1], .regions = {-1, -1}, .side = -1, .partner = -1};
    failed |= !measure(l, &l->curves[k]);
  }
  qsort(l->curves, (size_t)l->curve_count, sizeof *l->curves, compare_curves);
  for (size_t k = 0; k < l->faces.values / 2; k++) {
    note_sides(l, dc_boundary_of(2, l->faces.pairs[2 * k + 1]), l->face_regions[k]);
    note_embedded(l, l->faces.pairs[2 * k + 1], l->face_regions[k]);
  }
  find_partners(l);
  return dc_gmsh_ok(l->job, failed, l->job->path, "Correct the shapes");
}
