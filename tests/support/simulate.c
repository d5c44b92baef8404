#include "../stand_in/control.h"
#include "engine/view.h"
#include "harness.h"
#include "instruments/fluxes/fluxes.h"

#include <stdio.h>
#include <stdlib.h>

// Which degrees are tuned is the build's choice, and no test should depend on it.
static void keep_notice(const char *text, void *user) {
  (void)user;
  if (strstr(text, "DUALCELL_DEGREES")) return;
  size_t used = strlen(notices);
  snprintf(notices + used, sizeof notices - used, "%s\n", text);
}

dualcell_status try_create(recipe r, dualcell_simulation **simulation) {
  dualcell_case *description = NULL;
  *simulation = NULL;
  *notices = 0;
  r.options.notice = keep_notice;
  if (!r.options.backend) r.options.backend = getenv("DUALCELL_TEST_GPU") ? "cuda" : "cpu";
  dualcell_status status = r.path ? dualcell_case_read(r.path, &description, &last_error)
                                  : dualcell_case_parse(r.yaml, &description, &last_error);
  if (status == DUALCELL_OK) status = dualcell_case_set(description, "solver=time", &last_error);
  for (size_t k = 0; status == DUALCELL_OK && k < sizeof r.sets / sizeof *r.sets; k++)
    if (r.sets[k]) status = dualcell_case_set(description, r.sets[k], &last_error);
  if (status == DUALCELL_OK && r.mesh)
    status = dualcell_case_set_mesh(description, r.mesh, &last_error);
  if (status == DUALCELL_OK)
    status = dc_create_with((dc_settings){.prefers_levels = r.levelled,
                                          .backend = r.backend,
                                          .dt_max = r.dt_max,
                                          .verify = r.verify,
                                          .safety = r.safety},
                            description, &r.options, simulation, &last_error);
  dualcell_case_free(description);
  return status;
}

dualcell_simulation *create(recipe r) {
  dualcell_simulation *simulation;
  CHECK_OK(try_create(r, &simulation));
  CHECK(dc_domain_is_valid(&simulation->problem.mesh.domain) &&
        dc_plan_is_valid(&simulation->engine.sweeper.placement.plan));
  return simulation;
}

dualcell_simulation *solve(recipe r) {
  dualcell_simulation *simulation = create(r);
  CHECK_OK(dualcell_solve(simulation, &last_error));
  return simulation;
}

dc_resonance resonance_near(const dualcell_simulation *s, double frequency) {
  const dc_resonances *found = &s->findings.resonances;
  CHECK(found->count > 0);
  dc_resonance best = found->items[0];
  for (int k = 1; k < found->count; k++)
    if (fabs(found->items[k].frequency - frequency) < fabs(best.frequency - frequency))
      best = found->items[k];
  return best;
}

// DUALCELL_TEST_GPU=1 leaves only the GPU, which must then be there.
const dc_backend_type *const *fast_backends(void) {
  static const dc_backend_type *list[8];
  bool only_gpu = getenv("DUALCELL_TEST_GPU") != NULL;
  int count = 0, device = 0;
  dc_error error;
  for (const dc_backend_type *const *type = dc_cpu_backends; *type && !only_gpu; type++)
    if ((*type)->check(&device, &error)) list[count++] = *type;
  if (!only_gpu) list[count++] = stand_in_backend();
#ifdef DC_WITH_CUDA
  if (dc_cuda()->check(&device, &error)) list[count++] = dc_cuda();
#endif
  CHECK(count > 0);
  return list;
}

static bool keep_chunk(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  outcome *o = context;
  memcpy(o->values[0] + o->count[0], chunk->records,
         (size_t)chunk->count * chunk->stride * sizeof(double));
  o->count[0] += (size_t)chunk->count * chunk->stride;
  return true;
}

dualcell_spectrum fluxes_of(dualcell_simulation *s) {
  const dc_fluxes *all = dc_mount_of(&s->rack, &dc_flux_instrument).keys;
  dualcell_spectrum first = {0};
  if (!all) return first;
  CHECK_OK(dualcell_flux(s, all->items[0].name.name, &first, &last_error));
  first.count = (size_t)all->frequency_count;
  return first;
}

outcome outcome_of(dualcell_simulation *s) {
  dualcell_spectrum fluxes = fluxes_of(s);
  outcome o = {
      {0, dc_is_root(&s->team) ? (size_t)((s->engine.step + 1) * dc_probe_columns(&s->problem)) : 0,
       fluxes.count},
      {NULL}};
  dc_error error;
  dc_view view = dc_present(&s->engine);
  o.values[0] = NUMBERS((size_t)(s->engine.sweeper.parts * s->problem.mesh.domain.count) *
                        dc_record_offset(&s->engine.sweeper.placement.plan, DC_BLOCKS));
  CHECK(dc_fields_read(&view, s->problem.mesh.domain.count, keep_chunk, &o, &error));
  const double *readings[] = {NULL, s->engine.monitors.history, fluxes.power};
  for (int part = 1; part < 3; part++)
    if (o.count[part] && readings[part])
      o.values[part] =
          memcpy(NUMBERS(o.count[part]), readings[part], o.count[part] * sizeof(double));
  return o;
}

outcome simulate(recipe r, int steps) {
  dualcell_simulation *simulation = create(r);
  CHECK_OK(dualcell_step(simulation, steps, &last_error));
  outcome o = outcome_of(simulation);
  dualcell_free(simulation);
  return o;
}

void check_against_reference(recipe r, int steps, const char *name) {
  const char **precision = r.sets;
  while (*precision)
    precision++;
  set_context("reference, %s", name);
  r.backend = &dc_reference_backend;
  outcome expected = simulate(r, steps);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++)
    for (int single = 0; single < 2; single++) {
      set_context("%s, %s, %s", (*backend)->name, name, single ? "single" : "double");
      r.backend = *backend;
      *precision = single ? "precision=single" : NULL;
      CHECK_NEAR(difference(simulate(r, steps), expected), 0, single ? 2e-5 : 1e-12);
    }
}

double difference(outcome a, outcome b) {
  double worst = 0;
  for (int part = 0; part < 3; part++) {
    CHECK(a.count[part] == b.count[part]);
    double largest = 0, gap = 0;
    for (size_t k = 0; k < a.count[part]; k++) {
      if (!isfinite(a.values[part][k] - b.values[part][k])) return NAN;
      largest = fmax(largest, fabs(b.values[part][k]));
      gap = fmax(gap, fabs(a.values[part][k] - b.values[part][k]));
    }
    CHECK(largest > 0 || a.count[part] == 0);
    if (gap > 0) worst = fmax(worst, gap / largest);
  }
  return worst;
}

const char *busy_case(dc_physics_kind physics, int degree, const char *precision) {
  const dc_physics *p = &dc_all_physics[physics];
  const char *const *c = p->components;
  return TEXT("physics: %s\ndegree: %d\nprecision: %s\n"
              "materials: {east: {%s: 2.5, %s: 1.25}}\n"
              "boundaries: {left: pml, top: pml, right: %s, bottom: %s}\n"
              "pml: {thickness: 0.7, layers: 2}\n"
              "initial: {%s: 'sin(3*x + y)', %s: 'cos(x - 2*y)', %s: 'x*y + 1'}\n"
              "sources:\n"
              "  - {field: %s, point: [0.31, 0.42], signal: '0.01*cos(9*t)'}\n"
              "  - {field: %s, curve: middle, profile: '1 + y', signal: 'sin(5*t + 1)'}\n"
              "  - {field: %s, region: east, profile: 'x', signal: 'exp(-t)'}\n"
              "  - {field: %s, curve: left, signal: '1 - t'}\n"
              "probes: {inside: [0.81, 0.33], edge: [0.5, 0.47], corner: [1, 0]}\n"
              "fluxes: {across: {curve: middle, direction: +x, frequencies: [0.2, 0.5]},\n"
              "         out: {curve: top, direction: outward, frequencies: [0.3]}}\n",
              dc_physics_names[physics], degree, precision,
              physics == DC_ACOUSTIC ? "density" : "epsilon",
              physics == DC_ACOUSTIC ? "speed" : "mu", p->boundaries[0], p->boundaries[1], c[0],
              c[1], c[2], c[0], c[1], c[2], c[0]);
}
