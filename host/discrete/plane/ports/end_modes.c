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

// An end as one constant leaves it.
typedef struct {
  const dc_guide_end *end;
  dc_mode_site *sites;
  double *lengths; // [point]
  double farthest;
} moved_end;

static void refill(const dc_material *material, const dc_medium *medium, dc_guide_element *e) {
  for (int p = 0; p < DC_GUIDE_POINTS; p++) {
    e->scalar[p] = material->weights[DC_SCALAR].base[0];
    e->along[p] = e->across[p] = material->weights[DC_VECTOR].base[0];
  }
  e->medium = medium;
}

// Each point keeps its place in its element.
static void change_side(dc_coupler *b, const dc_variation *v, int32_t index, dc_guide *guide,
                        dc_guide_element halves[2], moved_end *c) {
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

static void read_field(const dc_changed_end *changed, const double complex *taps,
                       dc_trace *traces) {
  const dc_guide_end *end = ((const moved_end *)changed->own)->end;
  const dc_basis *basis = &end->tapped->problem->basis;
  int64_t n = basis->n, count = end->tapped->problem->band.count;
  for (int32_t k = 0; k < changed->point_count; k++) {
    const dc_contour_point *p = &end->contour.points[k];
    const double complex *h = taps + dc_first_tap_of(end->tapped, p->cell / 3, DC_SCALAR),
                         *e = taps + dc_first_tap_of(end->tapped, p->cell / 3, DC_VECTOR);
    int64_t first = p->cell % 3 * n * n,
            tangential = 3 * n * n * p->half + first + p->along * (p->half ? 1 : n);
    double weights[2][DC_MAX_LINE];
    dc_lagrange(&basis->primal, basis->dual.x[p->along], weights[p->half]);
    dc_lagrange(&basis->primal, 0, weights[1 - p->half]);
    traces[k] = (dc_trace){0, (p->half ? 1 : -1) * basis->dual.w[p->along] * e[tangential * count]};
    for (int node = 0; node < n * n; node++)
      traces[k].u += weights[0][node / n] * weights[1][node % n] * h[(first + node) * count];
  }
}

static dc_trace trace_of_mode(const dc_mode *mode, const dc_mode_site *site, double length) {
  dc_mode_fields fields = dc_mode_at(mode, site);
  return (dc_trace){fields.h[DC_ENTERING], length * fields.e[DC_ENTERING]};
}

// A mode that reaches far beyond the line counts as stray light, unless the port lists it.
static bool read_mode(const dc_changed_end *changed, int order, double frequency,
                      double complex *const rows[2], dc_trace *const traces[2]) {
  const double most_cut_off = 0.05;
  const moved_end *moved = changed->own;
  const dc_guide_end *end = moved->end;
  dc_mode before = dc_mode_of(rows[0], frequency), after = dc_mode_of(rows[1], frequency);
  double beyond = 0;
  for (int k = 0; k < 2; k++)
    beyond += dc_power_beyond(&end->section.guide, rows[0], frequency, k, 0);
  if (order >= end->listed && beyond > most_cut_off) return false;
  for (int32_t p = 0; p < changed->point_count; p++) {
    traces[0][p] = trace_of_mode(&before, &end->sites[p], end->contour.points[p].length);
    traces[1][p] = trace_of_mode(&after, &moved->sites[p], moved->lengths[p]);
  }
  return true;
}

bool dc_change_end(dc_coupler *b, const dc_guide_end *end, const dc_variation *const *variations,
                   dc_changed_end *changed) {
  const dc_port_line *line = &end->section.line;
  int32_t count = end->contour.point_count;
  dc_guide guide = end->section.guide;
  dc_guide_element *elements =
      dc_kept_copy(&b->scratch, guide.elements, (size_t)guide.element_count, sizeof *elements);
  guide.elements = elements;
  moved_end moved = {end, dc_kept_copy(b->kept, end->sites, (size_t)count, sizeof *end->sites),
                     .lengths = DC_NEW(b->kept, double, count)};
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_pool_ok(b->kept, b->error)) return false;
  for (int32_t p = 0; p < count; p++)
    moved.lengths[p] = end->contour.points[p].length;
  for (int32_t k = 0; k < line->count; k++) {
    const dc_variation *v = variations[line->sides[k] / 3];
    if (v) change_side(b, v, k, &guide, elements + guide.first_inside + 2 * k, &moved);
  }
  *changed = (dc_changed_end){.port = end->port,
                              .point_count = count,
                              .farthest = moved.farthest,
                              .tables = {end->table, end->table},
                              .read_field = read_field,
                              .read_mode = read_mode,
                              .own = dc_kept_copy(b->kept, &moved, 1, sizeof moved)};
  dc_keep_table(&changed->tables[1], b->problem->band.count, b->kept);
  return dc_pool_ok(b->kept, b->error) && change_modes(&guide, &changed->tables[1], b->error);
}
