#include "gradients.h"

#include "analysis/spectra.h"
#include "system.h"

static int64_t count_taps(const dc_gradients *g) {
  return g->study.tap_counts[DC_SCALAR] + g->study.tap_counts[DC_VECTOR];
}

static bool find_changes(dc_coupler *b, dc_gradients *g) {
  const dc_ports *ports = &g->keys->ports;
  bool *held = DC_NEW(&b->scratch, bool, 3 * b->domain->count),
       *moves_port = DC_NEW(&b->scratch, bool, g->keys->nudges.count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int k = 0; k < g->keys->nudges.count * ports->count; k++)
    moves_port[k / ports->count] |= g->keys->advances[k] != 0;
  for (int k = 0; k < ports->count; k++) {
    const dc_group *line = dc_mesh_group(b->mesh, &ports->items[k].curve, 1, b->error);
    if (!line) return false;
    for (const int32_t *side = line->members; side < line->members + line->count; side++)
      held[*side] = held[*side - *side % 3 + dc_next(*side % 3)] = true;
  }
  dc_change_request request = {.nudges = &g->keys->nudges,
                               .mesh = b->mesh,
                               .held = held,
                               .acts_otherwise = moves_port,
                               .obstacle = b->problem->discretisation->variations->obstacle};
  return dc_find_changes(&request, b->log, b->kept, &g->changes, b->error);
}

// Time steps keep each tap's recent samples, and the open nodes of its transform.
static bool check_memory(const dc_coupler *b, const dc_gradients *g) {
  enum { BYTES_OF_A_TAP = 8 * DC_FEWEST_RECENT_ROWS + 16 * DC_SPREAD + 250, FIELDS_IN_USE = 4 };
  const dc_problem *problem = b->problem;
  double taps = (double)count_taps(g), available = dc_available_memory(),
         bytes =
             taps * (BYTES_OF_A_TAP + 16.0 * problem->band.count *
                                          (problem->experiment.excitation_count + FIELDS_IN_USE));
  return (bytes < available && taps < INT32_MAX / 2) ||
         dc_refuse(b->error,
                   "%s: the fields that these constants need take %.3g GB of memory, and %.3g GB "
                   "is available: ask for fewer frequencies, or for constants that change less of "
                   "the device",
                   g->keys->nudges.place, bytes / 1e9, available / 1e9);
}

bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, const dc_port_modes *modes,
                       int runs, dc_gradients *g) {
  const dc_variation_methods *methods = b->problem->discretisation->variations;
  *g = (dc_gradients){.keys = keys, .pool = b->kept};
  if (!find_changes(b, g)) return false;
  if (!methods->study(b, &keys->ports, modes, &g->changes, &g->study)) return false;
  if (!check_memory(b, g)) return false;
  g->field_size = b->problem->band.count * count_taps(g);
  g->fields = DC_NEW(b->kept, double complex, runs * g->field_size);
  return dc_pool_ok(b->kept, b->error);
}

int dc_tap_for_gradients(dc_coupler *b, const dc_gradients *g) {
  const dc_frequency_band *band = &b->problem->band;
  if (g->field_size == 0) return -1;
  int spectrum = dc_begin_spectrum(b, (dc_spectrum){.name = {"gradients", g->keys->nudges.place},
                                                    .count = band->count,
                                                    .frequencies = band->ascending,
                                                    .is_bulky = true});
  b->problem->discretisation->variations->tap(b, &g->study);
  return spectrum;
}

bool dc_keep_for_gradients(const dc_readings *readings, int spectrum, const dc_gradients *g) {
  const dc_frequency_band *band = &readings->problem->band;
  if (spectrum < 0) return true;
  dc_pool scratch = {0};
  const double complex *taps = dc_tap_spectra(readings->monitors, spectrum, &scratch);
  double complex *kept = g->fields + readings->run * g->field_size;
  bool ok = dc_pool_ok(&scratch, readings->error);
  for (int f = 0; ok && f < band->count; f++) {
    const double gains[2] = {dc_field_gain(readings->monitors, DC_SCALAR, band->ascending[f]),
                             dc_field_gain(readings->monitors, DC_VECTOR, band->ascending[f])};
    for (int64_t tap = 0; tap < count_taps(g); tap++)
      kept[tap * band->count + f] =
          taps[tap * band->count + f] * gains[tap >= g->study.tap_counts[DC_SCALAR]];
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

static void add_volume(const dc_problem *problem, const dc_gradients *g, int constant,
                       dc_field_pair all, double complex *values) {
  problem->discretisation->variations->add_overlap(&g->study, constant, all, values);
  for (int f = 0; f < problem->band.count; f++)
    values[f] *= (double complex)I * M_PI * problem->band.ascending[f];
}

// The phase that a step gives to a wave between an excitation's line and the plane that S refers
// to.
static double complex phase_of(const dc_port_runs *runs, const dc_gradients *g, int constant,
                               int excitation, int f) {
  const dc_problem *problem = runs->problem;
  const dc_ports *ports = runs->ports;
  int mode = problem->experiment.excitations[excitation],
      port = (int)(dc_port_of(ports, mode) - ports->items);
  double complex change = 0;
  for (const dc_changed_end *end = g->study.ends; end < g->study.ends + g->study.end_count; end++)
    if (end->constant == constant && end->port == port)
      change = dc_change_of_number(end, dc_order_of(ports, mode), f);
  return -runs->numbers[mode * problem->band.count + f] *
             g->keys->advances[constant * ports->count + port] -
         change * ports->items[port].shift;
}

// Turns the change over the triangles into the whole derivative.
static bool add_ports(const dc_port_runs *runs, const dc_gradients *g, int constant,
                      dc_port_pair pair, dc_field_pair fields, dc_end_terms terms,
                      dc_error *error) {
  double complex *values = terms.sums;
  const dc_problem *problem = runs->problem;
  int64_t count = problem->band.count;
  const double complex *s = runs->s + count * (pair.in * runs->ports->mode_count +
                                               problem->experiment.excitations[pair.out]);
  for (const dc_changed_end *end = g->study.ends; end < g->study.ends + g->study.end_count; end++)
    if (end->constant == constant &&
        !dc_add_end_terms(end, problem->band.count, fields, terms, error))
      return false;
  for (int f = 0; f < count; f++) {
    double complex phase =
        phase_of(runs, g, constant, pair.in, f) + phase_of(runs, g, constant, pair.out, f);
    values[f] =
        (values[f] + (double complex)I * phase * s[f]) / g->keys->nudges.items[constant].step;
  }
  return true;
}

// Both arrays are the constant's, [pair][frequency].
static void check_stray_light(const dc_nudge *nudge, const double complex *values,
                              const double *doubts, int64_t count, const dc_readings *readings) {
  const double tolerable = 5e-3, negligible = readings->problem->accuracy / 10;
  double greatest = 0, doubt = 0;
  for (int64_t k = 0; k < count; k++) {
    greatest = fmax(greatest, cabs(values[k]));
    doubt = fmax(doubt, doubts[k] / nudge->step);
  }
  if (doubt > tolerable * greatest && doubt * nudge->scale > negligible)
    dc_warn(readings->log,
            "%s: '%s' changes a guide that leaves the device amid stray light, so its derivatives "
            "may be off by %.1g: "
            "move the ports and the box further from what radiates, or keep that guide fixed",
            nudge->name.place, nudge->name.name, doubt);
}

bool dc_find_gradients(const dc_readings *readings, const dc_port_runs *runs, dc_gradients *g) {
  const dc_problem *problem = readings->problem;
  const dc_nudges *n = &g->keys->nudges;
  int64_t count = problem->band.count, each = count * g->keys->pair_count;
  dc_pool scratch = {0};
  double complex *out = DC_NEW(&scratch, double complex, g->field_size),
                 *in = DC_NEW(&scratch, double complex, g->field_size);
  double *doubts = DC_NEW(&scratch, double, each * n->count);
  dc_field_pair fields = {{out, in}};
  g->values = DC_NEW(g->pool, double complex, each * n->count);
  bool ok = dc_pool_ok(&scratch, readings->error) && dc_pool_ok(g->pool, readings->error);
  for (int pair = 0; ok && pair < g->keys->pair_count; pair++) {
    mix_fields(runs, g, g->keys->pairs[pair].out, out);
    mix_fields(runs, g, g->keys->pairs[pair].in, in);
#pragma omp parallel for num_threads(readings->monitors->threads) schedule(dynamic)
    for (int k = 0; k < n->count; k++)
      add_volume(problem, g, k, fields, g->values + each * k + count * pair);
    for (int k = 0; ok && k < n->count; k++) {
      int64_t first = each * k + count * pair;
      ok = add_ports(runs, g, k, g->keys->pairs[pair], fields,
                     (dc_end_terms){g->values + first, doubts + first}, readings->error);
    }
  }
  for (int k = 0; ok && k < n->count; k++)
    check_stray_light(&n->items[k], g->values + each * k, doubts + each * k, each, readings);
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
