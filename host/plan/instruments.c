#include "instruments.h"

#include "edge_taps.h"
#include "orient.h"
#include "plane_wave.h"
#include "ports.h"
#include "sources.h"

static bool tap_probe(dc_coupler *b, const dc_probe *probe, int32_t *tap) {
  dc_hit hits[DC_MAX_HITS];
  int count;
  if (!dc_locate_point(b, probe->point, probe->name.place, hits, &count)) return false;
  for (int k = 0; k < count; k++) {
    for (int component = 0; component < 3; component++)
      dc_couple_point(b, false, component, hits[k], 0, *tap + component);
    if (k + 1 == count || hits[k + 1].cell / 3 != hits[k].cell / 3) *tap += 3;
  }
  return true;
}

static bool tap_flux(dc_coupler *b, const dc_flux *flux) {
  const dc_group *curve = dc_mesh_group(b->mesh, &flux->curve, 1, b->error);
  if (!curve) return false;
  int8_t *signs = DC_NEW(&b->scratch, int8_t, curve->count);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_orient_flux(b->mesh, flux, curve, signs, b->error))
    return false;
  for (b->part = 0; b->part < dc_part_count(b->c); b->part++)
    for (int32_t k = 0; k < curve->count; k++)
      dc_tap_edge(b, curve->members[k], signs[k], true);
  return true;
}

// The centroids of triangles all through the mesh, laid out like a flux's scalar.
static void tap_watch(dc_coupler *b) {
  enum { POINTS = 48 };
  int32_t *tap = &b->result->tap_count;
  for (b->part = 0; b->part < dc_part_count(b->c); b->part++)
    for (int64_t k = 0; k < POINTS; k++, *tap += DC_TAPS_PER_POINT)
      dc_couple_point(
          b, false, 0,
          (dc_hit){3 * (int32_t)((2 * k + 1) * b->domain->inner_count / (2 * POINTS)), 1, 1, 1}, 0,
          *tap + 1);
}

static bool tap_spectrum(dc_coupler *b, int index) {
  const dc_case *c = b->c;
  int gate = index - c->flux_count;
  b->part = 0;
  if (gate < 0) return tap_flux(b, &c->fluxes[index]);
  if (c->time.open_ended && index == c->spectrum_count - 1) {
    tap_watch(b);
    return true;
  }
  return c->port_count ? dc_build_port(b, &c->ports[gate], &b->result->gates[gate])
                       : dc_build_plane_wave(b, gate, &b->result->gates[gate]);
}

static bool build(dc_coupler *b) {
  const dc_case *c = b->c;
  dc_instruments *result = b->result;
  bool ok = dc_load_sources(b);
  for (int k = 0; ok && k < dc_part_count(c) * c->probe_count; k++) {
    b->part = k % dc_part_count(c);
    ok = tap_probe(b, &c->probes[k / dc_part_count(c)], &result->tap_count);
    result->probe_tap[k + 1] = result->tap_count;
  }
  result->flux_tap[0] = result->tap_count;
  for (int k = 0; ok && k < c->spectrum_count; k++) {
    ok = tap_spectrum(b, k);
    result->flux_tap[k + 1] = result->tap_count;
  }
  return ok && dc_pool_ok(&result->coupling_pool, b->error) && dc_pool_ok(b->kept, b->error);
}

bool dc_instruments_build(const dc_problem *problem, const dc_log *log, dc_pool *pool,
                          dc_instruments *instruments, dc_error *error) {
  const dc_case *c = problem->c;
  *instruments =
      (dc_instruments){.probe_tap = DC_NEW(pool, int32_t, dc_part_count(c) * c->probe_count + 1),
                       .flux_tap = DC_NEW(pool, int32_t, c->spectrum_count + 1),
                       .gates = DC_NEW(pool, dc_gate, c->spectrum_count - c->flux_count)};
  dc_coupler b = {.c = c,
                  .mesh = &problem->mesh,
                  .domain = &problem->mesh.domain,
                  .basis = &problem->basis,
                  .log = log,
                  .threads = problem->threads,
                  .result = instruments,
                  .kept = pool,
                  .error = error};
  bool ok = dc_pool_ok(pool, error) && build(&b);
  dc_pool_free(&b.scratch);
  return ok;
}
