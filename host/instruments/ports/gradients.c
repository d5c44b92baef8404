#include "gradients.h"

#include "analysis/spectra.h"
#include "plan/materials.h"

typedef struct {
  dc_coupler *b;
  dc_gradients *g;
  dc_moorings moorings;
  int *numbers;    // [triangle]: its material's
  bool *is_meshed; // [material's number]
  int32_t count;   // of the variations
} planner;

static bool study_mesh(planner *p, const dc_ports *ports) {
  dc_coupler *b = p->b;
  const dc_model *model = p->g->nudges->model;
  bool *held = DC_NEW(&b->scratch, bool, 3 * b->domain->count);
  p->numbers = DC_NEW(&b->scratch, int, b->domain->count);
  p->is_meshed = DC_NEW(&b->scratch, bool, model->material_count + 1);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int k = 0; k < ports->count; k++) {
    const dc_group *line = dc_mesh_group(b->mesh, &ports->items[k].curve, 1, b->error);
    if (!line) return false;
    for (const int32_t *side = line->members; side < line->members + line->count; side++)
      held[*side] = held[*side - *side % 3 + dc_next(*side % 3)] = true;
  }
  p->is_meshed[0] = true;
  for (int m = 1; m <= model->material_count; m++) {
    const dc_group *own =
        dc_mesh_group(b->mesh, &dc_numbered_material(model, m)->group, 2, &(dc_error){0});
    p->is_meshed[m] = own != NULL;
    for (int32_t k = 0; own && k < own->count; k++)
      p->numbers[own->members[k]] = m;
  }
  return dc_moor_mesh(&model->geometry, b->domain, held, &b->scratch, &p->moorings, b->error);
}

static bool refuse_at_port(const planner *p, const dc_nudge *nudge, const double x[2]) {
  return dc_refuse(
      p->b->error,
      "%s: '%s' changes a port's line or the PML, at (%.6g, %.6g), and that has no "
      "gradient: keep the guides there fixed, and change only what lies between the ports",
      nudge->name.place, nudge->name.name, x[0], x[1]);
}

static bool has_changed(const planner *p, const dc_nudge *nudge, int number) {
  return !dc_equal_materials(dc_numbered_material(p->g->nudges->model, number),
                             dc_numbered_material(nudge->model, number));
}

static bool add_variation(planner *p, const dc_nudge *nudge, dc_variation v) {
  dc_coupler *b = p->b;
  const char *obstacle = b->problem->discretisation->variations->obstacle(b->problem, v.triangle);
  if (obstacle)
    return dc_refuse(b->error,
                     "%s: '%s' changes %s, which has %s, and that has no gradient: keep it fixed",
                     nudge->name.place, nudge->name.name,
                     dc_mesh_element_name(b->mesh, v.triangle).text, obstacle);
  dc_displacement *kept = v.displacement ? DC_NEW(b->kept, dc_displacement, 1) : NULL;
  if (kept) *kept = *v.displacement;
  v.displacement = kept;
  DC_APPEND(b->kept, p->g->variations, p->count, v);
  p->g->slots[v.triangle] = 1;
  return dc_pool_ok(b->kept, b->error);
}

static bool check_motion(const planner *p, const dc_nudge *nudge, const dc_motion *motion) {
  const dc_name *name = &nudge->name;
  if (motion->has_other_strokes)
    return dc_refuse(p->b->error,
                     "%s: '%s' changes the number of the outlines' sides: give it another value",
                     name->place, name->name);
  if (motion->torn) return refuse_at_port(p, nudge, motion->torn);
  for (int m = 0; m <= nudge->model->material_count; m++)
    if (!p->is_meshed[m] && has_changed(p, nudge, m))
      return dc_refuse(p->b->error,
                       "%s: '%s' changes a good conductor or a thin film, and that has no "
                       "gradient: keep it fixed",
                       name->place, name->name);
  if (motion->parting)
    dc_warn(p->b->log,
            "%s: '%s' parts two outlines that lie on each other at (%.6g, %.6g), so its derivative "
            "holds on one side at most: let them overlap, or move together",
            name->place, name->name, motion->parting[0], motion->parting[1]);
  return true;
}

static bool add_variations(planner *p, const dc_nudge *nudge, dc_pool *scratch) {
  const dc_domain *domain = p->b->domain;
  dc_motion motion;
  if (!dc_move_mesh(&p->moorings, &nudge->model->geometry, scratch, &motion, p->b->error) ||
      !check_motion(p, nudge, &motion))
    return false;
  int32_t first = p->count;
  for (int32_t t = 0; t < domain->inner_count; t++) {
    dc_variation v = {.triangle = t, .displacement = motion.triangles[t]};
    bool is_other = has_changed(p, nudge, p->numbers[t]);
    if (is_other) {
      if (dc_is_held(&p->moorings, t))
        return refuse_at_port(p, nudge, domain->triangles[t].corner[0]);
      v.materials[0] = dc_numbered_material(p->g->nudges->model, p->numbers[t]);
      v.materials[1] = dc_numbered_material(nudge->model, p->numbers[t]);
    }
    if ((v.displacement || is_other) && !add_variation(p, nudge, v)) return false;
  }
  if (p->count == first)
    dc_notice(p->b->log, "%s: '%s' changes no outline and no material, so its derivatives are 0",
              nudge->name.place, nudge->name.name);
  return true;
}

bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, int runs, dc_gradients *g) {
  const dc_nudges *nudges = &keys->nudges;
  *g = (dc_gradients){.nudges = nudges,
                      .pool = b->kept,
                      .starts = DC_NEW(b->kept, int32_t, nudges->count + 1),
                      .slots = DC_NEW(b->kept, int32_t, b->domain->inner_count),
                      .fields = DC_NEW(b->kept, double complex *, runs)};
  planner p = {.b = b, .g = g};
  bool ok = dc_pool_ok(b->kept, b->error) && study_mesh(&p, &keys->ports);
  for (int k = 0; ok && k < nudges->count; k++) {
    dc_pool scratch = {0};
    ok = add_variations(&p, &nudges->items[k], &scratch);
    g->starts[k + 1] = p.count;
    dc_pool_free(&scratch);
  }
  for (int32_t t = 0; ok && t < b->domain->inner_count; t++)
    if (g->slots[t]) g->slots[t] = ++g->slot_count;
  return ok;
}

int dc_tap_for_gradients(dc_coupler *b, const dc_gradients *g) {
  const dc_frequency_band *band = &b->problem->band;
  if (g->slot_count == 0) return -1;
  int spectrum =
      dc_begin_spectrum(b, (dc_spectrum){.name = {"gradients", g->nudges->items->name.place},
                                         .count = band->count,
                                         .frequencies = band->ascending});
  for (int32_t t = 0; t < b->domain->inner_count; t++)
    if (g->slots[t]) b->problem->discretisation->variations->tap(b, t);
  return spectrum;
}

static int taps_of_triangle(const dc_problem *problem) {
  const dc_variation_methods *methods = problem->discretisation->variations;
  return methods->tap_count(problem, DC_SCALAR) + methods->tap_count(problem, DC_VECTOR);
}

bool dc_keep_for_gradients(const dc_readings *readings, int spectrum, const dc_gradients *g) {
  const dc_problem *problem = readings->problem;
  if (spectrum < 0) return true;
  double complex *taps = g->fields[readings->run] =
      dc_tap_spectra(readings->monitors, spectrum, g->pool);
  if (!dc_pool_ok(g->pool, readings->error)) return false;
  int own = taps_of_triangle(problem),
      scalars = problem->discretisation->variations->tap_count(problem, DC_SCALAR);
  for (int f = 0; f < problem->band.count; f++) {
    const double gains[2] = {
        dc_field_gain(readings->monitors, DC_SCALAR, problem->band.ascending[f]),
        dc_field_gain(readings->monitors, DC_VECTOR, problem->band.ascending[f])};
    for (int64_t tap = 0; tap < (int64_t)own * g->slot_count; tap++)
      taps[tap * problem->band.count + f] *= gains[tap % own >= scalars];
  }
  return true;
}

// The field of a unit wave into one excitation's mode, and of none into the others.
static void mix_fields(const dc_port_runs *runs, const dc_gradients *g, int excitation,
                       double complex *field) {
  int64_t count = runs->problem->band.count,
          size = count * taps_of_triangle(runs->problem) * g->slot_count;
  for (int f = 0; f < count; f++) {
    for (int64_t k = f; k < size; k += count)
      field[k] = 0;
    for (int run = 0; run < runs->count; run++) {
      double complex weight = dc_share_of_run(runs, excitation, run, f);
      for (int64_t k = f; k < size; k += count)
        field[k] += weight * g->fields[run][k];
    }
  }
}

static void differentiate(const dc_problem *problem, const dc_gradients *g, int constant,
                          dc_field_pair all, double complex *values) {
  int64_t size = (int64_t)problem->band.count * taps_of_triangle(problem);
  for (const dc_variation *v = g->variations + g->starts[constant];
       v < g->variations + g->starts[constant + 1]; v++) {
    int64_t first = size * (g->slots[v->triangle] - 1);
    problem->discretisation->variations->add_overlap(
        problem, v, (dc_field_pair){{all.taps[0] + first, all.taps[1] + first}}, values);
  }
  for (int f = 0; f < problem->band.count; f++)
    values[f] *=
        (double complex)I * M_PI * problem->band.ascending[f] / g->nudges->items[constant].step;
}

bool dc_find_gradients(const dc_readings *readings, const dc_port_runs *runs, dc_gradients *g) {
  const dc_problem *problem = readings->problem;
  const dc_nudges *n = g->nudges;
  for (int run = 0; g->slot_count && run < runs->count; run++)
    if (!g->fields[run]) {
      dc_warn(readings->log,
              "%s: a checkpoint does not keep the fields of finished runs, so there are no "
              "gradients: run the case from its start",
              n->items->name.place);
      return true;
    }
  int64_t count = problem->band.count, size = count * taps_of_triangle(problem) * g->slot_count;
  dc_pool scratch = {0};
  double complex *out = DC_NEW(&scratch, double complex, size),
                 *in = DC_NEW(&scratch, double complex, size);
  g->values = DC_NEW(g->pool, double complex, count * n->count * n->pair_count);
  bool ok = dc_pool_ok(&scratch, readings->error) && dc_pool_ok(g->pool, readings->error);
  for (int pair = 0; ok && size && pair < n->pair_count; pair++) {
    mix_fields(runs, g, n->pairs[pair].out, out);
    mix_fields(runs, g, n->pairs[pair].in, in);
#pragma omp parallel for num_threads(readings->monitors->threads) schedule(dynamic)
    for (int k = 0; k < n->count; k++)
      differentiate(problem, g, k, (dc_field_pair){{out, in}},
                    g->values + count * (k * n->pair_count + pair));
  }
  dc_pool_free(&scratch);
  return ok;
}

void dc_report_gradients(const dc_problem *problem, const dc_gradients *g, dc_tree *t) {
  if (!g->values) return;
  const dc_nudges *n = g->nudges;
  const char *const *names = problem->experiment.excitation_names;
  const double complex *values = g->values;
  int count = problem->band.count;
  dc_value *all = dc_add_map(t, &t->root, "gradients");
  all->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < n->count; k++) {
    dc_value *s = dc_add_map(t, dc_add_map(t, all, n->items[k].name.name), "s");
    for (const dc_port_pair *pair = n->pairs; pair < n->pairs + n->pair_count; pair++) {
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
