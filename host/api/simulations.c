// The public functions on simulations.
#include "guard.h"
#include "output/output.h"
#include "solve/measure.h"

#include <stdlib.h>
#include <string.h>

dualcell_status dc_create_with(dc_overrides overrides, const dualcell_case *description,
                               const dualcell_options *options, dualcell_simulation **result,
                               dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (!DC_GIVEN(&g, description) || !DC_GIVEN(&g, result)) return dc_leave(&g, false, error);
  dc_description whole = {&description->root, description->functions, description->elements,
                          overrides};
  *result = calloc(1, sizeof **result);
  bool ok = *result && dc_simulation_create(&whole, options ? options : &(dualcell_options){0},
                                            *result, &g.error);
  if (!ok) {
    dualcell_free(*result);
    *result = NULL;
  }
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_create(const dualcell_case *description, const dualcell_options *options,
                                dualcell_simulation **result, dualcell_error *error) {
  return dc_create_with((dc_overrides){0}, description, options, result, error);
}

void dualcell_free(dualcell_simulation *simulation) {
  if (simulation) dc_simulation_free(simulation);
  free(simulation);
}

dualcell_info dualcell_get_info(const dualcell_simulation *s) {
  return s ? (dualcell_info){s->mesh.domain.inner_count,
                             s->scalar_dofs,
                             s->vector_dofs,
                             s->dt_max,
                             s->dt,
                             s->step,
                             s->steps}
           : (dualcell_info){0};
}

static bool enter_usable(dc_guard *g, const dualcell_simulation *simulation) {
  dc_enter(g);
  if (!simulation) return dc_refuse(&g->error, "the simulation is null");
  return !simulation->broken ||
         dc_fail(&g->error,
                 "an earlier call left this simulation's fields unusable: create another");
}

dualcell_status dualcell_step(dualcell_simulation *simulation, int64_t count,
                              dualcell_error *error) {
  dc_guard g;
  bool ok = enter_usable(&g, simulation) &&
            ((count >= 0 && count < INT64_MAX / 4) ||
             dc_refuse(&g.error, "%lld is not a possible number of steps", (long long)count));
  return dc_leave(&g,
                  ok && dc_advance(simulation, simulation->step + count, simulation->step + count,
                                   (dc_errand){0}, &g.error),
                  error);
}

dualcell_status dualcell_sample(dualcell_simulation *simulation, size_t count, const double *points,
                                double *values, dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_usable(&g, simulation) && DC_GIVEN(&g, points) && DC_GIVEN(&g, values) &&
                      dc_measure_points(simulation, count, points, values, &g.error),
                  error);
}

dualcell_status dualcell_probe(dualcell_simulation *simulation, const char *name, double *values,
                               dualcell_error *error) {
  dc_guard g;
  if (!enter_usable(&g, simulation) || !DC_GIVEN(&g, name) || !DC_GIVEN(&g, values))
    return dc_leave(&g, false, error);
  const dc_case *c = &simulation->c;
  int probe = dc_find_name(name, c->probes, c->probe_count, sizeof *c->probes);
  for (int64_t step = 0; probe >= 0 && dc_is_root(simulation) && step <= simulation->step; step++)
    memcpy(values + 3 * step, simulation->history + 3 * (step * c->probe_count + probe),
           3 * sizeof *values);
  return dc_leave(&g, probe >= 0 || dc_refuse(&g.error, "the case has no probe '%s'", name), error);
}

dualcell_status dualcell_energy(dualcell_simulation *simulation, double *energy,
                                dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_usable(&g, simulation) && DC_GIVEN(&g, energy) &&
                      dc_measure_energy(simulation, energy, &g.error),
                  error);
}

dualcell_status dualcell_flux(dualcell_simulation *simulation, const char *name,
                              dualcell_spectrum *spectrum, dualcell_error *error) {
  dc_guard g;
  if (!enter_usable(&g, simulation) || !DC_GIVEN(&g, name) || !DC_GIVEN(&g, spectrum))
    return dc_leave(&g, false, error);
  const dc_case *c = &simulation->c;
  int k = dc_find_name(name, c->fluxes, c->flux_count, sizeof *c->fluxes);
  if (k < 0) return dc_leave(&g, dc_refuse(&g.error, "the case has no flux '%s'", name), error);
  *spectrum = (dualcell_spectrum){(size_t)c->fluxes[k].count, c->frequencies + c->fluxes[k].first,
                                  simulation->results.power + c->fluxes[k].first};
  return dc_leave(&g, dc_measure_fluxes(simulation, &g.error), error);
}

dualcell_status dualcell_run(dualcell_simulation *simulation, const char *folder,
                             dualcell_start start, dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_usable(&g, simulation) && DC_GIVEN(&g, folder) &&
                      dc_run(simulation, folder, start, &g.error),
                  error);
}

dualcell_status dualcell_bench(dualcell_simulation *simulation, int steps, int repeat,
                               double *dofs_per_second, dualcell_error *error) {
  dc_guard g;
  bool ok = enter_usable(&g, simulation) && dc_bench(simulation, steps, repeat, &g.error);
  if (ok && dofs_per_second) *dofs_per_second = simulation->results.dofs_per_second;
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_eigs(dualcell_simulation *simulation, int count, double near,
                              double *eigenvalues, const char *folder, const char *matrices,
                              dualcell_error *error) {
  dc_guard g;
  bool ok =
      enter_usable(&g, simulation) && dc_eigs(simulation, count, near, folder, matrices, &g.error);
  if (ok && eigenvalues)
    memcpy(eigenvalues, simulation->results.eigenvalues, (size_t)count * sizeof *eigenvalues);
  return dc_leave(&g, ok, error);
}

const char *dualcell_summary(dualcell_simulation *simulation, bool json) {
  if (!simulation) return NULL;
  dc_guard g;
  dc_enter(&g);
  free(simulation->summary);
  simulation->summary = NULL;
  size_t size;
  FILE *out = open_memstream(&simulation->summary, &size);
  if (out && dc_is_root(simulation)) dc_print_summary(simulation, json, out);
  return dc_leave(&g, out && !fclose(out), NULL) == DUALCELL_OK ? simulation->summary : NULL;
}
