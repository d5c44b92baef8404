#include "profiles.h"

// `values` is [kind of node][node of the element].
static void sample_point(const dc_port_section *s, const double complex *shape, int element,
                         double values[2][DC_MAX_LINE], double complex factor,
                         double complex *planes) {
  const dc_layers *y = &s->axes[DC_ALONG];
  for (int plane = 0; plane < dc_profile_planes(s); plane++) {
    double complex sum = 0;
    for (int k = 0; k <= 2 * y->degree; k++) {
      int32_t unknown = s->unknown_at[dc_site_at(s, dc_plane_of(y, element, k),
                                                 dc_aperture_node(s, DC_UP, 0) + plane)];
      if (unknown >= 0) sum += values[k % 2][k / 2] * shape[unknown];
    }
    planes[plane] = factor * sum;
  }
}

// Sound's e is the velocity turned by a quarter, so its sign goes with the line's direction.
void dc_sample_profile(const dc_port_section *s, const double complex *row, dc_field field,
                       double complex factor, double complex *profile) {
  const dc_layers *y = &s->axes[DC_ALONG];
  const dc_port_line *line = &s->aperture.line;
  const double complex *shape = row + DC_SHAPES + (field == dc_field_of_x(s) ? 0 : s->size);
  if (y->acoustic) factor *= dc_handedness(line);
  for (int k = 0; k < 2 * line->count; k++) {
    dc_half_edge edge = dc_half_edge_of(s->domain, line, k);
    for (int a = 0; a < s->basis->n; a++, profile += dc_profile_planes(s)) {
      double values[2][DC_MAX_LINE], place = s->basis->dual.x[a];
      for (int kind = 0; kind < 2; kind++)
        dc_lagrange(&dc_z_basis_of(y->degree)->rules[kind], edge.rise > 0 ? place : 1 - place,
                    values[kind]);
      sample_point(s, shape, y->inner[0] + k, values, factor, profile);
    }
  }
}

double *dc_profile_areas(const dc_port_section *s, dc_pool *pool) {
  double *areas = DC_NEW(pool, double, dc_profile_size(s)), *next = areas;
  for (int k = 0; areas && k < 2 * s->aperture.line.count; k++) {
    double length = fabs(dc_half_edge_of(s->domain, &s->aperture.line, k).rise);
    for (int a = 0; a < s->basis->n; a++)
      for (int plane = 0; plane < dc_profile_planes(s); plane++)
        *next++ = length * s->basis->dual.w[a] *
                  dc_plane_weight(s->domain->layers, dc_first_plane(s) + plane);
  }
  return areas;
}
