#include "locate.h"

#include "layout.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { LEAF = 8 };
static const dc_box empty_box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static void include_point(dc_box *box, const double point[2]) {
  for (int d = 0; d < 2; d++) {
    box->low[d] = point[d] < box->low[d] ? point[d] : box->low[d];
    box->high[d] = point[d] > box->high[d] ? point[d] : box->high[d];
  }
}

static void include_box(dc_box *box, dc_box other) {
  if (other.low[0] > other.high[0]) return;
  include_point(box, other.low);
  include_point(box, other.high);
}

static dc_box sampled_box(const dc_domain *domain, int32_t triangle) {
  enum { SAMPLES = 8 };
  const dc_triangle *t = &domain->triangles[triangle];
  dc_box box = empty_box;
  for (int k = 0; k < 3; k++)
    include_point(&box, t->corner[k]);
  for (int k = 1; t->bend >= 0 && k < SAMPLES; k++) {
    double s = (double)k / SAMPLES;
    include_point(&box, dc_triangle_frame(domain, triangle, s, 0).x);
    include_point(&box, dc_triangle_frame(domain, triangle, 0, s).x);
    include_point(&box, dc_triangle_frame(domain, triangle, s, 1 - s).x);
  }
  return box;
}

dc_box dc_triangle_box(const dc_domain *domain, int32_t triangle) {
  dc_box box = sampled_box(domain, triangle);
  double size = box.high[0] - box.low[0] + box.high[1] - box.low[1];
  for (int d = 0; d < 2; d++) {
    double margin = (domain->triangles[triangle].bend < 0 ? 1e-8 : 0.02) * size +
                    8 * DBL_EPSILON * fabs(box.low[d]);
    box.low[d] -= margin;
    box.high[d] += margin;
  }
  return box;
}

dc_box dc_inner_box(const dc_domain *domain) {
  dc_box box = empty_box;
  for (int32_t t = 0; t < domain->inner_count; t++)
    include_box(&box, sampled_box(domain, t));
  return box;
}

enum { HILBERT_BITS = 16 };

static uint32_t hilbert_index(uint32_t x, uint32_t y) {
  uint32_t index = 0;
  for (int bit = HILBERT_BITS - 1; bit >= 0; bit--) {
    uint32_t right = x >> bit & 1, up = y >> bit & 1;
    index = index << 2 | ((3 * right) ^ up);
    // In the lower quadrants the curve is transposed, and in the lower right one reversed as well.
    uint32_t swap = (x ^ y) & (up - 1), reverse = (0 - right) & (up - 1);
    x ^= swap ^ reverse;
    y ^= swap ^ reverse;
  }
  return index;
}

static int compare_keys(const void *a, const void *b) {
  return (*(const uint64_t *)a > *(const uint64_t *)b) -
         (*(const uint64_t *)a < *(const uint64_t *)b);
}

bool dc_hilbert_sort(const dc_domain *domain, int32_t *triangles, int32_t count, dc_error *error) {
  dc_pool pool = {0};
  uint64_t *keys = DC_NEW(&pool, uint64_t, count);
  if (!dc_pool_ok(&pool, error)) return false;
  dc_box box = empty_box;
  for (int32_t k = 0; k < count; k++)
    for (int corner = 0; corner < 3; corner++)
      include_point(&box, domain->triangles[triangles[k]].corner[corner]);
  double scale =
      ((1 << HILBERT_BITS) - 1) / fmax(box.high[0] - box.low[0], box.high[1] - box.low[1]);
  for (int32_t k = 0; k < count; k++) {
    const dc_triangle *t = &domain->triangles[triangles[k]];
    uint32_t place[2];
    for (int d = 0; d < 2; d++)
      place[d] = (uint32_t)(scale *
                            ((t->corner[0][d] - box.low[d]) + (t->corner[1][d] - box.low[d]) +
                             (t->corner[2][d] - box.low[d])) /
                            3);
    keys[k] = (uint64_t)hilbert_index(place[0], place[1]) << 32 | (uint32_t)triangles[k];
  }
  qsort(keys, (size_t)count, sizeof *keys, compare_keys);
  for (int32_t k = 0; k < count; k++)
    triangles[k] = (int32_t)(uint32_t)keys[k];
  dc_pool_free(&pool);
  return true;
}

// How far a barycentric coordinate may be off.
static double tolerance(const dc_frame *f) {
  double size = fabs(f->tangent[0][0]) + fabs(f->tangent[0][1]) + fabs(f->tangent[1][0]) +
                fabs(f->tangent[1][1]);
  return 1e-9 + 4 * DBL_EPSILON * (fabs(f->x[0]) + fabs(f->x[1])) * size / fabs(f->jacobian);
}

bool dc_barycentric(const dc_domain *domain, int32_t triangle, const double point[2],
                    double lambda[3]) {
  bool straight = domain->triangles[triangle].bend < 0;
  double r = 1.0 / 3, s = 1.0 / 3;
  for (int iteration = 0; iteration < 40; iteration++) { // Newton's method
    dc_frame f = dc_triangle_frame(domain, triangle, r, s);
    double dx = point[0] - f.x[0], dy = point[1] - f.x[1], slack = tolerance(&f);
    double dr = (dx * f.tangent[1][1] - dy * f.tangent[1][0]) / f.jacobian,
           ds = (dy * f.tangent[0][0] - dx * f.tangent[0][1]) / f.jacobian;
    double length = fabs(dr) + fabs(ds), damping = straight || length < 0.4 ? 1 : 0.4 / length;
    lambda[1] = r += damping * dr;
    lambda[2] = s += damping * ds;
    lambda[0] = 1 - r - s;
    double least = fmin(lambda[0], fmin(r, s));
    if (straight || length < slack) return least >= -slack;
    if (!(least > -0.75)) return false;
  }
  return false;
}

dc_hit dc_cell_point(int32_t triangle, int k, const double lambda[3]) {
  // Solves λ_next = ξ (1/2 - η/6) and λ_previous = η (1/2 - ξ/6).
  double next = lambda[dc_next(k)], gap = 2 * (next - lambda[dc_previous(k)]);
  double xi = 12 * next / (3 + gap + sqrt((3 + gap) * (3 + gap) - 24 * next));
  return (dc_hit){3 * triangle + k, xi, xi - gap, 1, 0};
}

bool dc_locator_build(const dc_domain *domain, dc_pool *pool, dc_locator *locator,
                      dc_error *error) {
  int32_t leaves = 1;
  while (leaves * LEAF < domain->count)
    leaves *= 2;
  *locator = (dc_locator){domain, DC_NEW(pool, int32_t, domain->count), leaves,
                          DC_NEW(pool, dc_box, 2 * leaves)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t t = 0; t < domain->count; t++)
    locator->order[t] = t;
  if (!dc_hilbert_sort(domain, locator->order, domain->count, error)) return false;
  for (int32_t node = 0; node < 2 * leaves; node++)
    locator->boxes[node] = empty_box;
  for (int32_t k = 0; k < domain->count; k++)
    include_box(&locator->boxes[leaves + k / LEAF], dc_triangle_box(domain, locator->order[k]));
  for (int32_t node = 2 * leaves - 1; node > 1; node--)
    include_box(&locator->boxes[node / 2], locator->boxes[node]);
  return true;
}

static bool box_holds(dc_box box, const double point[2]) {
  return point[0] >= box.low[0] && point[0] <= box.high[0] && point[1] >= box.low[1] &&
         point[1] <= box.high[1];
}

static int hit_triangle(const dc_domain *domain, int32_t triangle, const double point[2],
                        dc_hit *hits, int capacity) {
  double lambda[3];
  if (!box_holds(dc_triangle_box(domain, triangle), point) ||
      !dc_barycentric(domain, triangle, point, lambda))
    return 0;
  int count = 0;
  for (int k = 0; k < 3 && count < capacity; k++)
    if (lambda[k] >= fmax(lambda[0], fmax(lambda[1], lambda[2])) - 1e-9)
      hits[count++] = dc_cell_point(triangle, k, lambda);
  for (int k = 0; k < count; k++)
    hits[k].share = 1.0 / count;
  return count;
}

int dc_locate(const dc_locator *locator, const double point[2], dc_hit *hits, int capacity) {
  int32_t stack[64] = {1};
  int depth = 1, count = 0, triangles = 0;
  while (depth > 0) {
    int32_t node = stack[--depth];
    if (!box_holds(locator->boxes[node], point)) continue;
    if (node < locator->leaves) {
      stack[depth++] = 2 * node + 1;
      stack[depth++] = 2 * node;
      continue;
    }
    int32_t first = (node - locator->leaves) * LEAF;
    for (int32_t k = first; k < first + LEAF && k < locator->domain->count; k++) {
      int found =
          hit_triangle(locator->domain, locator->order[k], point, hits + count, capacity - count);
      count += found;
      triangles += found > 0;
    }
  }
  for (int k = 0; k < count; k++)
    hits[k].share /= triangles;
  return count;
}

int dc_edge_point(const dc_domain *domain, int32_t side, int half, double along, dc_hit hits[2]) {
  int32_t cell = half ? side - side % 3 + dc_next(side % 3) : side,
          other = dc_cell_across(domain, cell, half);
  double xi = half ? 0 : along, eta = half ? along : 0, share = other < 0 ? 1 : 0.5;
  hits[0] = (dc_hit){cell, xi, eta, share, 0};
  hits[1] = (dc_hit){other, eta, xi, share, 0};
  return other < 0 ? 1 : 2;
}
