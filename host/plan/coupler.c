#include "coupler.h"

#include "bloch.h"

#include <math.h>

bool dc_open_coupler(dc_coupler *b, const dc_problem *problem, int excitation, const dc_log *log,
                     dc_pool *pool, dc_wiring *wiring, dc_error *error) {
  const dc_experiment *x = &problem->experiment;
  *wiring = (dc_wiring){.excitation = excitation,
                        .signal_count = x->source_count,
                        .probe_tap = DC_NEW(pool, int32_t, problem->parts * x->probe_count + 1)};
  *b = (dc_coupler){.problem = problem,
                    .mesh = &problem->mesh,
                    .domain = &problem->mesh.domain,
                    .basis = &problem->basis,
                    .log = log,
                    .threads = problem->threads,
                    .wiring = wiring,
                    .kept = pool,
                    .error = error};
  return dc_pool_ok(pool, error);
}

static bool mark_next_tap(dc_coupler *b) {
  dc_wiring *w = b->wiring;
  if (b->kept->refused != 0 || !DC_GROW(b->kept, w->spectrum_tap, w->spectrum_count)) return false;
  w->spectrum_tap[w->spectrum_count] = w->tap_count;
  return true;
}

int dc_begin_spectrum(dc_coupler *b, dc_spectrum spectrum) {
  dc_wiring *w = b->wiring;
  b->part = 0;
  if (!mark_next_tap(b) || !DC_GROW(b->kept, w->spectra, w->spectrum_count)) return 0;
  w->spectra[w->spectrum_count] = spectrum;
  return w->spectrum_count++;
}

bool dc_close_coupler(dc_coupler *b) {
  mark_next_tap(b);
  return dc_pool_ok(&b->wiring->coupling_pool, b->error) && dc_pool_ok(b->kept, b->error);
}

static void add_coupling(dc_coupler *b, dc_couplings *list, dc_coupling coupling) {
  dc_pool *pool = &b->wiring->coupling_pool;
  if (coupling.weight != 0 && pool->refused == 0 && DC_GROW(pool, list->items, list->count))
    list->items[list->count++] = coupling;
}

// The vector is held without the phase of its micro-cell; see bloch.h.
void dc_couple(dc_coupler *b, bool is_load, dc_field field, dc_coupling c, int32_t cell,
               double phase) {
  dc_couplings *list = is_load ? &b->wiring->loads[field] : &b->wiring->taps[field];
  if (!b->domain->is_complex) {
    c.triangle = cell / 3;
    add_coupling(b, list, c);
    return;
  }
  double weights[2] = {b->part ? 0 : c.weight, b->part ? c.weight : 0};
  dc_turn(weights, 1, phase - (field == DC_VECTOR ? dc_cell_phase(b->domain, cell) : 0));
  for (int twin = 0; twin < 2; twin++)
    add_coupling(b, list, (dc_coupling){cell / 3 * 2 + twin, c.position, c.channel, weights[twin]});
}

int32_t dc_tap_of_triangle(dc_coupler *b, dc_triangle_tap newest[2], int32_t triangle, int count) {
  for (int k = 0; k < 2; k++)
    if (newest[k].triangle == triangle) return newest[k].tap;
  newest[1] = newest[0];
  newest[0] = (dc_triangle_tap){triangle, b->wiring->tap_count};
  b->wiring->tap_count += count;
  return newest[0].tap;
}

double dc_phase_gap(const dc_coupler *b, dc_hit hit, dc_hit first) {
  return dc_cell_phase(b->domain, hit.cell) - dc_cell_phase(b->domain, first.cell);
}

bool dc_find_point(const dc_locator *locator, const double point[3], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error) {
  *count = dc_locate(locator, point, hits, DC_MAX_HITS);
  const dc_layers *layers = locator->domain->layers;
  if (layers && !dc_place_height(layers, point[2]).count)
    return dc_refuse(error,
                     "%s: z = %.9g is outside the box, which reaches from %g to %g: move it inside",
                     place, point[2], dc_inner_height(layers, 0), dc_inner_height(layers, 1));
  for (int k = 0; k < *count; k++)
    hits[k].z = point[2];
  for (int k = 0; k < *count; k++)
    if (hits[k].cell / 3 < locator->domain->inner_count) return true;
  dc_box box = dc_inner_box(locator->domain);
  return dc_refuse(error,
                   "%s: the point (%.9g, %.9g) is outside the mesh, which lies within [%g, %g] x "
                   "[%g, %g]: move it inside",
                   place, point[0], point[1], box.low[0], box.high[0], box.low[1], box.high[1]);
}

static bool is_in_a_block(const dc_domain *domain, const dc_hit *hits, int count) {
  dc_height_place place = dc_place_height(domain->layers, hits->z);
  for (int k = 0; k < count * place.count; k++)
    if (!dc_filling_of(domain->layers, domain->triangles[hits[k % count].cell / 3].stack,
                       place.layers[k / count])
             ->is_block)
      return false;
  return true;
}

bool dc_locate_point(dc_coupler *b, const double point[3], const char *place,
                     dc_hit hits[DC_MAX_HITS], int *count) {
  if (!b->locator.domain && !dc_locator_build(b->domain, &b->scratch, &b->locator, b->error))
    return false;
  if (!dc_find_point(&b->locator, point, place, hits, count, b->error)) return false;
  return !b->domain->layers || !is_in_a_block(b->domain, hits, *count) ||
         dc_refuse(b->error, "%s: the point (%.9g, %.9g, %.9g) is inside a block: move it out",
                   place, point[0], point[1], point[2]);
}

int32_t dc_add_waveform(dc_coupler *b, dc_waveform waveform) {
  dc_wiring *r = b->wiring;
  int32_t count = r->signal_count - b->problem->experiment.source_count;
  if (b->kept->refused != 0 || !DC_GROW(b->kept, r->waveforms, count)) return 0;
  r->waveforms[count] = waveform;
  return r->signal_count++;
}
