#include "masses.h"

#include "mass.h"

#include <math.h>
#include <string.h>

// Nodes on the axis have this radius, in units of their triangle's side. Some masses would be 0 or
// infinite there. The error that this makes is a thousandth of the number.
#define AXIS_RADIUS 1e-7

// Of central differences, relative to the variable.
#define DIFFERENCE_STEP 1e-5

// A row of the PML's triangles around the axis.
typedef struct {
  double from, to, sigma;
} ring;

enum { MOST_RINGS = 1024 };

typedef struct {
  const dc_form *form;
  int ring_count;
  ring rings[MOST_RINGS];
} weigher;

// What the nodes of one triangle have in common.
typedef struct {
  const dc_form *form;
  int32_t triangle;
  const dc_triangle *t;
  dc_complex omega, added[2]; // the second is what losses and poles add, by dc_field
  dc_complex stretch[2];
  double from, offset; // The radius has the imaginary part offset + Im(stretch) × (x - from).
} local_weights;

static ring ring_of(const dc_form *form, const dc_triangle *t) {
  int d = form->curvature.radial;
  return (ring){fmin(t->corner[0][d], fmin(t->corner[1][d], t->corner[2][d])),
                fmax(t->corner[0][d], fmax(t->corner[1][d], t->corner[2][d])), t->sigma[d]};
}

static bool lies_within(ring inner, ring outer) {
  double middle = (inner.from + inner.to) / 2;
  return middle > outer.from && middle < outer.to;
}

static void find_rings(const dc_form *form, weigher *w) {
  const dc_domain *domain = form->domain;
  w->form = form;
  w->ring_count = 0;
  for (int32_t k = domain->inner_count; form->curvature.reference > 0 && k < domain->count; k++) {
    ring own = ring_of(form, &domain->triangles[k]);
    int known = 0;
    while (known < w->ring_count && !lies_within(own, w->rings[known]))
      known++;
    if (own.sigma > 0 && known == w->ring_count && known < MOST_RINGS)
      w->rings[w->ring_count++] = own;
  }
}

static dc_complex dispersion_at(const dc_dispersion *d, dc_complex omega) {
  dc_complex f = omega / (2 * M_PI), sum = DC_I * d->conductivity / omega;
  for (const dc_pole *p = d->poles; p < d->poles + d->pole_count; p++) {
    double square = p->frequency * p->frequency;
    if (p->kind == DC_DEBYE)
      sum += p->strength / (1 - DC_I * omega * p->time);
    else
      sum += p->strength * square /
             ((p->kind == DC_LORENTZ ? square : 0) - f * f - DC_I * f * p->damping);
  }
  return sum;
}

static dc_complex added_weight(const dc_domain *domain, const dc_triangle *t, dc_field field,
                               dc_complex omega) {
  const dc_medium *medium = dc_medium_of(domain, t);
  return medium ? dispersion_at(&medium->dispersion[field], omega) : 0;
}

dc_complex dc_complex_weight(const dc_domain *domain, const dc_triangle *t, dc_field field,
                             dc_complex omega) {
  return dc_base_weight(t, field) + added_weight(domain, t, field, omega);
}

static local_weights weights_of(const weigher *w, int32_t triangle, dc_complex square,
                                double strength) {
  const dc_form *form = w->form;
  const dc_triangle *t = &form->domain->triangles[triangle];
  local_weights m = {.form = form, .triangle = triangle, .t = t, .omega = csqrt(square)};
  for (int k = 0; k < 2; k++) {
    m.added[k] = added_weight(form->domain, t, (dc_field)k, m.omega);
    m.stretch[k] = t->sigma[k] > 0 ? 1 + DC_I * strength * t->sigma[k] / form->pml_omega : 1;
  }
  ring own = ring_of(form, t);
  m.from = own.from;
  for (const ring *r = w->rings; r < w->rings + w->ring_count; r++)
    if (r->to < (own.from + own.to) / 2)
      m.offset += strength * r->sigma * (r->to - r->from) / form->pml_omega;
  return m;
}

// Over the reference, and stretched.
static dc_complex radius_at(const local_weights *m, const double x[2]) {
  const dc_curvature *c = &m->form->curvature;
  if (c->reference == 0) return 1;
  double imaginary = m->offset + cimag(m->stretch[c->radial]) * (x[c->radial] - m->from);
  return (fmax(x[c->radial] - c->axis, AXIS_RADIUS * dc_side_length(m->t, 0)) + DC_I * imaginary) /
         c->reference;
}

// The masses of covariant components, for the tensor `base` + `added` times `scale` / J.
static void put_vector(const local_weights *m, const dc_frame *f, dc_symmetric base,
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

// A wall on which the scalar is Z times the tangential component weighs iZ/ω a unit of length. A
// conductor's wall has a weight of its own.
static dc_complex wall_weight(const local_weights *m, int32_t across, dc_complex scalar,
                              dc_symmetric base, const double unit[2]) {
  const dc_wall *wall = &m->form->domain->walls[DC_FIRST_IMPEDANCE - across];
  const dc_surface_weight *own = &wall->channels[DC_TANGENT];
  if (wall->channel_count) return own->base + dispersion_at(&own->dispersion, m->omega);
  dc_symmetric inverse = dc_symmetric_inverse(base);
  double along = inverse.xx * unit[0] * unit[0] + 2 * inverse.xy * unit[0] * unit[1] +
                 inverse.yy * unit[1] * unit[1];
  return DC_I * wall->impedance * (wall->relative ? 1 / csqrt(scalar * along) : 1) / m->omega;
}

static void add_walls(const local_weights *m, int32_t cell, int a, int b, const dc_frame *f,
                      dc_symmetric base, dc_complex *node) {
  const dc_form *form = m->form;
  dc_complex radius = radius_at(m, f->x);
  for (int c = 0; c < 2; c++) {
    int32_t across = dc_cell_across(form->domain, cell, c);
    if (across > DC_FIRST_IMPEDANCE || (c ? a : b) > 0) continue;
    double length = hypot(f->tangent[c][0], f->tangent[c][1]);
    const double unit[2] = {f->tangent[c][0] / length, f->tangent[c][1] / length};
    double scalar =
        m->t->scalar_weight * dc_scalar_grade_beside(form->domain, form->basis->n, cell, a, b);
    dc_complex weight = form->basis->dual.w[c ? b : a] * wall_weight(m, across, scalar, base, unit),
               stretched =
                   length * (m->stretch[0] * unit[0] * unit[0] + m->stretch[1] * unit[1] * unit[1]);
    node[c * dc_cell_nodes(form)] +=
        weight / stretched * (form->kind == DC_SOUND ? 1 / radius : radius);
    if (form->kind == DC_SIX_COMPONENTS)
      node[DC_U * dc_cell_nodes(form)] += weight * stretched / radius;
  }
}

static void weigh_dual_node(const local_weights *m, int32_t cell, int a, int b, dc_complex *node) {
  const dc_form *form = m->form;
  const dc_basis *basis = form->basis;
  dc_frame f = dc_cell_frame(form->domain, cell, basis->dual.x[a], basis->dual.x[b]);
  dc_symmetric grade = dc_vector_grade(form->domain, basis->n, cell, a, b);
  double typical = m->t->vector_weight, weight = basis->dual_weight[a][b];
  dc_symmetric base = {typical * grade.xx, typical * grade.xy, typical * grade.yy};
  dc_complex radius = radius_at(m, f.x);
  put_vector(m, &f, base, m->added[DC_VECTOR],
             form->kind == DC_SOUND ? weight / radius : weight * radius, DC_E_XI, node);
  if (form->kind == DC_SIX_COMPONENTS) {
    double axial = form->axial && m->t->medium ? form->axial[m->t->medium - 1] : 0;
    node[DC_U * dc_cell_nodes(form)] = ((axial > 0 ? axial : base.xx) + m->added[DC_VECTOR]) *
                                       weight * f.jacobian * m->stretch[0] * m->stretch[1] / radius;
  }
  if (dc_has_impedance(m->t)) add_walls(m, cell, a, b, &f, base, node);
}

// The density that the azimuthal velocity meets at a primal node. A grading has it at the dual
// ones.
static dc_complex density_at(const local_weights *m, int32_t cell, int i, int j) {
  const dc_basis *basis = m->form->basis;
  double grade = !m->t->grading, along[2][DC_MAX_LINE];
  if (m->t->grading) {
    dc_lagrange(&basis->dual, basis->primal.x[i], along[0]);
    dc_lagrange(&basis->dual, basis->primal.x[j], along[1]);
    for (int node = 0; node < dc_cell_nodes(m->form); node++) {
      int a = node / basis->n, b = node % basis->n;
      dc_symmetric g = dc_vector_grade(m->form->domain, basis->n, cell, a, b);
      grade += along[0][a] * along[1][b] * sqrt(g.xx * g.yy - g.xy * g.xy);
    }
  }
  return m->t->vector_weight * grade + m->added[DC_VECTOR];
}

static void weigh_primal_node(const local_weights *m, int32_t cell, int i, int j, dc_complex square,
                              dc_complex *node) {
  const dc_form *form = m->form;
  const dc_basis *basis = form->basis;
  int n = basis->n;
  dc_frame f = dc_cell_frame(form->domain, cell, basis->primal.x[i], basis->primal.x[j]);
  double weight = basis->primal_weight[i][j],
         base = m->t->scalar_weight *
                dc_scalar_grade(form->domain, n, m->triangle, dc_scalar_node(n, cell % 3, i, j));
  dc_complex radius = radius_at(m, f.x), area = weight * f.jacobian * m->stretch[0] * m->stretch[1];
  dc_complex *h = &node[DC_H * n * n];
  *h = (base + m->added[DC_SCALAR]) * (form->kind == DC_SOUND ? area * radius : area / radius);
  if (form->kind == DC_SIX_COMPONENTS)
    put_vector(m, &f, (dc_symmetric){base, 0, base}, m->added[DC_SCALAR], weight * radius, DC_G_XI,
               node);
  else
    *h *= square;
  if (form->kind == DC_SOUND && form->curvature.m)
    *h -= pow(dc_azimuthal_beta(form), 2) * area / (radius * density_at(m, cell, i, j));
}

static void weigh_cell(const weigher *w, int32_t cell, dc_complex square, double strength,
                       dc_complex *masses) {
  const dc_form *form = w->form;
  local_weights m = weights_of(w, cell / 3, square, strength);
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
  weigher w;
  find_rings(form, &w);
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 0; cell < 3 * form->domain->count; cell++)
    weigh_cell(&w, cell, square, 1, masses + (size_t)cell * dc_cell_masses_size(form));
}

// The difference between ω² ± `shift` with σ × (1 ± `gain`), over `width`.
static void differentiate(const weigher *w, int32_t cell, dc_complex square, dc_complex shift,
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
  weigher w;
  find_rings(form, &w);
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
  weigher w;
  find_rings(form, &w);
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
