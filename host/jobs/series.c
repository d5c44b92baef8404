#include "series.h"

#include "analysis/spectra.h"

static void add_histories(const dc_simulation *sim, dc_tree *t) {
  const dc_case *c = &sim->c;
  const dc_monitors *m = &sim->engine.monitors;
  int64_t rows = sim->engine.step + 1;
  double *column = DC_NEW(&t->pool, double, rows *(1 + dc_probe_columns(c)));
  if (!column) return;
  dc_value *series = dc_add_map(t, &t->root, "series"), *probe = NULL;
  for (int64_t step = 0; step < rows; step++)
    column[step] = (double)step * m->dt;
  dc_add_numbers(t, series, "t", column, rows);
  dc_value *probes = dc_add_map(t, series, "probes");
  for (int k = 0; k < dc_probe_columns(c); k++) {
    column += rows;
    for (int64_t step = 0; step < rows; step++)
      column[step] = dc_probe_value(m, step, k);
    int components = dc_component_count(c);
    if (k % components == 0) probe = dc_add_map(t, probes, c->probes[k / components].name.name);
    dc_add_numbers(t, probe, c->physics->components[k % components], column, rows);
  }
}

static bool add_spectra(dc_simulation *sim, dc_tree *t, dc_error *error) {
  const dc_case *c = &sim->c;
  const dc_engine *e = &sim->engine;
  dc_spectra table;
  double *power = DC_NEW(&t->pool, double, c->frequency_count);
  if (!dc_pool_ok(&t->pool, error) ||
      !dc_flux_powers(&e->monitors, &sim->problem.basis, power, error) ||
      !dc_tabulate_spectra(&e->signals, e->step, power, &t->pool, &table, error))
    return false;
  dc_value *spectra = dc_add_map(t, &t->root, "spectra"),
           *fluxes = dc_add_map(t, spectra, "fluxes");
  for (int k = 0; k < c->flux_count; k++) {
    const dc_flux *flux = &c->fluxes[k];
    dc_flux_fields fields;
    if (!dc_flux_fields_of(&e->monitors, &sim->problem.basis, k, &t->pool, &fields, error))
      return false;
    const size_t shape[] = {(size_t)fields.points, (size_t)flux->count, 2};
    dc_value *row = dc_add_map(t, fluxes, flux->name.name);
    dc_add_numbers(t, row, "frequency", c->frequencies + flux->first, flux->count);
    dc_add_numbers(t, row, "power", power + flux->first, flux->count);
    dc_add_array(t, row, "scalar", fields.scalar, 3, shape);
    dc_add_array(t, row, "vector", fields.vector, 3, shape);
  }
  dc_add_numbers(t, spectra, "frequency", table.frequencies, table.rows);
  dc_add_array(t, spectra, "sources", table.sources, 3,
               (size_t[]){(size_t)c->source_count, (size_t)table.rows, 2});
  return true;
}

static void add_maps(const dc_simulation *sim, dc_tree *t) {
  dc_box box = dc_inner_box(&sim->problem.mesh.domain);
  dc_value *maps = dc_add_map(t, &t->root, "maps");
  dc_add_numbers(t, maps, "frequency", sim->c.maps.frequencies, sim->c.maps.count);
  dc_add_two_points(t, maps, "box", box.low, box.high);
}

bool dc_report_series(dc_simulation *sim, dc_error *error) {
  if (!dc_is_root(&sim->team)) return true;
  if (sim->c.probe_count) add_histories(sim, &sim->results);
  if (sim->findings.maps) add_maps(sim, &sim->results);
  return (sim->c.flux_count == 0 || add_spectra(sim, &sim->results, error)) &&
         dc_pool_ok(&sim->results.pool, error);
}
