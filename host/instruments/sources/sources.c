#include "sources.h"

#include "arrays.h"
#include "case/band.h"
#include "case/heights.h"

#include <math.h>

enum { MOST_SOURCES = 10000 };

static bool read_signal(dc_reader *r, const dc_node *node, dc_source *source) {
  bool pulse = dc_same_name(node->text, "pulse");
  for (int k = 0; k < r->scope.count; k++)
    pulse &= !dc_same_name(r->scope.symbols[k].name, "pulse");
  if (!pulse) return dc_read_formula(r, node, DC_IN_TIME, &source->signal);
  if (!dc_needs_band(r, node)) return false;
  r->c->experiment.pulsed = source->is_pulse = true;
  source->signal.place = dc_node_place(node, r->pool);
  return dc_pool_ok(r->pool, r->error);
}

// A curve or a region has the height of its middle.
static bool read_position(dc_reader *r, const dc_node *point, const dc_node *plane,
                          const dc_node *z, dc_source *source) {
  const double *range = r->c->model.z.range;
  if (!dc_read_z_span(r, z, source->z)) return false;
  source->point[2] = (fmax(source->z[0], range[0]) + fmin(source->z[1], range[1])) / 2;
  if (!point && !plane) return true;
  if (!dc_read_key(r, point ? point : plane, &source->group)) return false;
  return point ? dc_read_position(r, point, source->point)
               : dc_read_plane(r, plane, &source->point[2]);
}

static bool read_source(dc_reader *r, const dc_node *node) {
  enum {
    FIELD,
    SIGNAL,
    POINT,
    CURVE,
    LINE,
    REGION,
    PROFILE,
    EXTEND,
    REPEAT,
    DELAY,
    FOCUS,
    PLANE,
    Z,
    KEYS
  };
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node,
                    DC_NAMES("field", "signal", "point", "curve", "line", "region", "profile",
                             "extend", "repeat", "delay", "focus", "plane", "z"),
                    2, v))
    return false;
  if (!!v[POINT] + !!v[CURVE] + !!v[LINE] + !!v[REGION] + !!v[PLANE] != 1)
    return dc_refuse_node(node, r->error,
                          "give a source exactly one of 'point', 'curve', 'line'%s and 'region'",
                          r->c->model.z.place ? ", 'plane'" : "");
  if (v[Z] && (v[POINT] || v[PLANE]))
    return dc_refuse_node(v[Z], r->error, "a point or a plane has its own height: remove this key");
  dc_source source = {.support = v[POINT]    ? DC_AT_POINT
                                 : v[PLANE]  ? DC_ON_PLANE
                                 : v[REGION] ? DC_IN_REGION
                                             : DC_ON_CURVE,
                      .profile = {.text = "1", .place = ""}};
  if (!dc_read_switch(r, v[EXTEND], &source.extends)) return false;
  if (source.extends && source.support != DC_ON_CURVE)
    return dc_refuse_node(
        v[EXTEND], r->error,
        "only a source on a curve or a line can go on through the layers: remove this key");
  if (source.extends && r->c->model.z.place)
    return dc_refuse_node(v[EXTEND], r->error,
                          "in 3D no source goes on through the PML: remove this key, or light a "
                          "periodic cell with 'scattering'");
  r->c->model.demands.extends |= source.extends;
  if (!read_position(r, v[POINT], v[PLANE], v[Z], &source)) return false;
  const dc_node *group = v[REGION] ? v[REGION] : v[CURVE];
  if (group && !dc_read_name(r, group, &source.group)) return false;
  const char *names[DC_MAX_COMPONENTS + 1];
  dc_name_components(r, 1, names);
  if (!dc_read_choice(r, v[FIELD], names, &source.component)) return false;
  if (!dc_read_formula(r, v[PROFILE], DC_IN_SPACE, &source.profile)) return false;
  if (!read_signal(r, v[SIGNAL], &source)) return false;
  return dc_add_elements(r, source, (dc_array_keys){v[LINE], v[REPEAT], v[DELAY], v[FOCUS]},
                         MOST_SOURCES);
}

// The solver needs the signals, so they go into the experiment and no keys are kept here.
static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  (void)keys;
  int count;
  if (!dc_read_count(r, nodes[0], DC_LIST, MOST_SOURCES, &count)) return false;
  for (int k = 0; k < count; k++)
    if (!read_source(r, &nodes[0]->items[k])) return false;
  return true;
}

static bool place(dc_mount mount, dc_coupler *b) {
  (void)mount;
  return b->problem->discretisation->couple.sources(b);
}

static void mark(dc_mount mount, dc_scene *scene) {
  (void)mount;
  const dc_experiment *x = &scene->problem->experiment;
  for (const dc_source *s = x->sources; s < x->sources + x->source_count; s++)
    if (s->support == DC_AT_POINT)
      dc_mark_stroke(scene, s->point, s->point, DC_SOURCE_MARK, NULL);
    else if (s->support != DC_ON_PLANE)
      dc_mark_group(scene, &s->group, (int)s->support, DC_SOURCE_MARK, NULL);
}

const dc_instrument dc_source_instrument = {
    .keys = {.names = {"sources"}, .read = read_keys}, .place = place, .mark = mark};
