#include "gradients.h"

#include "analysis/spectra.h"

static int taps_of_triangle(const dc_problem *problem) {
  const dc_variation_methods *methods = problem->discretisation->variations;
  return methods->tap_count(problem, DC_SCALAR) + methods->tap_count(problem, DC_VECTOR);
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

bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, const dc_port_modes *modes,
                       int runs, dc_gradients *g) {
  *g = (dc_gradients){
      .keys = keys, .pool = b->kept, .slots = DC_NEW(b->kept, int32_t, b->domain->inner_count)};
  if (!dc_pool_ok(b->kept, b->error) || !find_changes(b, g)) return false;
  g->ends = b->problem->discretisation->variations->find_ends(b, &keys->ports, modes, &g->changes,
                                                              g->slots);
  if (!g->ends) return false;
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

static void add_volume(const dc_problem *problem, const dc_gradients *g, int constant,
                       dc_field_pair all, double complex *values) {
  int64_t size = (int64_t)problem->band.count * taps_of_triangle(problem);
  for (int32_t k = g->changes.starts[constant]; k < g->changes.starts[constant + 1]; k++) {
    const dc_variation *v = &g->changes.variations[k];
    int64_t first = size * (g->slots[v->triangle] - 1);
    problem->discretisation->variations->add_overlap(
        problem, v, (dc_field_pair){{all.taps[0] + first, all.taps[1] + first}}, values);
  }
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
  double complex change = problem->discretisation->variations->change_of_number(
      g->ends, constant, port, dc_order_of(ports, mode), f);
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
  if (!problem->discretisation->variations->add_end_terms(
          problem, g->ends, constant, (dc_tapped_pair){fields, g->slots}, terms, error))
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
  double scale = nudge->step / DC_NUDGE; // of the constant
  if (doubt > tolerable * greatest && doubt * scale > negligible)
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
