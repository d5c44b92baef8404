#include "end_modes.h"

#include "guide_search.h"

#include <math.h>

bool dc_solve_end(dc_coupler *b, dc_guide_end *end) {
  const double finer = 0.01; // than `accuracy`
  const dc_problem *problem = b->problem;
  const dc_port_line *line = &end->section.line;
  dc_mode_solver solver;
  if (!dc_list_points(b, line->sides, line->count, b->kept, &end->contour)) return false;
  end->sites = dc_find_sites(b, &end->section, &end->contour, b->kept);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  if (!dc_search_modes(&solver, &end->section.guide, problem->band.high, &b->scratch, b->error))
    return false;
  return solver.count == 0 ||
         dc_tabulate_modes(dc_source_of_line(&solver, fmax(1e-6, finer * problem->accuracy)),
                           problem->band.ascending, problem->band.count, b->kept, &end->table,
                           b->error);
}

static void refill(const dc_material *material, const dc_medium *medium, dc_guide_element *e) {
  for (int p = 0; p < DC_GUIDE_POINTS; p++) {
    e->scalar[p] = material->weights[DC_SCALAR].base[0];
    e->along[p] = e->across[p] = material->weights[DC_VECTOR].base[0];
  }
  e->medium = medium;
}

// Each point keeps its place in its element.
static void change_side(dc_coupler *b, const dc_variation *v, int32_t index, dc_guide *guide,
                        dc_guide_element halves[2], dc_changed_end *c) {
  const dc_port_line *line = &c->end->section.line;
  double moves[2] = {0, 0}, from = halves[0].from, length = halves[1].to - from;
  for (int k = 0; v->displacement && k < 2; k++) {
    int32_t cell = dc_cell_of_side(line->sides[index], dc_half_at_end(line, k));
    moves[k] = dc_dot(v->displacement->corner[cell % 3], line->along);
  }
  c->farthest = fmax(c->farthest, fmax(fabs(moves[0]), fabs(moves[1])));
  halves[0].from += moves[0];
  halves[0].to = halves[1].from += (moves[0] + moves[1]) / 2;
  halves[1].to += moves[1];
  const dc_material *material = v->materials[1];
  dc_medium *medium = material ? DC_NEW(b->kept, dc_medium, 1) : NULL;
  for (int k = 0; medium && k < 2; k++) {
    medium->dispersion[k] = material->weights[k].dispersion;
    refill(material, medium, &halves[k]);
  }
  double strain = (moves[1] - moves[0]) / length;
  for (int32_t p = 2 * b->basis->n * index; p < 2 * b->basis->n * (index + 1); p++) {
    dc_mode_site *site = &c->sites[p];
    double here = dc_dot(c->end->contour.points[p].x, line->along);
    c->lengths[p] *= 1 + strain;
    if (site->factor != 0)
      site->factor = dc_guide_factor(guide, here + moves[0] + strain * (here - from));
    if (!medium) continue;
    site->along = site->across = halves->along[0];
    site->medium = medium;
  }
}

// A mode keeps its sign. One that the change loses stays as it was.
static void replace_mode(const double complex *changed, size_t length, double complex *row) {
  double likeness = 0;
  for (size_t k = DC_UNKNOWNS; k < length; k++)
    likeness += creal(conj(row[k]) * changed[k]);
  for (size_t k = 0; changed[DC_SQUARE] != 0 && k < length; k++)
    row[k] = k >= DC_UNKNOWNS && likeness < 0 ? -changed[k] : changed[k];
}

static bool change_modes(const dc_guide *guide, dc_mode_table *t, dc_error *error) {
  dc_pool pool = {0};
  dc_mode_solver solver;
  bool ok = dc_open_solver(&solver, guide, t->mode_count, &pool, error);
  solver.count = t->mode_count;
  for (int sample = 0; ok && sample < t->sample_count; sample++) {
    for (size_t k = 0; k < (size_t)t->mode_count * t->row_length; k++)
      solver.rows[k] = dc_sample_of(t, sample, 0)[k];
    dc_set_frequency(&solver, t->frequencies[sample]);
    ok = dc_refine_modes(&solver, error);
    for (int mode = 0; mode < t->mode_count; mode++)
      replace_mode(dc_row_of(&solver, mode), t->row_length, dc_sample_of(t, sample, mode));
  }
  dc_pool_free(&pool);
  return ok;
}

bool dc_change_end(dc_coupler *b, const dc_variation *const *variations, dc_changed_end *c) {
  const dc_guide_end *end = c->end;
  const dc_port_line *line = &end->section.line;
  dc_guide guide = end->section.guide;
  dc_guide_element *elements =
      dc_kept_copy(&b->scratch, guide.elements, (size_t)guide.element_count, sizeof *elements);
  guide.elements = elements;
  c->sites = dc_kept_copy(b->kept, end->sites, (size_t)end->contour.point_count, sizeof *c->sites);
  c->lengths = DC_NEW(b->kept, double, end->contour.point_count);
  c->table = end->table;
  dc_keep_table(&c->table, b->problem->band.count, b->kept);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_pool_ok(b->kept, b->error)) return false;
  for (int32_t p = 0; p < end->contour.point_count; p++)
    c->lengths[p] = end->contour.points[p].length;
  for (int32_t k = 0; k < line->count; k++) {
    const dc_variation *v = variations[line->sides[k] / 3];
    if (v) change_side(b, v, k, &guide, elements + guide.first_inside + 2 * k, c);
  }
  return dc_pool_ok(b->kept, b->error) && change_modes(&guide, &c->table, b->error);
}

// At a point of the line: the scalar, and the flow into the device times the point's length.
typedef struct {
  double complex u, q;
} trace;

// Each is [point]. A mode's shape and its change are for one mode at a time.
typedef struct {
  const dc_changed_end *changed;
  int32_t count;
  trace *fields[2], *waves[2], *changes[2], *shape, *change;
  double complex *row;
} workspace;

// The taps are those of variation.c.
static trace trace_of(const dc_problem *problem, const dc_contour_point *p,
                      const double complex *taps) {
  const dc_basis *basis = &problem->basis;
  int64_t n = basis->n, count = problem->band.count, first = p->cell % 3 * n * n;
  double weights[2][DC_MAX_LINE];
  dc_lagrange(&basis->primal, basis->dual.x[p->along], weights[p->half]);
  dc_lagrange(&basis->primal, 0, weights[1 - p->half]);
  trace t = {0};
  for (int node = 0; node < n * n; node++)
    t.u += weights[0][node / n] * weights[1][node % n] * taps[(first + node) * count];
  int64_t tangential = 3 * n * n * (1 + p->half) + first + p->along * (p->half ? 1 : n);
  t.q = (p->half ? 1 : -1) * basis->dual.w[p->along] * taps[tangential * count];
  return t;
}

static dc_mode mode_in(const dc_mode_table *table, int order, int f, double complex *row) {
  dc_interpolate_mode(table, order, f, table->row_length, row);
  return dc_mode_of(row, table->band[f]);
}

static trace trace_of_mode(const dc_mode *mode, const dc_mode_site *site, double length) {
  dc_mode_fields fields = dc_mode_at(mode, site);
  return (trace){fields.h[DC_ENTERING], length * fields.e[DC_ENTERING]};
}

// A mode that reaches far beyond the line counts as stray light, unless the port lists it.
static bool find_shapes(const workspace *w, int order, int f) {
  const double most_cut_off = 0.05;
  const dc_changed_end *c = w->changed;
  const dc_guide_end *end = c->end;
  dc_mode mode = mode_in(&end->table, order, f, w->row);
  double beyond = 0;
  for (int k = 0; k < 2; k++)
    beyond += dc_power_beyond(&end->section.guide, w->row, mode.frequency, k, 0);
  if (mode.number == 0 || (order >= end->listed && beyond > most_cut_off)) return false;
  for (int32_t p = 0; p < w->count; p++)
    w->shape[p] = trace_of_mode(&mode, &end->sites[p], end->contour.points[p].length);
  mode = mode_in(&c->table, order, f, w->row);
  for (int32_t p = 0; p < w->count; p++) {
    trace after = trace_of_mode(&mode, &c->sites[p], c->lengths[p]);
    w->change[p] = (trace){after.u - w->shape[p].u, after.q - w->shape[p].q};
  }
  return true;
}

static void add_mode(const workspace *w, int field) {
  double complex norm = 0, sum = 0, difference = 0; // of the incoming wave and the outgoing one
  for (int32_t p = 0; p < w->count; p++) {
    norm += w->shape[p].u * w->shape[p].q;
    sum += w->fields[field][p].u * w->shape[p].q;
    difference += w->fields[field][p].q * w->shape[p].u;
  }
  sum /= norm;
  difference /= norm;
  for (int32_t p = 0; p < w->count; p++) {
    w->waves[field][p].u += sum * w->shape[p].u;
    w->waves[field][p].q += difference * w->shape[p].q;
    w->changes[field][p].u += sum * w->change[p].u;
    w->changes[field][p].q += difference * w->change[p].q;
  }
}

static double complex term_at(const dc_problem *problem, const workspace *w, dc_tapped_pair all,
                              int f) {
  const dc_guide_end *end = w->changed->end;
  int64_t size = 9 * (int64_t)problem->basis.n * problem->basis.n * problem->band.count;
  for (int k = 0; k < 2; k++)
    for (int32_t p = 0; p < w->count; p++) {
      const dc_contour_point *point = &end->contour.points[p];
      w->fields[k][p] = trace_of(problem, point,
                                 all.fields.taps[k] + size * (all.slots[point->cell / 3] - 1) + f);
      w->waves[k][p] = w->changes[k][p] = (trace){0};
    }
  for (int order = 0; order < end->table.mode_count; order++) {
    if (!find_shapes(w, order, f)) continue;
    add_mode(w, 0);
    add_mode(w, 1);
  }
  double complex sum = 0;
  for (int k = 0; k < 2; k++)
    for (int32_t p = 0; p < w->count; p++) {
      trace change = w->changes[1 - k][p], field = w->fields[k][p], wave = w->waves[k][p];
      sum += change.u * (field.q - wave.q / 2) - change.q * (field.u - wave.u / 2);
    }
  return -sum / 2;
}

// The stray fields are measured against the first mode, where that is strong. The workspace has
// them.
static double doubt_at(const workspace *w, int f) {
  const double share = 0.5; // Abrupt junctions were then off by 0.4 to 0.8 of the result.
  const dc_changed_end *c = w->changed;
  double complex before = mode_in(&c->end->table, 0, f, w->row).number,
                 after = mode_in(&c->table, 0, f, w->row).number;
  if (!find_shapes(w, 0, f)) return 0;
  double own = 0, stray[2] = {0, 0};
  for (int32_t p = 0; p < w->count; p++) {
    double power = cabs(w->shape[p].u * w->shape[p].q);
    own += power * pow(cabs(w->shape[p].u), 2);
    for (int k = 0; k < 2; k++)
      stray[k] += power * pow(cabs(w->fields[k][p].u - w->waves[k][p].u), 2);
  }
  return share * sqrt(stray[0] * stray[1]) / own *
         (cabs(before) * c->farthest + cabs(after / before - 1));
}

static bool add_terms(const dc_problem *problem, const dc_changed_end *c, dc_tapped_pair fields,
                      dc_end_terms terms, dc_error *error) {
  dc_pool pool = {0};
  int32_t count = c->end->contour.point_count;
  workspace w = {c, count, .shape = DC_NEW(&pool, trace, count),
                 .change = DC_NEW(&pool, trace, count),
                 .row = DC_NEW(&pool, double complex, c->table.row_length)};
  for (int k = 0; k < 2; k++) {
    w.fields[k] = DC_NEW(&pool, trace, count);
    w.waves[k] = DC_NEW(&pool, trace, count);
    w.changes[k] = DC_NEW(&pool, trace, count);
  }
  bool ok = dc_pool_ok(&pool, error);
  for (int f = 0; ok && f < problem->band.count; f++) {
    terms.sums[f] += term_at(problem, &w, fields, f);
    terms.doubts[f] += doubt_at(&w, f);
  }
  dc_pool_free(&pool);
  return ok;
}

bool dc_add_end_terms(const dc_problem *problem, const dc_ends *ends, int constant,
                      dc_tapped_pair fields, dc_end_terms terms, dc_error *error) {
  for (int k = 0; k < ends->count; k++)
    if (ends->items[k].constant == constant &&
        !add_terms(problem, &ends->items[k], fields, terms, error))
      return false;
  return true;
}

double complex dc_change_of_number(const dc_ends *ends, int constant, int port, int order, int f) {
  for (int k = 0; k < ends->count; k++) {
    const dc_changed_end *c = &ends->items[k];
    if (c->constant != constant || c->end->port != port || order >= c->table.mode_count) continue;
    double complex before[DC_UNKNOWNS], after[DC_UNKNOWNS];
    dc_interpolate_mode(&c->end->table, order, f, DC_UNKNOWNS, before);
    dc_interpolate_mode(&c->table, order, f, DC_UNKNOWNS, after);
    return dc_wave_number(after) - dc_wave_number(before);
  }
  return 0;
}
