#include "instruments.h"

#include "bloch.h"
#include "orient.h"

#include <math.h>

typedef struct {
  const dc_case *c;
  const dc_mesh *mesh;
  const dc_domain *domain;
  const dc_basis *basis;
  dc_locator locator;
  dc_instruments *result;
  int part; // of complex fields: the one that taps read
  dc_pool *pool, scratch;
  dc_error *error;
} builder;

static void add_coupling(builder *b, dc_couplings *list, dc_coupling coupling) {
  if (coupling.weight != 0 && b->pool->refused == 0 && DC_GROW(b->pool, list->items, list->count))
    list->items[list->count++] = coupling;
}

// The field at `cell` is ahead of the channel by `phase`. Its vector is held without the phase of
// the micro-cell; see bloch.h.
static void couple(builder *b, bool is_load, dc_field field, dc_coupling c, int32_t cell,
                   double phase) {
  dc_couplings *list = is_load ? &b->result->loads[field] : &b->result->taps[field];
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

// Between the two sides of a half-edge, which differ across a periodic wall.
static double phase_gap(const builder *b, dc_hit hit, dc_hit first) {
  return dc_cell_phase(b->domain, hit.cell) - dc_cell_phase(b->domain, first.cell);
}

// Couples a channel to one physical component at a point: every basis function's value there, times
// the hit's share. That is both what a delta source loads and what a probe reads.
static void couple_point(builder *b, bool is_load, int component, dc_hit hit, double phase,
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
    factor[c] = unit[0] * b->c->physics->turn[0][component - 1] +
                unit[1] * b->c->physics->turn[1][component - 1];
  }
  // The scalar's load is taken from C e.
  double scale =
      !is_load ? hit.share : (component ? hit.share : -hit.share) * b->c->physics->source_sign;
  for (int c = 0; c < 2; c++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        int position =
            component || is_load ? dc_vector_node(n, c, k, i, j) : dc_scalar_tap(n, k, i, j);
        double weight = scale * factor[c] * along_xi[i] * along_eta[j];
        if (weight != 0)
          couple(b, is_load, field, (dc_coupling){0, position, channel, weight}, hit.cell, phase);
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

static bool find_point(builder *b, const double point[2], const char *place, dc_hit *hits,
                       int *count) {
  return (b->locator.domain || dc_locator_build(b->domain, &b->scratch, &b->locator, b->error)) &&
         dc_find_point(&b->locator, point, place, hits, count, b->error);
}

// A point of one of an edge's two half-edges, from each side that it has; each side gets an equal
// share.
static int edge_point(const dc_domain *domain, int32_t side, int half, double along,
                      dc_hit hits[2]) {
  int32_t cell = half ? side - side % 3 + dc_next(side % 3) : side,
          other = dc_cell_across(domain, cell, half);
  double xi = half ? 0 : along, eta = half ? along : 0, share = other < 0 ? 1 : 0.5;
  hits[0] = (dc_hit){cell, xi, eta, share};
  hits[1] = (dc_hit){other, eta, xi, share};
  return other < 0 ? 1 : 2;
}

// A source that is spread out has the phase exp(i K·x) of the Bloch walls.
static bool load_hits(builder *b, int source, dc_evaluator *profile, const dc_hit *hits, int count,
                      double measure) {
  dc_frame frame = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
  double value;
  if (!dc_evaluate(profile, frame.x[0], frame.x[1], 0, &value, b->error)) return false;
  for (int k = 0; k < count; k++) {
    dc_hit hit = hits[k];
    hit.share *= measure * value;
    double phase = b->c->sources[source].support == DC_AT_POINT
                       ? 0
                       : b->domain->bloch[0] * frame.x[0] + b->domain->bloch[1] * frame.x[1] +
                             phase_gap(b, hit, hits[0]);
    couple_point(b, true, b->c->sources[source].component, hit, phase, source);
  }
  return true;
}

static bool load_edge(builder *b, int source, dc_evaluator *profile, const dc_rule *rule,
                      int32_t side) {
  for (int half = 0; half < 2; half++)
    for (int p = 0; p < rule->n; p++) {
      dc_hit hits[2];
      int count = edge_point(b->domain, side, half, rule->x[p], hits);
      dc_frame frame = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
      if (!load_hits(b, source, profile, hits, count,
                     rule->w[p] * hypot(frame.tangent[half][0], frame.tangent[half][1])))
        return false;
    }
  return true;
}

// By the rule that lumps the mass, so each node is loaded by itself.
static bool load_triangle(builder *b, int source, dc_evaluator *profile, int32_t triangle) {
  int n = b->basis->n;
  bool vector = b->c->sources[source].component > 0;
  const dc_rule *rule = vector ? &b->basis->dual : &b->basis->primal;
  for (int node = 0; node < 3 * n * n; node++) {
    int i = node / n % n, j = node % n;
    dc_hit hit = {3 * triangle + node / (n * n), rule->x[i], rule->x[j],
                  vector ? b->basis->dual_weight[i][j] : b->basis->primal_weight[i][j]};
    if (!load_hits(b, source, profile, &hit, 1,
                   dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta).jacobian))
      return false;
  }
  return true;
}

static bool load_source(builder *b, int index, dc_evaluator *profile) {
  const dc_source *source = &b->c->sources[index];
  if (source->support == DC_AT_POINT) {
    dc_hit hits[DC_MAX_HITS];
    int count;
    return find_point(b, source->point, source->group.place, hits, &count) &&
           load_hits(b, index, profile, hits, count, 1);
  }
  const dc_group *group = dc_mesh_group(b->mesh, &source->group, (int)source->support, b->error);
  dc_rule rule = dc_gauss_rule(b->basis->n + 2);
  bool ok = group != NULL;
  for (int32_t k = 0; ok && k < group->count; k++)
    ok = source->support == DC_ON_CURVE ? load_edge(b, index, profile, &rule, group->members[k])
                                        : load_triangle(b, index, profile, group->members[k]);
  return ok;
}

static bool tap_probe(builder *b, const dc_probe *probe, int32_t *tap) {
  dc_hit hits[DC_MAX_HITS];
  int count;
  if (!find_point(b, probe->point, probe->name.place, hits, &count)) return false;
  for (int k = 0; k < count; k++) {
    for (int component = 0; component < 3; component++)
      couple_point(b, false, component, hits[k], 0, *tap + component);
    if (k + 1 == count || hits[k + 1].cell / 3 != hits[k].cell / 3) *tap += 3;
  }
  return true;
}

// Power leaves a triangle at the rate h e·t, with t counter-clockwise. Its second half-edge runs
// against t.
static void tap_edge(builder *b, int32_t side, int sign, int32_t *tap) {
  int n = b->basis->n;
  for (int half = 0; half < 2; half++)
    for (int a = 0; a < n; a++, *tap += DC_TAPS_PER_POINT) {
      dc_hit hits[2];
      int count = edge_point(b->domain, side, half, b->basis->primal.x[a], hits);
      int position = dc_vector_node(n, half, hits[0].cell % 3, half ? 0 : a, half ? a : 0);
      couple(b, false, DC_VECTOR,
             (dc_coupling){0, position, *tap, (half ? -sign : sign) * b->basis->dual.w[a]},
             hits[0].cell, 0);
      for (int k = 0; k < count; k++)
        couple_point(b, false, 0, hits[k], phase_gap(b, hits[k], hits[0]), *tap + 1 + k);
    }
}

static bool tap_flux(builder *b, const dc_flux *flux, int32_t *tap) {
  const dc_group *curve = dc_mesh_group(b->mesh, &flux->curve, 1, b->error);
  if (!curve) return false;
  int8_t *signs = DC_NEW(&b->scratch, int8_t, curve->count);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_orient_flux(b->mesh, flux, curve, signs, b->error))
    return false;
  for (b->part = 0; b->part < dc_part_count(b->c); b->part++)
    for (int32_t k = 0; k < curve->count; k++)
      tap_edge(b, curve->members[k], signs[k], tap);
  return true;
}

static bool build(builder *b) {
  const dc_case *c = b->c;
  dc_instruments *result = b->result;
  bool ok = true;
  for (int k = 0; ok && k < c->source_count; k++) {
    dc_evaluator profile;
    dc_evaluator_open(&profile, &c->sources[k].profile);
    ok = load_source(b, k, &profile);
    dc_evaluator_close(&profile);
  }
  int32_t tap = 0;
  for (int k = 0; ok && k < dc_part_count(c) * c->probe_count; k++) {
    b->part = k % dc_part_count(c);
    ok = tap_probe(b, &c->probes[k / dc_part_count(c)], &tap);
    result->probe_tap[k + 1] = tap;
  }
  result->flux_tap[0] = tap;
  for (int k = 0; ok && k < c->flux_count; k++) {
    ok = tap_flux(b, &c->fluxes[k], &tap);
    result->flux_tap[k + 1] = tap;
  }
  result->signal_count = c->source_count;
  result->tap_count = tap;
  return ok && dc_pool_ok(b->pool, b->error);
}

bool dc_instruments_build(const dc_problem *problem, dc_pool *pool, dc_instruments *instruments,
                          dc_error *error) {
  const dc_case *c = problem->c;
  *instruments =
      (dc_instruments){.probe_tap = DC_NEW(pool, int32_t, dc_part_count(c) * c->probe_count + 1),
                       .flux_tap = DC_NEW(pool, int32_t, c->flux_count + 1)};
  builder b = {.c = c,
               .mesh = &problem->mesh,
               .domain = &problem->mesh.domain,
               .basis = &problem->basis,
               .result = instruments,
               .pool = &instruments->coupling_pool,
               .error = error};
  bool ok = dc_pool_ok(pool, error) && build(&b);
  dc_pool_free(&b.scratch);
  return ok;
}
