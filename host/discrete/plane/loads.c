#include "loads.h"

#include "axis.h"
#include "axis_fields.h"

#include <math.h>

typedef struct {
  dc_coupler *b;
  const dc_source *source;
  int32_t channel, integral; // the second is that of the signal's integral, or 0 for none yet
  dc_evaluator profile;
  dc_box box; // of the user's mesh
  bool taps;  // in place of loads
  dc_triangle_tap newest[2];
} loader;

// A tap reads one triangle. A point's are laid out like a curve's vector, so that its strong near
// field is kept apart from the scalars that say when a run may end.
static int32_t tap_for(loader *l, int32_t triangle) {
  return dc_tap_of_triangle(l->b, l->newest, triangle,
                            l->source->support == DC_AT_POINT ? DC_TAPS_PER_POINT : 1);
}

// About an axis, a point's strength is that of its whole ring. A curve stands for a surface, unless
// it lies on the axis.
static bool revolve_measure(const loader *l, int32_t triangle, double y, double *measure) {
  const dc_source *source = l->source;
  const dc_domain *domain = l->b->domain;
  if (source->support == DC_IN_REGION || !dc_is_on_axis(domain, triangle, y)) {
    if (source->support != DC_AT_POINT) *measure *= dc_circumference(domain, y);
    return true;
  }
  return dc_lives_on_axis(domain, source->component) ||
         dc_refuse(
             l->b->error,
             "%s: at m = %d, %s is zero on the axis, so this source would drive nothing: move "
             "it off the axis, where a point is a ring, or drive another component",
             source->group.place, domain->axis.m,
             l->b->problem->physics->components[source->component]);
}

// A source that is spread out has the phase exp(i K·x) of the Bloch walls. In a layer it has the
// profile of the nearest point of the box.
static bool load_hits(loader *l, int32_t channel, const dc_hit *hits, int count, double measure) {
  dc_coupler *b = l->b;
  dc_frame frame = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
  double value, *x = frame.x;
  if (!revolve_measure(l, hits[0].cell / 3, x[1], &measure)) return false;
  for (int d = 0; l->source->extends && d < 2; d++)
    x[d] = fmax(l->box.low[d], fmin(x[d], l->box.high[d]));
  if (!dc_evaluate(&l->profile, x[0], x[1], 0, &value, b->error)) return false;
  for (int k = 0; k < count; k++) {
    dc_hit hit = hits[k];
    hit.share *= measure * value;
    double phase = l->source->support == DC_AT_POINT
                       ? 0
                       : b->domain->bloch[0] * x[0] + b->domain->bloch[1] * x[1] +
                             dc_phase_gap(b, hit, hits[0]);
    dc_couple_point(b, !l->taps, l->source->component, hit, phase,
                    l->taps ? tap_for(l, hit.cell / 3) : channel);
  }
  return true;
}

static bool load_edge(loader *l, int32_t channel, int32_t side, double factor) {
  dc_rule rule = dc_gauss_rule(l->b->basis->n + 2);
  for (int half = 0; half < 2; half++)
    for (int p = 0; p < rule.n; p++) {
      dc_hit hits[2];
      int count = dc_edge_point(l->b->domain, side, half, rule.x[p], hits);
      dc_frame frame = dc_cell_frame(l->b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
      if (!load_hits(l, channel, hits, count,
                     factor * rule.w[p] * hypot(frame.tangent[half][0], frame.tangent[half][1])))
        return false;
    }
  return true;
}

// By the rule that lumps the mass, so each node is loaded by itself.
static bool load_triangle(loader *l, int32_t triangle) {
  const dc_basis *basis = l->b->basis;
  int n = basis->n;
  bool vector = l->source->component > 0;
  const dc_rule *rule = vector ? &basis->dual : &basis->primal;
  for (int node = 0; node < 3 * n * n; node++) {
    int i = node / n % n, j = node % n;
    dc_hit hit = {3 * triangle + node / (n * n), rule->x[i], rule->x[j],
                  vector ? basis->dual_weight[i][j] : basis->primal_weight[i][j], 0};
    if (!load_hits(l, l->channel, &hit, 1,
                   dc_cell_frame(l->b->domain, hit.cell, hit.xi, hit.eta).jacobian))
      return false;
  }
  return true;
}

// An absorbing triangle's side that leaves the vertex of `cell` in this direction and is damped
// along it, or -1. `far` becomes the micro-cell at its other end.
static int32_t side_ahead(const dc_domain *domain, int32_t cell, const double direction[2],
                          int32_t *far) {
  int32_t first = dc_first_of_fan(domain, cell);
  for (cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell)) {
    dc_frame f = dc_cell_frame(domain, cell, 0, 0);
    for (int c = 0; c < 2; c++) {
      const double *t = f.tangent[c];
      if (t[0] * direction[0] + t[1] * direction[1] < (1 - 1e-6) * hypot(t[0], t[1]) ||
          domain->triangles[cell / 3].sigma[fabs(t[1]) > fabs(t[0])] == 0)
        continue;
      *far = cell - cell % 3 + (c ? dc_previous(cell % 3) : dc_next(cell % 3));
      return c ? *far : cell;
    }
  }
  return -1;
}

// A layer stretches the length along the sheet by 1 + σ / s, and the load with it, unless that
// drives the vector along the sheet.
static bool extend_from(loader *l, int32_t side, int end, bool *reached) {
  const dc_domain *domain = l->b->domain;
  int32_t cell = end ? side - side % 3 + dc_next(side % 3) : side;
  dc_frame f = dc_cell_frame(domain, cell, 0, 0);
  double length = hypot(f.tangent[end][0], f.tangent[end][1]);
  const double outwards[2] = {-f.tangent[end][0] / length, -f.tangent[end][1] / length};
  int axis = fabs(outwards[1]) > fabs(outwards[0]), component = l->source->component;
  bool stretched = component == 0 || l->b->problem->physics->turn[axis][component - 1] == 0,
       ok = true;
  while (ok && (side = side_ahead(domain, cell, outwards, &cell)) >= 0) {
    if (axis == 1 && domain->axis.exists && domain->axis.scaled == DC_SCALAR)
      return dc_refuse(l->b->error,
                       "%s: about an axis, light has no plane wave, and its sources cannot go on "
                       "along the radius: remove 'extend'",
                       l->source->group.place);
    if (stretched && !l->integral)
      l->integral = dc_add_waveform(l->b, (dc_waveform){.field = component ? DC_VECTOR : DC_SCALAR,
                                                        .integral_of = l->channel});
    ok = load_edge(l, l->channel, side, 1) &&
         (!stretched || load_edge(l, l->integral, side, domain->triangles[side / 3].sigma[axis]));
    *reached = true;
  }
  return ok;
}

static bool load_source(loader *l) {
  dc_coupler *b = l->b;
  const dc_source *source = l->source;
  if (source->support == DC_AT_POINT) {
    dc_hit hits[DC_MAX_HITS];
    int count;
    return dc_locate_point(b, source->point, source->group.place, hits, &count) &&
           load_hits(l, l->channel, hits, count, 1);
  }
  const dc_group *group = dc_mesh_group(b->mesh, &source->group, (int)source->support, b->error);
  bool ok = group != NULL, reached = false;
  for (int32_t k = 0; ok && k < group->count; k++)
    ok = source->support == DC_ON_CURVE ? load_edge(l, l->channel, group->members[k], 1)
                                        : load_triangle(l, group->members[k]);
  for (int32_t k = 0; ok && source->extends && k < 2 * group->count; k++)
    ok = extend_from(l, group->members[k / 2], k % 2, &reached);
  return ok && (!source->extends || reached ||
                dc_refuse(b->error,
                          "%s: to go on through the layers, the source's curve must meet a pml "
                          "side at a right angle: draw it so, or remove 'extend'",
                          source->group.place));
}

bool dc_load_sources(dc_coupler *b) {
  bool ok = true;

  for (int k = 0; ok && k < b->problem->experiment.source_count; k++) {
    loader l = {.b = b, .source = &b->problem->experiment.sources[k], .channel = k};
    if (l.source->extends) l.box = dc_inner_box(b->domain);
    dc_evaluator_open(&l.profile, &l.source->profile);
    ok = load_source(&l);
    dc_evaluator_close(&l.profile);
  }
  return ok;
}

bool dc_tap_source(dc_coupler *b, const dc_source *source) {
  loader l = {
      .b = b, .source = source, .taps = true, .newest = {{.triangle = -1}, {.triangle = -1}}};
  int32_t first = b->wiring->tap_count;
  dc_evaluator_open(&l.profile, &source->profile);
  bool ok = load_source(&l);
  dc_evaluator_close(&l.profile);
  while ((b->wiring->tap_count - first) % DC_TAPS_PER_POINT)
    b->wiring->tap_count++;
  return ok;
}
