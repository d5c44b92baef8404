#include "couplings.h"

#include "bloch.h"

#include <math.h>

// A load on h goes in before the micro-cell's phase does; see prisms/column.h.
void dc_couple_row(dc_coupler *b, dc_patch_coupling c, int row, double weight) {
  row += dc_cell_row(dc_shape_in(b->problem), c.field, c.plane, c.cell % 3);
  if (c.is_load) weight /= dc_plane_weight(b->domain->layers, c.plane);
  if (c.is_load && c.field == DC_SCALAR) c.phase -= dc_cell_phase(b->domain, c.cell);
  dc_couple(b, c.is_load, c.field, (dc_coupling){0, row, c.channel, weight}, c.cell, c.phase);
}

// The load of h is taken from its force.
void dc_couple_on_plane(dc_coupler *b, dc_patch_coupling c, const dc_component_home *home,
                        dc_hit hit) {
  int n = b->basis->n;
  const dc_rule *rule = home->dual ? &b->basis->dual : &b->basis->primal;
  dc_frame frame = dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta);
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], factors[2], scale = hit.share;
  dc_lagrange(rule, hit.xi, along_xi);
  dc_lagrange(rule, hit.eta, along_eta);
  dc_component_factors(home, &frame, factors);
  if (c.is_load) scale *= (c.field == DC_VECTOR ? 1 : -1) * b->problem->physics->source_sign;
  for (int row = 0; row < home->components * n * n; row++) {
    double weight = scale * factors[row / (n * n)] * along_xi[row / n % n] * along_eta[row % n];
    if (weight != 0) dc_couple_row(b, c, row, weight);
  }
}

// What a height, or a range of them, gives each plane of one kind.
typedef struct {
  int plane;
  double z, weight;
} plane_share;

typedef struct {
  int count;
  plane_share items[2 * DC_MAX_PRISM_LINE];
} plane_shares;

static plane_shares shares_at(const dc_layers *layers, bool on_b_planes, double z) {
  const dc_rule *rule = &dc_z_basis_of(layers->degree)->rules[on_b_planes];
  dc_height_place place = dc_place_height(layers, z);
  plane_shares shares = {0};
  for (int side = 0; side < place.count; side++) {
    double values[DC_MAX_LINE];
    dc_lagrange(rule, place.places[side], values);
    for (int k = 0; k < rule->n; k++)
      if (fabs(values[k]) > 1e-9)
        shares.items[shares.count++] =
            (plane_share){dc_plane_of(layers, place.layers[side], 2 * k + on_b_planes), z,
                          values[k] / place.count};
  }
  return shares;
}

// By the rule that lumps the mass.
static plane_shares shares_of_layer(const dc_layers *layers, bool on_b_planes, int layer) {
  plane_shares shares = {.count = layers->degree + !on_b_planes};
  for (int k = 0; k < shares.count; k++) {
    int plane = dc_plane_of(layers, layer, 2 * k + on_b_planes);
    shares.items[k] = (plane_share){plane, dc_plane_height(layers, plane),
                                    dc_weight_in_layer(layers, plane, layer)};
  }
  return shares;
}

void dc_couple_in_column(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                         int32_t channel) {
  dc_component_home home = dc_home_of(b->problem, component);
  plane_shares shares = shares_at(b->domain->layers, home.on_b_planes, hit.z);
  for (const plane_share *s = shares.items; s < shares.items + shares.count; s++) {
    dc_hit own = hit;
    own.share *= s->weight;
    dc_couple_on_plane(b,
                       (dc_patch_coupling){is_load, home.field, s->plane, hit.cell, channel, phase},
                       &home, own);
  }
}

typedef struct {
  dc_coupler *b;
  const dc_source *source;
  dc_component_home home;
  int32_t channel;
  dc_evaluator profile;
  plane_shares shares; // that are being loaded
  bool taps;           // in place of loads
  dc_triangle_tap newest[2];
} loader;

// A tap reads one column.
static int32_t tap_for(loader *l, int32_t triangle) {
  return dc_tap_of_triangle(l->b, l->newest, triangle, DC_TAPS_PER_POINT);
}

// A source that is spread out has the phase exp(i K·x) of the Bloch walls.
static bool load_hits(loader *l, const dc_hit *hits, int count, double measure) {
  dc_coupler *b = l->b;
  dc_frame frame = dc_cell_frame(b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
  const double *x = frame.x;
  for (const plane_share *s = l->shares.items; s < l->shares.items + l->shares.count; s++) {
    double value;
    if (!dc_evaluate_at(&l->profile, (double[]){x[0], x[1], s->z}, 0, &value, b->error))
      return false;
    for (int k = 0; k < count; k++) {
      dc_hit hit = hits[k];
      dc_patch_coupling c = {!l->taps,
                             l->home.field,
                             s->plane,
                             hit.cell,
                             l->taps ? tap_for(l, hit.cell / 3) : l->channel,
                             0};
      hit.share *= measure * value * s->weight;
      if (l->source->support != DC_AT_POINT)
        c.phase =
            b->domain->bloch[0] * x[0] + b->domain->bloch[1] * x[1] + dc_phase_gap(b, hit, hits[0]);
      dc_couple_on_plane(b, c, &l->home, hit);
    }
  }
  return true;
}

static bool load_edge(loader *l, int32_t side) {
  dc_rule rule = dc_gauss_rule(l->b->basis->n + 1);
  for (int k = 0; k < 2 * rule.n; k++) {
    dc_hit hits[2];
    int half = k / rule.n,
        count = dc_edge_point(l->b->domain, side, half, rule.x[k % rule.n], hits);
    dc_frame f = dc_cell_frame(l->b->domain, hits[0].cell, hits[0].xi, hits[0].eta);
    if (!load_hits(l, hits, count,
                   rule.w[k % rule.n] * hypot(f.tangent[half][0], f.tangent[half][1])))
      return false;
  }
  return true;
}

// By the rule that lumps the mass, so each node is loaded by itself.
static bool load_triangle(loader *l, int32_t triangle) {
  const dc_rule *rule = l->home.dual ? &l->b->basis->dual : &l->b->basis->primal;
  int n = rule->n;
  for (int node = 0; node < 3 * n * n; node++) {
    int i = node / n % n, j = node % n;
    dc_hit hit = {.cell = 3 * triangle + node / (n * n),
                  .xi = rule->x[i],
                  .eta = rule->x[j],
                  .share = rule->w[i] * rule->w[j]};
    if (!load_hits(l, &hit, 1, dc_cell_frame(l->b->domain, hit.cell, hit.xi, hit.eta).jacobian))
      return false;
  }
  return true;
}

// In an extruded mesh, a group has the whole height.
static bool fills(const dc_filling *f, const dc_group *group) {
  return !f->is_block && (f->group == 0 || f->group == group->number);
}

static bool load_group(loader *l, const dc_group *group, int layer) {
  const dc_domain *domain = l->b->domain;
  l->shares = shares_of_layer(domain->layers, l->home.on_b_planes, layer);
  for (const int32_t *member = group->members; member < group->members + group->count; member++) {
    if (group->dimension == 1 && !load_edge(l, *member)) return false;
    if (group->dimension == 2 &&
        fills(dc_filling_of(domain->layers, domain->triangles[*member].stack, layer), group) &&
        !load_triangle(l, *member))
      return false;
  }
  return true;
}

static bool load_source(loader *l) {
  dc_coupler *b = l->b;
  const dc_source *source = l->source;
  const dc_layers *layers = b->domain->layers;
  l->shares = shares_at(layers, l->home.on_b_planes, source->point[2]);
  if (source->support == DC_AT_POINT) {
    dc_hit hits[DC_MAX_HITS];
    int count;
    return dc_locate_point(b, source->point, source->group.place, hits, &count) &&
           load_hits(l, hits, count, 1);
  }
  if (source->support == DC_ON_PLANE) {
    for (int32_t t = 0; t < b->domain->inner_count; t++)
      if (!load_triangle(l, t)) return false;
    return true;
  }
  const dc_group *group = dc_mesh_group(b->mesh, &source->group, (int)source->support, b->error);
  if (!group) return false;
  for (int layer = layers->inner[0]; layer < layers->inner[1]; layer++)
    if (dc_layer_is_within(layers, layer, source->z) && !load_group(l, group, layer)) return false;
  return true;
}

bool dc_load_prism_sources(dc_coupler *b) {
  bool ok = true;
  for (int k = 0; ok && k < b->problem->experiment.source_count; k++) {
    const dc_source *source = &b->problem->experiment.sources[k];
    loader l = {
        .b = b, .source = source, .home = dc_home_of(b->problem, source->component), .channel = k};
    dc_evaluator_open(&l.profile, &source->profile);
    ok = load_source(&l);
    dc_evaluator_close(&l.profile);
  }
  return ok;
}

bool dc_tap_prism_source(dc_coupler *b, const dc_source *source) {
  loader l = {.b = b,
              .source = source,
              .home = dc_home_of(b->problem, source->component),
              .taps = true,
              .newest = {{.triangle = -1}, {.triangle = -1}}};
  dc_evaluator_open(&l.profile, &source->profile);
  bool ok = load_source(&l);
  dc_evaluator_close(&l.profile);
  return ok;
}
