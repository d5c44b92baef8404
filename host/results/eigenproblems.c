#include "eigenproblems.h"

enum { FOR_MACHINES = DC_NOT_FOR_PEOPLE };

// Programs get arrays, and a person gets this table.
static dc_value *add_table(dc_tree *t) {
  dc_value *table = dc_add_list(t, &t->root, "modes");
  table->audience = DC_FOR_PEOPLE;
  return table;
}

static void add_closed(const dc_eigen_findings *f, dc_tree *t) {
  double *frequencies = DC_NEW(&t->pool, double, f->count);
  dc_add_numbers(t, &t->root, "eigenvalues", f->eigenvalues, f->count)->audience = FOR_MACHINES;
  dc_add_numbers(t, &t->root, "frequencies", frequencies, f->count)->audience = FOR_MACHINES;
  dc_value *table = add_table(t);
  for (int k = 0; frequencies && k < f->count; k++) {
    dc_value *row = dc_add_map(t, table, NULL);
    dc_add_integer(t, row, "mode", k);
    dc_add_number(t, row, "omega^2", f->eigenvalues[k]);
    dc_add_number(t, row, "frequency", frequencies[k] = sqrt(f->eigenvalues[k]) / (2 * M_PI));
  }
}

static void add_lossy(const dc_eigen_findings *f, dc_tree *t) {
  dc_value *list = dc_add_list(t, &t->root, "resonances");
  for (const dc_lossy_mode *r = f->resonances; r < f->resonances + f->count; r++) {
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_number(t, row, "frequency", r->frequency);
    dc_add_number(t, row, "q", r->q);
    dc_add_number(t, row, "volume", r->volume);
  }
}

static void add_guided(const dc_eigen_findings *f, dc_tree *t) {
  static const char *const names[] = {"index", "extinction", "group_index", "te_fraction"};
  const dc_waveguide_modes *g = &f->guided;
  const double *tables[] = {g->index, g->extinction, g->group_index, g->te_fraction};
  const size_t shape[] = {(size_t)g->count, (size_t)f->guide.frequency_count};
  dc_value *modes = dc_add_map(t, &t->root, "modes");
  modes->audience = FOR_MACHINES;
  dc_add_numbers(t, modes, "frequency", f->guide.frequencies, f->guide.frequency_count);
  for (int k = 0; k < 4; k++)
    dc_add_array(t, modes, names[k], tables[k], 2, shape);
  dc_add_number(t, &t->root, "fields_frequency", f->guide.frequencies[f->guide.centre]);
  dc_value *table = add_table(t);
  for (int mode = 0; mode < g->count; mode++) {
    dc_value *row = dc_add_map(t, table, NULL);
    dc_add_integer(t, row, "mode", mode);
    for (int k = 0; k < 4; k++)
      dc_add_number(t, row, names[k], tables[k][mode * f->guide.frequency_count + f->guide.centre]);
  }
}

static void add_bands(const dc_eigen_findings *f, dc_tree *t) {
  const size_t shape[] = {(size_t)f->path.point_count, (size_t)f->path.count};
  dc_value *bands = dc_add_map(t, &t->root, "bands");
  bands->audience = FOR_MACHINES;
  dc_add_array(t, bands, "k", f->path.points[0], 2, (size_t[]){shape[0], 2});
  dc_add_array(t, bands, "frequencies", f->bands.frequencies, 2, shape);
  dc_add_array(t, bands, "group_velocity", f->bands.velocities, 2, shape);
  if (f->bands.light_line)
    dc_add_numbers(t, bands, "light_line", f->bands.light_line, f->path.point_count);
  dc_value *gaps = dc_add_list(t, &t->root, "gaps");
  for (const dc_gap *gap = f->bands.gaps; gap < f->bands.gaps + f->bands.gap_count; gap++) {
    dc_value *row = dc_add_map(t, gaps, NULL);
    dc_add_integer(t, row, "above_band", gap->band);
    dc_add_number(t, row, "from", gap->from);
    dc_add_number(t, row, "to", gap->to);
  }
}

static dc_complex slope_of(const dc_eigen_findings *f, int mode, int constant) {
  return f->slopes[mode * f->changes.nudges->count + constant];
}

static void add_closed_slopes(const dc_eigen_findings *f, int constant, dc_tree *t, dc_value *map) {
  double *squares = DC_NEW(&t->pool, double, f->count),
         *frequencies = DC_NEW(&t->pool, double, f->count);
  for (int k = 0; squares && frequencies && k < f->count; k++) {
    squares[k] = creal(slope_of(f, k, constant));
    frequencies[k] = f->eigenvalues[k] > 0 ? squares[k] / (4 * M_PI * sqrt(f->eigenvalues[k])) : 0;
  }
  dc_add_numbers(t, map, "eigenvalues", squares, f->count);
  dc_add_numbers(t, map, "frequencies", frequencies, f->count);
}

// A Q that round-off hides has no derivative.
static void add_lossy_slopes(const dc_eigen_findings *f, int constant, dc_tree *t, dc_value *map) {
  dc_value *list = dc_add_list(t, map, "resonances");
  for (int k = 0; k < f->count; k++) {
    const dc_lossy_mode *r = &f->resonances[k];
    dc_complex omega = 2 * M_PI * r->frequency * (1 - DC_I / (2 * r->q)),
               slope = slope_of(f, k, constant) / (2 * omega);
    double q_slope = r->q * (creal(slope) / creal(omega) - cimag(slope) / cimag(omega));
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_number(t, row, "frequency", creal(slope) / (2 * M_PI));
    dc_add_number(t, row, "q", r->q < 0.99 * DC_HIGHEST_Q ? q_slope : (double)NAN);
  }
}

static void add_gradients(const dc_eigen_findings *f, dc_tree *t) {
  const size_t shape[] = {(size_t)f->guided.count, (size_t)f->guide.frequency_count};
  dc_value *all = dc_add_map(t, &t->root, "gradients");
  all->audience = FOR_MACHINES;
  for (int k = 0; k < f->changes.nudges->count; k++) {
    dc_value *own = dc_add_map(t, all, f->changes.nudges->items[k].name.name);
    if (f->kind == DC_CLOSED_MODES) add_closed_slopes(f, k, t, own);
    if (f->kind == DC_LOSSY_MODES) add_lossy_slopes(f, k, t, own);
    if (f->kind == DC_GUIDED_MODES)
      dc_add_array(t, dc_add_map(t, own, "modes"), "index",
                   f->guided.slopes + (size_t)k * shape[0] * shape[1], 2, shape);
  }
}

// A program that samples the fields learns here where they are.
static void add_box(const dc_domain *domain, dc_tree *t) {
  dc_box box = dc_inner_box(domain);
  double *corners = DC_NEW(&t->pool, double, 4);
  for (int k = 0; corners && k < 4; k++)
    corners[k] = (k / 2 ? box.high : box.low)[k % 2];
  dc_add_array(t, &t->root, "box", corners, 2, (size_t[]){2, 2})->audience = FOR_MACHINES;
}

void dc_report_eigenproblem(const dc_eigen_findings *found, const dc_domain *domain,
                            dc_tree *tree) {
  if (found->kind == DC_CLOSED_MODES) add_closed(found, tree);
  if (found->kind == DC_LOSSY_MODES) add_lossy(found, tree);
  if (found->kind == DC_GUIDED_MODES) add_guided(found, tree);
  if (found->kind == DC_BANDS) add_bands(found, tree);
  if (found->kind && found->changes.nudges) add_gradients(found, tree);
  if (found->kind && found->shown.fields) add_box(&found->shown.domain, tree);
  if (found->kind && found->solid_fields) add_box(domain, tree);
}
