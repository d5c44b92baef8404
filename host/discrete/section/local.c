#include "local.h"

#include <math.h>

// Nodes on the axis have this radius, in units of their triangle's side. Some masses would be 0 or
// infinite there. The error that this makes is a thousandth of the number.
#define AXIS_RADIUS 1e-7

static dc_ring ring_of(const dc_form *form, const dc_triangle *t) {
  int d = form->curvature.radial;
  return (dc_ring){fmin(t->corner[0][d], fmin(t->corner[1][d], t->corner[2][d])),
                   fmax(t->corner[0][d], fmax(t->corner[1][d], t->corner[2][d])), t->sigma[d]};
}

static bool lies_within(dc_ring inner, dc_ring outer) {
  double middle = (inner.from + inner.to) / 2;
  return middle > outer.from && middle < outer.to;
}

void dc_open_weigher(const dc_form *form, dc_weigher *w) {
  const dc_domain *domain = form->domain;
  w->form = form;
  w->ring_count = 0;
  for (int32_t k = domain->inner_count; form->curvature.reference > 0 && k < domain->count; k++) {
    dc_ring own = ring_of(form, &domain->triangles[k]);
    int known = 0;
    while (known < w->ring_count && !lies_within(own, w->rings[known]))
      known++;
    if (own.sigma > 0 && known == w->ring_count && known < DC_MOST_RINGS)
      w->rings[w->ring_count++] = own;
  }
}

dc_complex dc_complex_dispersion(const dc_dispersion *d, dc_complex omega) {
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

dc_complex dc_added_to(const dc_domain *domain, const dc_triangle *t, dc_field field,
                       dc_complex omega) {
  const dc_medium *medium = dc_medium_of(domain, t);
  return medium ? dc_complex_dispersion(&medium->dispersion[field], omega) : 0;
}

dc_local_weights dc_weights_of(const dc_weigher *w, int32_t triangle, dc_complex square,
                               double strength) {
  const dc_form *form = w->form;
  const dc_triangle *t = &form->domain->triangles[triangle];
  dc_local_weights m = {.form = form, .triangle = triangle, .t = t, .omega = csqrt(square)};
  for (int k = 0; k < 2; k++) {
    m.added[k] = dc_added_to(form->domain, t, (dc_field)k, m.omega);
    m.stretch[k] = t->sigma[k] > 0 ? 1 + DC_I * strength * t->sigma[k] / form->pml_omega : 1;
  }
  dc_ring own = ring_of(form, t);
  m.from = own.from;
  for (const dc_ring *r = w->rings; r < w->rings + w->ring_count; r++)
    if (r->to < (own.from + own.to) / 2)
      m.offset += strength * r->sigma * (r->to - r->from) / form->pml_omega;
  return m;
}

dc_complex dc_stretched_radius(const dc_local_weights *m, const double x[2]) {
  const dc_curvature *c = &m->form->curvature;
  if (c->reference == 0) return 1;
  double imaginary = m->offset + cimag(m->stretch[c->radial]) * (x[c->radial] - m->from);
  return (fmax(x[c->radial] - c->axis, AXIS_RADIUS * dc_side_length(m->t, 0)) + DC_I * imaginary) /
         c->reference;
}

dc_complex dc_density_at(const dc_local_weights *m, int32_t cell, int i, int j) {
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

dc_wall_node dc_wall_node_at(const dc_local_weights *m, const dc_wall *wall, dc_edge_node node,
                             const dc_frame *f) {
  const dc_form *form = m->form;
  int c = node.component, n = form->basis->n, a = c ? 0 : node.along, b = c ? node.along : 0;
  double length = hypot(f->tangent[c][0], f->tangent[c][1]);
  const double unit[2] = {f->tangent[c][0] / length, f->tangent[c][1] / length};
  dc_wall_node w = {form->basis->dual.w[node.along] * (wall->channel_count ? 1 : wall->impedance),
                    length *
                        (m->stretch[0] * unit[0] * unit[0] + m->stretch[1] * unit[1] * unit[1])};
  if (!wall->relative) return w;
  dc_symmetric inverse = dc_symmetric_inverse(dc_vector_grade(form->domain, n, node.cell, a, b));
  double along = inverse.xx * unit[0] * unit[0] + 2 * inverse.xy * unit[0] * unit[1] +
                 inverse.yy * unit[1] * unit[1],
         scalar = m->t->scalar_weight * dc_scalar_grade_beside(form->domain, n, node.cell, a, b);
  w.weight *= sqrt(m->t->vector_weight / (scalar * along));
  return w;
}

// In the PML a sheet lies along an axis.
dc_sheet_square dc_sheet_square_at(const dc_local_weights *m, dc_edge_node node,
                                   dc_surface_channel channel) {
  const dc_form *form = m->form;
  int c = node.component;
  double along = form->basis->dual.x[node.along];
  dc_frame f = dc_cell_frame(form->domain, node.cell, c ? 0 : along, c ? along : 0);
  int axis = (fabs(f.tangent[c][1]) > fabs(f.tangent[c][0])) != (channel == DC_NORMAL);
  dc_node_channel own = dc_channel_at(form->domain, form->basis, node, channel, 0);
  dc_sheet_square square = {.scale = own.scale * m->stretch[1 - axis] / m->stretch[axis]};
  dc_complex radius = dc_stretched_radius(m, f.x); // the channel has its real part already
  square.scale *= dc_radial_factor(form, radius / creal(radius));
  dc_channel_factors(own, c, square.factors);
  return square;
}
