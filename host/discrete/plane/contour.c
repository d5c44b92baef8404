#include "contour.h"

#include "edge_taps.h"
#include "mass.h"
#include "reference/space.h"

#include <math.h>

bool dc_list_points(const dc_coupler *b, const int32_t *sides, int32_t count, dc_pool *pool,
                    dc_contour *contour) {
  int n = b->basis->n;
  contour->point_count = 2 * n * count;
  contour->points = DC_NEW(pool, dc_contour_point, contour->point_count);
  if (!dc_pool_ok(pool, b->error)) return false;
  for (int32_t k = 0; k < contour->point_count; k++) {
    int half = k / n % 2, along = k % n;
    dc_hit hits[2];
    dc_edge_point(b->domain, sides[k / (2 * n)], half, b->basis->dual.x[along], hits);
    dc_frame f = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
    double length = hypot(f.tangent[half][0], f.tangent[half][1]), scale = (half ? -1 : 1) / length;
    contour->points[k] =
        (dc_contour_point){hits[0].cell,
                           half,
                           along,
                           {f.x[0], f.x[1]},
                           {-scale * f.tangent[half][1], scale * f.tangent[half][0]},
                           b->basis->dual.w[along] * length};
  }
  return true;
}

bool dc_tap_contour(dc_coupler *b, const int32_t *sides, int32_t count, dc_contour *contour) {
  if (!dc_list_points(b, sides, count, b->kept, contour)) return false;
  for (b->part = 0; b->part < b->problem->parts; b->part++)
    for (int32_t k = 0; k < count; k++)
      dc_tap_edge(b, sides[k], -1, false);
  b->part = 0;
  return true;
}

static void load(dc_coupler *b, dc_field field, const dc_contour_wave *wave, int32_t cell,
                 int component, int i, int j, double weight) {
  dc_couple(b, true, field,
            (dc_coupling){0, dc_vector_node(b->basis->n, component, cell % 3, i, j),
                          wave->channels[field], weight},
            cell, wave->phase);
}

void dc_launch_at(dc_coupler *b, const dc_contour_point *p, dc_contour_wave wave) {
  int32_t behind = dc_cell_across(b->domain, p->cell, p->half);
  bool one_way = behind >= 0 && b->domain->triangles[behind / 3].zone != DC_ABSORBING;
  int n = b->basis->n, own = 1 - p->half, a = own ? 0 : p->along, c = own ? p->along : 0;
  double weight = (p->half ? 1 : -1) * b->basis->dual.w[p->along], covariant = p->length / weight;
  load(b, DC_VECTOR, &wave, p->cell, p->half, c, a, (one_way ? 1 : 2) * wave.h * weight);
  if (!one_way) return;
  dc_symmetric base = dc_symmetric_inverse(
                   dc_vector_inverse_mass(b->domain, b->basis, behind, a, c, 0)),
               typical = dc_typical_mass(b->domain, b->basis, behind, a, c, 0);
  load(b, DC_VECTOR, &wave, behind, own, a, c,
       covariant * (wave.rate * (own ? base.yy : base.xx) +
                    wave.current * (own ? typical.yy : typical.xx)));
  load(b, DC_VECTOR, &wave, behind, p->half, a, c,
       covariant * (wave.rate * base.xy + wave.current * typical.xy));
  for (int node = 0; node < n * n; node++)
    load(b, DC_SCALAR, &wave, behind, 0, node / n, node % n,
         -covariant * wave.e * dc_curl_entry(b->basis, node / n, node % n, own, a, c));
}
