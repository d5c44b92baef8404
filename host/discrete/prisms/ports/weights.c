#include "weights.h"

#include "case/fit.h"

#include <math.h>

// A wall's impedance is a conductivity of the nodes on it.
static double complex added_by_wall(const dc_plane_weights *w, const dc_layers *axis, int node,
                                    double frequency) {
  int32_t kind = axis->ends[node > 0];
  if (kind > DC_FIRST_IMPEDANCE || node % dc_plane_of(axis, axis->count, 0)) return 0;
  const dc_wall *wall = &w->domain->walls[DC_FIRST_IMPEDANCE - kind];
  dc_dispersion loss = {.conductivity = wall->impedance * (wall->relative ? w->matched : 1) /
                                        dc_plane_weight(axis, node)};
  return dc_dispersive_part(&loss, frequency);
}

double complex dc_added_on_plane(const dc_plane_weights *w, int plane, double frequency) {
  double complex sum =
      w->field == DC_VECTOR ? added_by_wall(w, w->domain->layers, plane, frequency) : 0;
  for (int k = 0; k < w->mixture.count; k++)
    sum += w->mixture.shares[k] *
           dc_dispersive_part(&w->mixture.fillings[k]->dispersion[w->field], frequency);
  return sum;
}

// Where a material varies, its weight over the typical one. Beyond the aperture it stays as it is.
static double grade_at(const dc_port_section *s, const dc_plane_weights *w, dc_half_edge edge,
                       double place, int up) {
  int n = s->basis->n, kind = dc_is_b_plane(up);
  const double *grades = dc_column_grades(s->domain, n, &s->domain->triangles[edge.cell / 3]);
  if (!grades) return 1;
  up = dc_clamped(up, dc_aperture_node(s, DC_UP, 0) + kind, dc_aperture_node(s, DC_UP, 1) - kind);
  grades += dc_grade_place(n, up + dc_plane_offset(s), w->field) + (size_t)(edge.cell % 3 * n * n);
  const dc_rule *rule = w->dual ? &s->basis->dual : &s->basis->primal;
  double values[2][DC_MAX_LINE], grade = 0;
  place = fmax(0, fmin(place, 1));
  dc_lagrange(rule, edge.rise > 0 ? place : 1 - place, values[edge.half]);
  dc_lagrange(rule, 0, values[1 - edge.half]);
  for (int node = 0; node < n * n; node++)
    grade += values[0][node / n] * values[1][node % n] * grades[node];
  return grade;
}

// Adds an element's parts of the means on one plane. For h they are means of the inverse.
static void weigh_element(const dc_port_section *s, int element, dc_field field, double frequency,
                          double complex *weights) {
  const dc_layers *y = &s->axes[DC_ALONG];
  const dc_port_line *line = &s->aperture.line;
  dc_half_edge edge = dc_edge_of_element(s, element);
  const double *from = y->heights + dc_clamped(element, y->inner[0], y->inner[1] - 1);
  for (int up = 0; up < s->sizes[DC_UP]; up++) {
    dc_plane_weights w = dc_weights_on(&s->columns, s->basis, element, field, up, 0);
    if (w.components == 0) continue;
    double complex added = dc_added_on_plane(&w, up, frequency);
    for (int node = dc_plane_of(y, element, 0); node <= dc_plane_of(y, element + 1, 0); node++) {
      const double *direction = dc_is_b_plane(node) ? line->along : line->normal;
      double place = (dc_plane_height(y, node) - from[0]) / (from[1] - from[0]),
             share = dc_weight_in_layer(y, node, element) /
                     s->node_weights[DC_ALONG][node % s->sizes[DC_ALONG]];
      double complex own =
          grade_at(s, &w, edge, place, up) * dc_between(w.base, direction, direction) + added;
      weights[dc_site_at(s, node, up)] +=
          field == DC_VECTOR ? share * (own + added_by_wall(&w, y, node, frequency)) : share / own;
    }
  }
}

void dc_weigh_section(const dc_port_section *s, double frequency, double complex *weights[2]) {
  int32_t sites = s->sizes[0] * s->sizes[1];
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    for (int32_t site = 0; site < sites; site++)
      weights[field][site] = 0;
    for (int element = 0; element < s->axes[DC_ALONG].count; element++)
      weigh_element(s, element, field, frequency, weights[field]);
  }
  for (double complex *h = weights[DC_SCALAR]; h < weights[DC_SCALAR] + sites; h++)
    if (*h != 0) *h = 1 / *h;
}
