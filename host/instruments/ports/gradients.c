#include "gradients.h"

#include "analysis/spectra.h"

static int taps_of_triangle(const dc_problem *problem) {
  const dc_variation_methods *methods = problem->discretisation->variations;
  return methods->tap_count(problem, DC_SCALAR) + methods->tap_count(problem, DC_VECTOR);
}

static bool find_changes(dc_coupler *b, dc_gradients *g) {
  const dc_ports *ports = &g->keys->ports;
  bool *held = DC_NEW(&b->scratch, bool, 3 * b->domain->count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int k = 0; k < ports->count; k++) {
    const dc_group *line = dc_mesh_group(b->mesh, &ports->items[k].curve, 1, b->error);
    if (!line) return false;
    for (const int32_t *side = line->members; side < line->members + line->count; side++)
      held[*side] = held[*side - *side % 3 + dc_next(*side % 3)] = true;
  }
  dc_change_request request = {
      .nudges = &g->keys->nudges,
      .mesh = b->mesh,
      .held = held,
      .holds_materials = true,
      .holder = "a port's line or the PML",
      .cure = "keep the guides there fixed, and change only what lies between the ports",
      .obstacle = b->problem->discretisation->variations->obstacle};
  return dc_find_changes(&request, b->log, b->kept, &g->changes, b->error);
}

bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, int runs, dc_gradients *g) {
  *g = (dc_gradients){
      .keys = keys, .pool = b->kept, .slots = DC_NEW(b->kept, int32_t, b->domain->inner_count)};
  if (!dc_pool_ok(b->kept, b->error) || !find_changes(b, g)) return false;
  for (int32_t k = 0; k < g->changes.starts[keys->nudges.count]; k++)
    g->slots[g->changes.variations[k].triangle] = 1;
  for (int32_t t = 0; t < b->domain->inner_count; t++)
    if (g->slots[t]) g->slots[t] = ++g->slot_count;
  g->field_size = (int64_t)b->problem->band.count * taps_of_triangle(b->problem) * g->slot_count;
  g->fields = DC_NEW(b->kept, double complex, runs * g->field_size);
  return dc_pool_ok(b->kept, b->error);
}

int dc_tap_for_gradients(dc_coupler *b, const dc_gradients *g) {
  const dc_frequency_band *band = &b->problem->band;
  if (g->slot_count == 0) return -1;
  int spectrum = dc_begin_spectrum(b, (dc_spectrum){.name = {"gradients", g->keys->nudges.place},
                                                    .count = band->count,
                                                    .frequencies = band->ascending});
  for (int32_t t = 0; t < b->domain->inner_count; t++)
    if (g->slots[t]) b->problem->discretisation->variations->tap(b, t);
  return spectrum;
}

bool dc_keep_for_gradients(const dc_readings *readings, int spectrum, const dc_gradients *g) {
  const dc_problem *problem = readings->problem;
  if (spectrum < 0) return true;
  dc_pool scratch = {0};
  const double complex *taps = dc_tap_spectra(readings->monitors, spectrum, &scratch);
  double complex *kept = g->fields + readings->run * g->field_size;
  bool ok = dc_pool_ok(&scratch, readings->error);
  int own = taps_of_triangle(problem),
      scalars = problem->discretisation->variations->tap_count(problem, DC_SCALAR);
  for (int f = 0; ok && f < problem->band.count; f++) {
    const double gains[2] = {
        dc_field_gain(readings->monitors, DC_SCALAR, problem->band.ascending[f]),
        dc_field_gain(readings->monitors, DC_VECTOR, problem->band.ascending[f])};
    for (int64_t tap = 0; tap < (int64_t)own * g->slot_count; tap++)
      kept[tap * problem->band.count + f] =
          taps[tap * problem->band.count + f] * gains[tap % own >= scalars];
  }
  dc_pool_free(&scratch);
  return ok;
}

// The field of a unit wave into one excitation's mode, and of none into the others.
static void mix_fields(const dc_port_runs *runs, const dc_gradients *g, int excitation,
                       double complex *field) {
  int64_t count = runs->problem->band.count, size = g->field_size;
  for (int f = 0; f < count; f++) {
    for (int64_t k = f; k < size; k += count)
      field[k] = 0;
    for (int run = 0; run < runs->count; run++) {
      double complex weight = dc_share_of_run(runs, excitation, run, f);
      for (int64_t k = f; k < size; k += count)
        field[k] += weight * g->fields[run * size + k];
    }
  }
}

static void differentiate(const dc_problem *problem, const dc_gradients *g, int constant,
                          dc_field_pair all, double complex *values) {
  int64_t size = (int64_t)problem->band.count * taps_of_triangle(problem);
  for (int32_t k = g->changes.starts[constant]; k < g->changes.starts[constant + 1]; k++) {
    const dc_variation *v = &g->changes.variations[k];
    int64_t first = size * (g->slots[v->triangle] - 1);
    problem->discretisation->variations->add_overlap(
        problem, v, (dc_field_pair){{all.taps[0] + first, all.taps[1] + first}}, values);
  }
  for (int f = 0; f < problem->band.count; f++)
    values[f] *= (double complex)I * M_PI * problem->band.ascending[f] /
                 g->keys->nudges.items[constant].step;
}

bool dc_find_gradients(const dc_readings *readings, const dc_port_runs *runs, dc_gradients *g) {
  const dc_problem *problem = readings->problem;
  const dc_nudges *n = &g->keys->nudges;
  int64_t count = problem->band.count, size = g->field_size;
  dc_pool scratch = {0};
  double complex *out = DC_NEW(&scratch, double complex, size),
                 *in = DC_NEW(&scratch, double complex, size);
  g->values = DC_NEW(g->pool, double complex, count * n->count * g->keys->pair_count);
  bool ok = dc_pool_ok(&scratch, readings->error) && dc_pool_ok(g->pool, readings->error);
  for (int pair = 0; ok && size && pair < g->keys->pair_count; pair++) {
    mix_fields(runs, g, g->keys->pairs[pair].out, out);
    mix_fields(runs, g, g->keys->pairs[pair].in, in);
#pragma omp parallel for num_threads(readings->monitors->threads) schedule(dynamic)
    for (int k = 0; k < n->count; k++)
      differentiate(problem, g, k, (dc_field_pair){{out, in}},
                    g->values + count * (k * g->keys->pair_count + pair));
  }
  dc_pool_free(&scratch);
  return ok;
}

void dc_report_gradients(const dc_problem *problem, const dc_gradients *g, dc_tree *t) {
  if (!g->values) return;
  const dc_nudges *n = &g->keys->nudges;
  const char *const *names = problem->experiment.excitation_names;
  const double complex *values = g->values;
  int count = problem->band.count;
  dc_value *all = dc_add_map(t, &t->root, "gradients");
  all->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < n->count; k++) {
    dc_value *s = dc_add_map(t, dc_add_map(t, all, n->items[k].name.name), "s");
    for (const dc_port_pair *pair = g->keys->pairs; pair < g->keys->pairs + g->keys->pair_count;
         pair++) {
      const char *name = dc_pool_print(&t->pool, "%s,%s", names[pair->out], names[pair->in]);
      double *parts = DC_NEW(&t->pool, double, 2 * count);
      if (!name || !parts) return;
      for (int f = 0; f < count; f++, values++) {
        parts[f] = creal(*values);
        parts[count + f] = cimag(*values);
      }
      dc_value *entry = dc_add_map(t, s, name);
      dc_add_numbers(t, entry, "re", parts, count);
      dc_add_numbers(t, entry, "im", parts + count, count);
    }
  }
}
