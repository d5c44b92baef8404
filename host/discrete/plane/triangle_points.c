#include "triangle_points.h"

// Corners, then the sides in turn, then the inside as a triangle of its own, and so on.
static void place_points(int order, dc_hit *hits) {
  int count = 0;
  for (int shell = 0, length = order; length >= 0; shell++, length -= 3)
    for (int k = 0; k < (length ? 3 * length : 1); k++) {
      int side = k < 3 ? k : (k - 3) / (length - 1), along = k < 3 ? 0 : 1 + (k - 3) % (length - 1);
      double lambda[3];
      lambda[side] = (double)(shell + length - along) / order;
      lambda[dc_next(side)] = (double)(shell + along) / order;
      lambda[dc_previous(side)] = (double)shell / order;
      hits[count++] = dc_cell_point(0, 2 * along > length ? dc_next(side) : side, lambda);
    }
}

// Takes the micro-cell's points from `next` on, as many as fit, and gives the one to go on from.
static int fill_bundle(const dc_hit *hits, int count, int next, const dc_basis *basis,
                       dc_point_bundle *b) {
  double places[2 * DC_BUNDLE] = {0};
  for (; next < count && b->count < DC_BUNDLE; next++) {
    if (hits[next].cell != b->cell) continue;
    places[b->count] = hits[next].xi;
    places[DC_BUNDLE + b->count] = hits[next].eta;
    b->points[b->count++] = next;
  }
  dc_bundle_init(&b->bases[DC_SCALAR], &basis->primal, places);
  dc_bundle_init(&b->bases[DC_VECTOR], &basis->dual, places);
  return next;
}

void dc_triangle_points_init(dc_triangle_points *points, const dc_basis *basis, int order) {
  dc_hit hits[DC_MAX_TRIANGLE_POINTS] = {0};
  place_points(order, hits);
  points->count = (order + 1) * (order + 2) / 2;
  points->bundle_count = 0;
  for (int k = 0; k < points->count; k++)
    points->spots[k] = dc_spot_at(hits[k].cell, hits[k].xi, hits[k].eta);
  for (int cell = 0; cell < 3; cell++)
    for (int next = 0; next < points->count;) {
      dc_point_bundle bundle = {.cell = cell};
      next = fill_bundle(hits, points->count, next, basis, &bundle);
      if (bundle.count) points->bundles[points->bundle_count++] = bundle;
    }
}

void dc_sample_triangle(const dc_triangle_points *points, const dc_meaning *meaning,
                        const double *record, int32_t triangle, dc_sample *samples) {
  double room[DC_MAX_FIELD_RECORD];
  const double *physical = record;
  for (int k = 0; k < 3; k++)
    physical = dc_physical_cell(meaning, record, 3 * triangle + k, room);
  for (const dc_point_bundle *b = points->bundles; b < points->bundles + points->bundle_count; b++)
    for (int part = 0; part < 3; part++) {
      double values[DC_BUNDLE];
      dc_bundle_values(&b->bases[part > 0], meaning->basis->n, physical, part, b->cell, values);
      for (int k = 0; k < b->count; k++)
        samples[b->points[k]].values[part] = values[k];
    }
  dc_place_samples(meaning, triangle, points->count, points->spots, samples);
}
