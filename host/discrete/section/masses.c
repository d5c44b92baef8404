#include "masses.h"

#include "axis.h"

#include <math.h>
#include <string.h>

// Of central differences, relative to the variable.
#define DIFFERENCE_STEP 1e-5

dc_complex dc_complex_weight(const dc_domain *domain, const dc_triangle *t, dc_field field,
                             dc_complex omega) {
  return dc_base_weight(t, field) + dc_added_to(domain, t, field, omega);
}

// The masses of covariant components, for the tensor `base` + `added` times `scale` / J.
static void put_vector(const dc_local_weights *m, const dc_frame *f, dc_symmetric base,
                       dc_complex added, dc_complex scale, int first, dc_complex *node) {
  const double *p = f->tangent[0], *q = f->tangent[1];
  const double duals[2][2] = {{q[1], -q[0]}, {-p[1], p[0]}};
  dc_complex ratio = m->stretch[1] / m->stretch[0], xx = (base.xx + added) * ratio,
             yy = (base.yy + added) / ratio;
  const int entries[3] = {first, dc_cross_entry(m->form, first), first + 1};
  for (int k = 0; k < 3; k++) {
    const double *a = duals[k / 2], *b = duals[k > 0];
    node[entries[k] * dc_cell_nodes(m->form)] =
        scale / f->jacobian *
        (xx * a[0] * b[0] + base.xy * (a[0] * b[1] + a[1] * b[0]) + yy * a[1] * b[1]);
  }
}

// A conductor's wall has a weight of its own.
static void add_walls(const dc_local_weights *m, int32_t cell, int a, int b, const dc_frame *f,
                      dc_complex *node) {
  const dc_form *form = m->form;
  dc_complex radius = dc_stretched_radius(m, f->x);
  for (int c = 0; c < 2; c++) {
    int32_t across = dc_cell_across(form->domain, cell, c);
    if (across > DC_FIRST_IMPEDANCE || (c ? a : b) > 0) continue;
    const dc_wall *wall = &form->domain->walls[DC_FIRST_IMPEDANCE - across];
    const dc_surface_weight *own = &wall->channels[DC_TANGENT];
    dc_wall_node w = dc_wall_node_at(m, wall, (dc_edge_node){cell, c, c ? b : a}, f);
    dc_complex weight =
        w.weight * (wall->channel_count
                        ? own->base + dc_complex_dispersion(&own->dispersion, m->omega)
                        : DC_I / m->omega);
    node[c * dc_cell_nodes(form)] += weight / w.length * dc_radial_factor(form, radius);
    if (form->kind == DC_SIX_COMPONENTS)
      node[DC_U * dc_cell_nodes(form)] += weight * w.length / radius;
  }
}

// The base weight that has the mass which a sheet's compliance leaves; see surface.h.
static dc_symmetric softened(const dc_form *form, int32_t cell, int a, int b, const dc_frame *f) {
  dc_symmetric mass =
      dc_symmetric_inverse(dc_vector_inverse_mass(form->domain, form->basis, cell, a, b, 0));
  double scale = 1 / (form->basis->dual_weight[a][b] * f->jacobian *
                      dc_axis_factor(form->domain, cell / 3, DC_VECTOR, f->x[1], 0)),
         base[3];
  for (int k = 0; k < 3; k++) {
    const double *p = f->tangent[0], *q = f->tangent[1];
    int i = k / 2, j = k > 0;
    base[k] = scale * (mass.xx * p[i] * p[j] + mass.xy * (p[i] * q[j] + q[i] * p[j]) +
                       mass.yy * q[i] * q[j]);
  }
  return (dc_symmetric){base[0], base[1], base[2]};
}

// A sheet's other channels join two triangles, so equations.c has them.
static void add_normal_poles(const dc_local_weights *m, int32_t cell, int a, int b,
                             dc_complex *node) {
  const dc_form *form = m->form;
  for (int c = 0; c < 2; c++) {
    int sheet = m->t->sheet[dc_edge_of(c, cell % 3)], nodes = dc_cell_nodes(form);
    if (!sheet || (c ? a : b) > 0) continue;
    dc_sheet_square s = dc_sheet_square_at(m, (dc_edge_node){cell, c, c ? b : a}, DC_NORMAL);
    dc_complex weight =
        s.scale * dc_complex_dispersion(
                      &form->domain->walls[sheet - 1].channels[DC_NORMAL].dispersion, m->omega);
    node[DC_E_XI * nodes] += weight * s.factors[0] * s.factors[0];
    node[DC_E_ETA * nodes] += weight * s.factors[1] * s.factors[1];
    node[dc_cross_entry(form, DC_E_XI) * nodes] += weight * s.factors[0] * s.factors[1];
  }
}

static void weigh_dual_node(const dc_local_weights *m, int32_t cell, int a, int b,
                            dc_complex *node) {
  const dc_form *form = m->form;
  const dc_basis *basis = form->basis;
  dc_frame f = dc_cell_frame(form->domain, cell, basis->dual.x[a], basis->dual.x[b]);
  dc_symmetric grade = dc_vector_grade(form->domain, basis->n, cell, a, b);
  double typical = m->t->vector_weight, weight = basis->dual_weight[a][b];
  dc_symmetric base = {typical * grade.xx, typical * grade.xy, typical * grade.yy};
  if (dc_has_sheet(m->t)) base = softened(form, cell, a, b, &f);
  dc_complex radius = dc_stretched_radius(m, f.x);
  // Light of one polarisation has no radial vector on the axis, whatever its mass. One that is next
  // to nothing would cost the digits that small triangles need.
  if (form->kind == DC_ONE_POLARISATION && form->is_swept && dc_on_axis(form, m->t, f.x))
    base.yy *= dc_side_length(m->t, 0) / (creal(radius) * form->curvature.reference);
  put_vector(m, &f, base, m->added[DC_VECTOR], weight * dc_radial_factor(form, radius), DC_E_XI,
             node);
  if (form->kind == DC_SIX_COMPONENTS) {
    double axial = form->axial && m->t->medium ? form->axial[m->t->medium - 1] : 0;
    node[DC_U * dc_cell_nodes(form)] = ((axial > 0 ? axial : base.xx) + m->added[DC_VECTOR]) *
                                       weight * f.jacobian * m->stretch[0] * m->stretch[1] / radius;
  }
  if (dc_has_impedance(m->t)) add_walls(m, cell, a, b, &f, node);
  if (dc_has_sheet(m->t)) add_normal_poles(m, cell, a, b, node);
}

static void weigh_primal_node(const dc_local_weights *m, int32_t cell, int i, int j,
                              dc_complex square, dc_complex *node) {
  const dc_form *form = m->form;
  const dc_basis *basis = form->basis;
  int n = basis->n;
  dc_frame f = dc_cell_frame(form->domain, cell, basis->primal.x[i], basis->primal.x[j]);
  double weight = basis->primal_weight[i][j],
         base = m->t->scalar_weight *
                dc_scalar_grade(form->domain, n, m->triangle, dc_scalar_node(n, cell % 3, i, j));
  dc_complex radius = dc_stretched_radius(m, f.x),
             area = weight * f.jacobian * m->stretch[0] * m->stretch[1];
  dc_complex *h = &node[DC_H * n * n];
  *h = (base + m->added[DC_SCALAR]) * (form->kind == DC_SOUND ? area * radius : area / radius);
  if (form->kind == DC_SIX_COMPONENTS)
    put_vector(m, &f, (dc_symmetric){base, 0, base}, m->added[DC_SCALAR], weight * radius, DC_G_XI,
               node);
  else
    *h *= square;
  if (form->kind == DC_SOUND && form->curvature.m)
    *h -= pow(dc_azimuthal_beta(form), 2) * area / (radius * dc_density_at(m, cell, i, j));
}

static void weigh_cell(const dc_weigher *w, int32_t cell, dc_complex square, double strength,
                       dc_complex *masses) {
  const dc_form *form = w->form;
  dc_local_weights m = dc_weights_of(w, cell / 3, square, strength);
  int n = form->basis->n;
  for (int node = 0; node < n * n; node++) {
    weigh_dual_node(&m, cell, node / n, node % n, masses + node);
    weigh_primal_node(&m, cell, node / n, node % n, square, masses + node);
    const int kept[] = {DC_E_XI, DC_E_ETA, DC_U, DC_COMPONENTS};
    for (int k = 0; form->kind == DC_SIX_COMPONENTS && k < 4; k++)
      masses[kept[k] * n * n + node] *= square;
  }
}

void dc_weigh(const dc_form *form, dc_complex square, dc_complex *masses) {
  dc_weigher w;
  dc_open_weigher(form, &w);
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 0; cell < 3 * form->domain->count; cell++)
    weigh_cell(&w, cell, square, 1, masses + (size_t)cell * dc_cell_masses_size(form));
}

void dc_weigh_triangle(const dc_weigher *w, int32_t triangle, dc_complex square,
                       dc_complex *masses) {
  for (int k = 0; k < 3; k++)
    weigh_cell(w, 3 * triangle + k, square, 1, masses + (size_t)k * dc_cell_masses_size(w->form));
}

// The difference between ω² ± `shift` with σ × (1 ± `gain`), over `width`.
static void differentiate(const dc_weigher *w, int32_t cell, dc_complex square, dc_complex shift,
                          double gain, dc_complex width, dc_complex *masses) {
  size_t size = dc_cell_masses_size(w->form);
  dc_complex below[8 * DC_MAX_CELL], scale = 1 / width;
  masses += (size_t)cell * size;
  weigh_cell(w, cell, square + shift, 1 + gain, masses);
  weigh_cell(w, cell, square - shift, 1 - gain, below);
  for (size_t k = 0; k < size; k++)
    masses[k] = dc_times(masses[k] - below[k], scale);
}

// Without losses and poles D is linear in ω², and a wide difference has no round-off to speak of.
void dc_weigh_slope(const dc_form *form, dc_complex square, dc_complex *masses) {
  const dc_domain *domain = form->domain;
  dc_weigher w;
  dc_open_weigher(form, &w);
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 0; cell < 3 * domain->count; cell++) {
    const dc_triangle *t = &domain->triangles[cell / 3];
    bool varies = dc_has_impedance(t) || dc_is_dispersive(domain, t, DC_SCALAR) ||
                  dc_is_dispersive(domain, t, DC_VECTOR);
    dc_complex shift = square * (varies ? DIFFERENCE_STEP : 0.5);
    differentiate(&w, cell, square, shift, 0, 2 * shift, masses);
  }
}

void dc_weigh_pml_slope(const dc_form *form, dc_complex square, dc_complex *masses) {
  const dc_domain *domain = form->domain;
  dc_weigher w;
  dc_open_weigher(form, &w);
  memset(masses, 0, 3 * (size_t)domain->inner_count * dc_cell_masses_size(form) * sizeof *masses);
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 3 * domain->inner_count; cell < 3 * domain->count; cell++)
    differentiate(&w, cell, square, 0, DIFFERENCE_STEP, 2 * DIFFERENCE_STEP, masses);
}

void dc_add_masses(const dc_form *form, const dc_complex *masses, unsigned components,
                   double factor, const dc_complex *in, dc_complex *out) {
  int nodes = dc_cell_nodes(form);
  for (int c = 0; c < dc_components_of(form); c++) {
    if (!dc_has(components, c)) continue;
    for (int k = c * nodes; k < (c + 1) * nodes; k++)
      out[k] += factor * dc_times(masses[k], in[k]);
    int partner = dc_partner_of(c);
    const dc_complex *cross = masses + dc_cross_entry(form, c) * nodes;
    for (int k = 0; partner >= 0 && k < nodes; k++)
      out[c * nodes + k] += factor * dc_times(cross[k], in[partner * nodes + k]);
  }
}
