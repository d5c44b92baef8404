#include "folds.h"

#include "elements.h"
#include "layout.h"

#include <math.h>

double dc_least_stretch(const dc_domain *domain, int32_t triangle, int samples) {
  const dc_triangle *t = &domain->triangles[triangle];
  const double *a = t->corner[0], *b = t->corner[1], *c = t->corner[2];
  double least = INFINITY;
  for (int j = 0; j <= samples; j++)
    for (int i = 0; i + j <= samples; i++) {
      dc_frame f = dc_triangle_frame(domain, triangle, (double)i / samples, (double)j / samples);
      least = fmin(least, f.jacobian);
    }
  return least / ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
}

// A few samples clear most triangles.
bool dc_nearly_folds(const dc_domain *domain, int32_t triangle) {
  const double safe = 0.6, least = 0.13;
  if (domain->triangles[triangle].bend < 0) return false;
  int order = domain->bends[domain->triangles[triangle].bend].order;
  return dc_least_stretch(domain, triangle, order + 1) < safe &&
         dc_least_stretch(domain, triangle, 4 * order) < least;
}

// Takes away half of what the side's nodes add to the map, which is blended as Szabo does.
static void halve_side(dc_bend *bend, int side) {
  const dc_bend whole = *bend;
  int order = bend->order;
  for (int m = 1; m < order; m++) {
    int own[3] = {0};
    own[side] = order - m;
    own[dc_next(side)] = m;
    const double *shift = whole.shift[dc_lattice_node(order, own[1], own[2])];
    for (int j = 0; j <= order; j++)
      for (int i = 0; i + j <= order; i++) {
        const int counts[3] = {order - i - j, i, j}, from = counts[side],
                  to = counts[dc_next(side)];
        double place = (order + to - from) / 2.0, share = (double)from * to / (m * (order - m));
        for (int k = 1; k < order; k++)
          if (k != m) share *= (place - k) / (m - k);
        for (int d = 0; d < 2; d++)
          bend->shift[dc_lattice_node(order, i, j)][d] -= share * shift[d] / 2;
      }
  }
}

static void halve_bend(dc_domain *domain, const dc_triangle *t) {
  for (int k = 0; k < 2 * DC_MAX_LATTICE; k++)
    domain->bends[t->bend].shift[k / 2][k % 2] /= 2;
  for (int k = 0; k < 3; k++) {
    int32_t other = t->across[k], bend = other < 0 ? -1 : domain->triangles[other / 3].bend;
    if (bend >= 0) halve_side(&domain->bends[bend], other % 3);
  }
}

void dc_flatten_folds(dc_domain *domain) {
  enum { MOST_SWEEPS = 50 };
  bool has_changed = true;
  for (int sweep = 0; has_changed && sweep < MOST_SWEEPS; sweep++) {
    has_changed = false;
    for (int32_t t = 0; t < domain->count; t++)
      while (dc_nearly_folds(domain, t)) {
        halve_bend(domain, &domain->triangles[t]);
        has_changed = true;
      }
  }
}
