#include "physical.h"

#include "mass.h"
#include "masses.h"

#include <math.h>

static const dc_rule *rule_of(const dc_form *form, int component) {
  return dc_on_dual_nodes(component) ? &form->basis->dual : &form->basis->primal;
}

static dc_frame node_frame(const dc_form *form, int32_t cell, int component, int node) {
  const dc_rule *rule = rule_of(form, component);
  return dc_cell_frame(form->domain, cell, rule->x[node / rule->n], rule->x[node % rule->n]);
}

static double node_area(const dc_form *form, int component, int node, const dc_frame *f) {
  const dc_basis *b = form->basis;
  return f->jacobian * (dc_on_dual_nodes(component) ? b->dual_weight
                                                    : b->primal_weight)[node / b->n][node % b->n];
}

static dc_complex factor_of(const dc_form *form, int component, dc_complex omega, double radius) {
  if (form->kind == DC_SIX_COMPONENTS) {
    if (component == DC_U) return DC_I / radius;
    if (component == DC_H) return -DC_I / (omega * radius);
    return component < DC_H ? 1 : -1 / omega;
  }
  if (component == DC_H) return form->kind == DC_SOUND ? 1 : 1 / radius;
  if (omega == 0) return 0;
  return form->kind == DC_SOUND ? 1 / (omega * radius) : 1 / omega;
}

// The values on the axis are not the field. The other nodes give it, by polynomials of degree P
// - 1.
static dc_complex from_inner_nodes(const dc_rule *rule, const dc_complex *values, int node) {
  double weights[2][DC_MAX_LINE];
  dc_complex sum = 0;
  for (int d = 0; d < 2; d++)
    for (int a = 1; a < rule->n; a++) {
      double x = rule->x[d ? node % rule->n : node / rule->n];
      weights[d][a] = 1;
      for (int k = 1; k < rule->n; k++)
        if (k != a) weights[d][a] *= (x - rule->x[k]) / (rule->x[a] - rule->x[k]);
    }
  for (int a = 1; a < rule->n; a++)
    for (int b = 1; b < rule->n; b++)
      sum += weights[0][a] * weights[1][b] * values[a * rule->n + b];
  return sum;
}

// Converts a scalar, or both components of a vector. The nodes on the axis come last.
static void convert(const dc_form *form, int32_t cell, int component, dc_complex omega,
                    const dc_complex *in, dc_complex *out) {
  int nodes = dc_cell_nodes(form), count = dc_partner_of(component) < 0 ? 1 : 2;
  for (int on_axis = 0; on_axis <= (form->curvature.reference > 0); on_axis++)
    for (int node = 0; node < nodes; node++) {
      dc_frame f = node_frame(form, cell, component, node);
      if (dc_on_axis(form, &form->domain->triangles[cell / 3], f.x) != on_axis) continue;
      if (on_axis) {
        for (int k = 0; k < count; k++)
          out[k * nodes + node] = from_inner_nodes(&form->basis->dual, out + k * nodes, node);
        continue;
      }
      dc_complex factor = factor_of(form, component, omega, dc_radius_at(form, f.x));
      dc_complex first = dc_times(factor, in[node]);
      out[node] = first;
      if (count == 1) continue;
      dc_complex second = dc_times(factor, in[nodes + node]);
      out[node] = (f.tangent[1][1] * first - f.tangent[0][1] * second) / f.jacobian;
      out[nodes + node] = (f.tangent[0][0] * second - f.tangent[1][0] * first) / f.jacobian;
    }
}

void dc_make_physical(const dc_form *form, dc_complex omega, const dc_complex *fields,
                      dc_complex *physical) {
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 0; cell < 3 * form->domain->inner_count; cell++)
    for (int c = 0; c < dc_components_of(form); c++) {
      size_t first = (size_t)cell * dc_cell_size(form) + (size_t)(c * dc_cell_nodes(form));
      if (c != DC_E_ETA && c != DC_G_ETA)
        convert(form, cell, c, omega, fields + first, physical + first);
    }
}

void dc_physical_at(const dc_form *form, const dc_complex *physical, dc_hit point,
                    dc_complex *values) {
  const dc_complex *in = physical + (size_t)point.cell * dc_cell_size(form);
  double along[2][2][DC_MAX_LINE]; // [dual][direction]
  int n = form->basis->n;
  for (int k = 0; k < 4; k++)
    dc_lagrange(k / 2 ? &form->basis->dual : &form->basis->primal, k % 2 ? point.eta : point.xi,
                along[k / 2][k % 2]);
  for (int c = 0; c < dc_components_of(form); c++) {
    values[c] = 0;
    for (int i = 0; i < n; i++) {
      dc_complex line = 0;
      for (int j = 0; j < n; j++)
        line += along[dc_on_dual_nodes(c)][1][j] * *in++;
      values[c] += along[dc_on_dual_nodes(c)][0][i] * line;
    }
  }
}

dc_complex dc_greatest_value(const dc_form *form, const dc_complex *physical, unsigned components) {
  dc_complex greatest = 0;
  for (int32_t cell = 0; cell < 3 * form->domain->inner_count; cell++)
    for (int c = 0; c < dc_components_of(form); c++)
      for (int node = 0; node < dc_cell_nodes(form); node++, physical++)
        if (dc_has(components, c) && dc_norm(*physical) > dc_norm(greatest)) greatest = *physical;
  return greatest;
}

dc_complex dc_component_product(const dc_form *form, int component, const dc_complex *a,
                                const dc_complex *b) {
  dc_complex sum = 0;
  for (int32_t cell = 0; cell < 3 * form->domain->inner_count; cell++)
    for (int node = 0; node < dc_cell_nodes(form); node++) {
      size_t k =
          (size_t)cell * dc_cell_size(form) + (size_t)(component * dc_cell_nodes(form) + node);
      dc_frame f = node_frame(form, cell, component, node);
      sum += node_area(form, component, node, &f) * dc_times(conj(a[k]), b[k]);
    }
  return sum;
}

typedef struct {
  const dc_form *form;
  const dc_complex *physical;
  dc_complex omega;
  dc_field field;
} density;

// Where a weight varies, it is that of the nearest dual node.
static double density_at(const density *d, dc_hit point) {
  const dc_form *form = d->form;
  const dc_triangle *t = &form->domain->triangles[point.cell / 3];
  const dc_rule *dual = &form->basis->dual;
  dc_complex v[DC_COMPONENTS];
  dc_physical_at(form, d->physical, point, v);
  int a = 0, b = 0;
  for (int k = 1; k < dual->n; k++) {
    if (fabs(dual->x[k] - point.xi) < fabs(dual->x[a] - point.xi)) a = k;
    if (fabs(dual->x[k] - point.eta) < fabs(dual->x[b] - point.eta)) b = k;
  }
  double weight = cabs(dc_complex_weight(form->domain, t, d->field, d->omega));
  if (d->field == DC_SCALAR)
    return weight * dc_scalar_grade_beside(form->domain, dual->n, point.cell, a, b) *
           dc_norm(v[DC_H]);
  dc_symmetric g = dc_vector_grade(form->domain, dual->n, point.cell, a, b);
  double sum = g.xx * dc_norm(v[0]) + 2 * g.xy * creal(conj(v[0]) * v[1]) + g.yy * dc_norm(v[1]);
  if (form->kind == DC_SIX_COMPONENTS) {
    double axial = form->axial && t->medium ? form->axial[t->medium - 1] : 0;
    sum += (axial > 0 ? axial / t->vector_weight : g.xx) * dc_norm(v[DC_U]);
  }
  return weight * sum;
}

// Closes in on the greatest value of a micro-cell.
static double cell_peak(const density *d, int32_t cell) {
  enum { REACH = 2, ROUNDS = 6 };
  dc_hit best = {.cell = cell, .xi = 0.5, .eta = 0.5};
  double peak = 0, step = 0.25;
  for (int round = 0; round < ROUNDS; round++) {
    dc_hit middle = best;
    for (int i = -REACH; i <= REACH; i++)
      for (int j = -REACH; j <= REACH; j++) {
        dc_hit point = {cell, fmax(0, fmin(1, middle.xi + i * step)),
                        fmax(0, fmin(1, middle.eta + j * step)), 1, 0};
        double value = density_at(d, point);
        if (value > peak) best = point;
        peak = fmax(peak, value);
      }
    step /= REACH;
  }
  return peak;
}

double dc_mode_volume(const dc_form *form, dc_complex omega, const dc_complex *physical,
                      dc_field field, double least_side) {
  const double promising = 0.7; // A micro-cell's nodes have at least this share of its peak.
  const dc_rule *dual = &form->basis->dual;
  density d = {form, physical, omega, field};
  double sum = 0, peak = 0,
         around = form->curvature.reference > 0 ? 2 * M_PI * form->curvature.reference : 1;
  for (int32_t cell = 0; cell < 3 * form->domain->inner_count; cell++) {
    const dc_triangle *t = &form->domain->triangles[cell / 3];
    double greatest = 0;
    for (int node = 0; node < dc_cell_nodes(form); node++) {
      dc_frame f = node_frame(form, cell, DC_E_XI, node);
      double value =
          density_at(&d, (dc_hit){cell, dual->x[node / dual->n], dual->x[node % dual->n], 1, 0});
      sum += around * dc_radius_at(form, f.x) * node_area(form, DC_E_XI, node, &f) * value;
      greatest = fmax(greatest, value);
    }
    double side = fmax(dc_side_length(t, 0), fmax(dc_side_length(t, 1), dc_side_length(t, 2)));
    if (side >= least_side && greatest > promising * peak) peak = fmax(peak, cell_peak(&d, cell));
  }
  return sum / peak;
}
