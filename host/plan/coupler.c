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

// The centroids of triangles all through the mesh, laid out like a curve's scalar. Where the whole
// field is wanted, they stand for it.
static void tap_watch(dc_coupler *b) {
  enum { POINTS = 48 };
  const dc_experiment *x = &b->problem->experiment;
  dc_spectrum watch = {.name = {"maps", b->problem->source},
                       .count = x->whole_field.count,
                       .frequencies = x->whole_field.frequencies};
  if (watch.count == 0) {
    watch.count = 1;
    watch.frequencies = b->wiring->spectra[0].frequencies;
  }
  dc_begin_spectrum(b, watch);
  int32_t *tap = &b->wiring->tap_count;
  for (b->part = 0; b->part < b->problem->parts; b->part++)
    for (int64_t k = 0; k < POINTS; k++, *tap += DC_TAPS_PER_POINT) {
      int32_t triangle = (int32_t)((2 * k + 1) * b->domain->inner_count / (2 * POINTS));
      dc_couple_point(b, false, 0, (dc_hit){3 * triangle, 1, 1, 1}, 0, *tap + 1);
    }
}

bool dc_close_coupler(dc_coupler *b) {
  if (!dc_pool_ok(b->kept, b->error)) return false;
  if (b->problem->time.open_ended) tap_watch(b);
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

double dc_phase_gap(const dc_coupler *b, dc_hit hit, dc_hit first) {
  return dc_cell_phase(b->domain, hit.cell) - dc_cell_phase(b->domain, first.cell);
}

void dc_couple_point(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                     int32_t channel) {
  int n = b->basis->n, k = hit.cell % 3;
  dc_field field = component ? DC_VECTOR : DC_SCALAR;
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], factor[2] = {1, 0};
  dc_lagrange(component ? &b->basis->dual : &b->basis->primal, hit.xi, along_xi);
  dc_lagrange(component ? &b->basis->dual : &b->basis->primal, hit.eta, along_eta);
  dc_frame frame = dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta);
  for (int c = 0; component && c < 2; c++) {
    double unit[2];
    dc_frame_push(&frame, (double[]){c == 0, c == 1}, unit);
    factor[c] = unit[0] * b->problem->physics->turn[0][component - 1] +
                unit[1] * b->problem->physics->turn[1][component - 1];
  }
  // The scalar's load is taken from C e.
  double scale = !is_load ? hit.share
                          : (component ? hit.share : -hit.share) * b->problem->physics->source_sign;
  for (int c = 0; c < 2; c++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        int position =
            component || is_load ? dc_vector_node(n, c, k, i, j) : dc_scalar_tap(n, k, i, j);
        double weight = scale * factor[c] * along_xi[i] * along_eta[j];
        if (weight != 0)
          dc_couple(b, is_load, field, (dc_coupling){0, position, channel, weight}, hit.cell,
                    phase);
      }
}

bool dc_find_point(const dc_locator *locator, const double point[2], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error) {
  *count = dc_locate(locator, point, hits, DC_MAX_HITS);
  for (int k = 0; k < *count; k++)
    if (hits[k].cell / 3 < locator->domain->inner_count) return true;
  dc_box box = dc_inner_box(locator->domain);
  return dc_refuse(error,
                   "%s: the point (%.9g, %.9g) is outside the mesh, which lies within [%g, %g] x "
                   "[%g, %g]: move it inside",
                   place, point[0], point[1], box.low[0], box.high[0], box.low[1], box.high[1]);
}

bool dc_locate_point(dc_coupler *b, const double point[2], const char *place,
                     dc_hit hits[DC_MAX_HITS], int *count) {
  return (b->locator.domain || dc_locator_build(b->domain, &b->scratch, &b->locator, b->error)) &&
         dc_find_point(&b->locator, point, place, hits, count, b->error);
}

int dc_edge_point(const dc_domain *domain, int32_t side, int half, double along, dc_hit hits[2]) {
  int32_t cell = half ? side - side % 3 + dc_next(side % 3) : side,
          other = dc_cell_across(domain, cell, half);
  double xi = half ? 0 : along, eta = half ? along : 0, share = other < 0 ? 1 : 0.5;
  hits[0] = (dc_hit){cell, xi, eta, share};
  hits[1] = (dc_hit){other, eta, xi, share};
  return other < 0 ? 1 : 2;
}

int32_t dc_add_waveform(dc_coupler *b, dc_waveform waveform) {
  dc_wiring *r = b->wiring;
  int32_t count = r->signal_count - b->problem->experiment.source_count;
  if (b->kept->refused != 0 || !DC_GROW(b->kept, r->waveforms, count)) return 0;
  r->waveforms[count] = waveform;
  return r->signal_count++;
}
