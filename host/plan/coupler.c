#include "coupler.h"

#include "bloch.h"

#include <math.h>

static void add_coupling(dc_coupler *b, dc_couplings *list, dc_coupling coupling) {
  dc_pool *pool = &b->result->coupling_pool;
  if (coupling.weight != 0 && pool->refused == 0 && DC_GROW(pool, list->items, list->count))
    list->items[list->count++] = coupling;
}

// The vector is held without the phase of its micro-cell; see bloch.h.
void dc_couple(dc_coupler *b, bool is_load, dc_field field, dc_coupling c, int32_t cell,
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

bool dc_list_points(const dc_coupler *b, const int32_t *sides, int32_t count, dc_pool *pool,
                    dc_gate *gate) {
  int n = b->basis->n;
  gate->point_count = 2 * n * count;
  gate->points = DC_NEW(pool, dc_gate_point, gate->point_count);
  if (!dc_pool_ok(pool, b->error)) return false;
  for (int32_t k = 0; k < gate->point_count; k++) {
    int half = k / n % 2, along = k % n;
    dc_hit hits[2];
    dc_edge_point(b->domain, sides[k / (2 * n)], half, b->basis->dual.x[along], hits);
    dc_frame f = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
    double length = hypot(f.tangent[half][0], f.tangent[half][1]), scale = (half ? -1 : 1) / length;
    gate->points[k] = (dc_gate_point){hits[0].cell,
                                      half,
                                      along,
                                      {f.x[0], f.x[1]},
                                      {-scale * f.tangent[half][1], scale * f.tangent[half][0]},
                                      b->basis->dual.w[along] * length};
  }
  return true;
}

int32_t dc_add_drive(dc_coupler *b, dc_drive drive) {
  dc_instruments *r = b->result;
  int32_t count = r->signal_count - b->c->source_count;
  if (b->kept->refused != 0 || !DC_GROW(b->kept, r->drives, count)) return 0;
  r->drives[count] = drive;
  return r->signal_count++;
}
