#include "masses.h"

#include <math.h>

// Half of σ holds a surface's plasmons. Poles on both weights carry backward waves in their bulk.
static dc_pole_rule rule_for(const dc_plane_weights *w, int part) {
  const dc_filling *f = w->mixture.fillings[part];
  double sigma = w->triangle->sigma[0] + w->triangle->sigma[1] + w->sigma_z,
         share = dc_oscillates(&f->dispersion[1 - w->field]) ? 1 : 0.5;
  return (dc_pole_rule){w->dt, f->in_pml ? share * sigma : 0, 1 / w->mixture.shares[part],
                        w->domain->paces != NULL};
}

static double matched_impedance(const dc_filling *f) {
  return f->is_block ? 0 : sqrt(f->weights[DC_VECTOR] / f->weights[DC_SCALAR]);
}

static void add_conductivity(dc_plane_weights *w, double conductivity) {
  w->lossy = true;
  w->beta += conductivity * w->dt / 2;
  w->direct += conductivity * w->dt;
}

// The normal h is continuous only times its weight, so it takes the mean of the inverses.
static void mix(dc_plane_weights *w) {
  double inverse = 0;
  for (int k = 0; k < w->mixture.count; k++) {
    const dc_filling *f = w->mixture.fillings[k];
    double share = w->mixture.shares[k], part = share * f->weights[w->field];
    dc_symmetric shape = w->components == 2 ? f->shape : (dc_symmetric){f->axial, 0, f->axial};
    dc_section sum = dc_sum_sections(&f->dispersion[w->field], rule_for(w, k));
    w->base = (dc_symmetric){w->base.xx + part * shape.xx, w->base.xy + part * shape.xy,
                             w->base.yy + part * shape.yy};
    inverse += share / f->weights[w->field];
    w->blocked |= f->is_block && w->field == DC_VECTOR;
    w->lossy |= dc_filling_is_lossy(f, w->field);
    w->matched += share * matched_impedance(f);
    w->pole_count += f->dispersion[w->field].pole_count;
    w->beta += sum.beta;
    w->direct += sum.direct;
  }
  if (w->field == DC_SCALAR) w->base = (dc_symmetric){1 / inverse, 0, 1 / inverse};
}

static void meet_end(dc_plane_weights *w, int plane) {
  const dc_layers *layers = w->domain->layers;
  int32_t kind = layers->ends[plane > 0];
  w->blocked |= kind == DC_PINNED_WALL;
  if (kind > DC_FIRST_IMPEDANCE) return;
  const dc_wall *wall = &w->domain->walls[DC_FIRST_IMPEDANCE - kind];
  add_conductivity(w, wall->impedance * (wall->relative ? w->matched : 1) /
                          dc_plane_weight(layers, plane));
}

// Flat triangles carry waves that run backwards along z, which a PML would amplify. They cross
// all of it, so only the loss's integral matters to them. It sets in smoothly, since it is not
// matched to a tilted wave.
static double leak_rate(const dc_plane_weights *w, int32_t triangle, int plane) {
  const dc_layers *layers = w->domain->layers;
  double most = layers->sigmas[plane > dc_plane_of(layers, layers->inner[0], 0)],
         rate = 2 * most * pow(w->sigma_z / most, 3);
  double flatness = dc_flatness(dc_triangle_frame(w->domain, triangle, 1.0 / 3, 1.0 / 3));
  return rate * fmin(4, 0.2 * (flatness - 0.95));
}

// A PML alone can give energy to a field that fades into it. With this loss it cannot.
static double passive_rate(const dc_plane_weights *w) {
  const double *losses = w->domain->layers->losses, *sides = w->triangle->sigma;
  return fmax(losses[0] * pow(fmax(sides[0], sides[1]), 3), losses[1] * pow(w->sigma_z, 3));
}

dc_plane_weights dc_weights_on(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                               dc_field field, int plane, double dt) {
  const dc_layers *layers = domain->layers;
  const dc_triangle *t = &domain->triangles[triangle];
  const double *grades = dc_column_grades(domain, basis->n, t);
  dc_column_shape shape = dc_shape_of(layers, basis->n);
  dc_plane_weights w = {.domain = domain,
                        .basis = basis,
                        .triangle = t,
                        .field = field,
                        .components = dc_components_on(shape, field, plane),
                        .dual = dc_is_dual(shape, field, plane),
                        .dt = dt,
                        .sigma_z = dc_plane_sigma(layers, plane),
                        .mixture = dc_mixture_of(layers, t->stack, field, plane),
                        .grades = grades ? grades + dc_grade_place(basis->n, plane, field) : NULL};
  if (w.components == 0) return w;
  mix(&w);
  w.lossy |= w.dual && dc_has_impedance(t);
  if (field == DC_VECTOR && (plane == 0 || plane == dc_plane_count(shape) - 1)) meet_end(&w, plane);
  w.loss_rate = passive_rate(&w);
  if (field == DC_SCALAR && !dc_is_b_plane(plane) && w.sigma_z > 0)
    w.loss_rate += leak_rate(&w, triangle, plane);
  if (w.loss_rate > 0) add_conductivity(&w, w.loss_rate * w.base.xx);
  return w;
}

dc_section dc_plane_pole(const dc_plane_weights *w, int pole) {
  int part = 0;
  while (pole >= w->mixture.fillings[part]->dispersion[w->field].pole_count)
    pole -= w->mixture.fillings[part++]->dispersion[w->field].pole_count;
  return dc_section_of(&w->mixture.fillings[part]->dispersion[w->field], pole, rule_for(w, part));
}

dc_prism_node dc_node_at(const dc_domain *domain, const dc_basis *basis, bool dual, int32_t cell,
                         int i, int j) {
  const dc_rule *rule = dual ? &basis->dual : &basis->primal;
  return (dc_prism_node){cell % 3, i, j, rule->w[i] * rule->w[j],
                         dc_cell_frame(domain, cell, rule->x[i], rule->x[j])};
}

static double product(dc_symmetric m, const double p[2], const double q[2]) {
  return m.xx * p[0] * q[0] + m.xy * (p[0] * q[1] + p[1] * q[0]) + m.yy * p[1] * q[1];
}

// The Cartesian vector is (e_ξ p + e_η q) / J, with the tangents turned by a quarter.
dc_symmetric dc_mass_for(const dc_prism_node *node, int components, dc_symmetric weight) {
  const dc_frame *f = &node->frame;
  if (components == 1) {
    double mass = node->weight * f->jacobian * weight.xx;
    return (dc_symmetric){mass, 0, mass};
  }
  const double p[2] = {f->tangent[1][1], -f->tangent[1][0]},
               q[2] = {-f->tangent[0][1], f->tangent[0][0]}, scale = node->weight / f->jacobian;
  return (dc_symmetric){scale * product(weight, p, p), scale * product(weight, p, q),
                        scale * product(weight, q, q)};
}

static dc_symmetric graded_base(const dc_plane_weights *w, const dc_prism_node *node) {
  int n = w->basis->n;
  double grade = w->grades ? w->grades[(node->cell * n + node->i) * n + node->j] : 1;
  return (dc_symmetric){grade * w->base.xx, grade * w->base.xy, grade * w->base.yy};
}

dc_symmetric dc_base_mass(const dc_plane_weights *w, const dc_prism_node *node) {
  return dc_mass_for(node, w->components, graded_base(w, node));
}

dc_symmetric dc_side_stretch(const dc_triangle *t, int components, double dt) {
  double x = 1 + t->sigma[0] * dt / 2, y = 1 + t->sigma[1] * dt / 2;
  return components == 2 ? (dc_symmetric){y / x, 0, x / y} : (dc_symmetric){x * y, 0, x * y};
}

double dc_wall_drain(const dc_plane_weights *w, const dc_prism_node *node, int half_edge) {
  int32_t kind = w->triangle->across[dc_edge_of(half_edge, node->cell)];
  if (!w->dual || w->dt == 0 || kind > DC_FIRST_IMPEDANCE || (half_edge ? node->i : node->j) > 0)
    return 0;
  const dc_wall *wall = &w->domain->walls[DC_FIRST_IMPEDANCE - kind];
  const double *tangent = node->frame.tangent[half_edge], length = hypot(tangent[0], tangent[1]);
  return wall->impedance * (wall->relative ? w->matched : 1) *
         w->basis->dual.w[half_edge ? node->j : node->i] *
         (w->components == 2 ? 1 / length : length);
}

// A tensor in the PML is diagonal.
dc_symmetric dc_step_mass(const dc_plane_weights *w, const dc_prism_node *node) {
  if (w->field == DC_SCALAR) return dc_base_mass(w, node);
  dc_symmetric base = graded_base(w, node),
               kappa = dc_side_stretch(w->triangle, w->components, w->dual ? w->dt : 0);
  dc_symmetric mass = dc_mass_for(
      node, w->components,
      (dc_symmetric){(base.xx + w->beta) * kappa.xx, base.xy, (base.yy + w->beta) * kappa.yy});
  for (int half_edge = 0; w->lossy && half_edge < 2; half_edge++) {
    const double *t = node->frame.tangent[half_edge];
    double added = w->dt / 2 * dc_wall_drain(w, node, half_edge) * product(kappa, t, t) /
                   (t[0] * t[0] + t[1] * t[1]);
    if (w->components == 1 || half_edge == 0) mass.xx += added;
    if (w->components == 1 || half_edge == 1) mass.yy += added;
  }
  return mass;
}
