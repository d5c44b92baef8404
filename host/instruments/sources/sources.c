#include "sources.h"

#include "arrays.h"
#include "case/band.h"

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

static bool read_source(dc_reader *r, const dc_node *node) {
  enum { FIELD, SIGNAL, POINT, CURVE, LINE, REGION, PROFILE, EXTEND, REPEAT, DELAY, FOCUS, KEYS };
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node,
                    DC_NAMES("field", "signal", "point", "curve", "line", "region", "profile",
                             "extend", "repeat", "delay", "focus"),
                    2, v))
    return false;
  if (!!v[POINT] + !!v[CURVE] + !!v[LINE] + !!v[REGION] != 1)
    return dc_refuse_node(node, r->error,
                          "give a source exactly one of 'point', 'curve', 'line' and 'region'");
  dc_source source = {.support = v[POINT]    ? DC_AT_POINT
                                 : v[REGION] ? DC_IN_REGION
                                             : DC_ON_CURVE,
                      .profile = {.text = "1", .place = ""}};
  if (!dc_read_switch(r, v[EXTEND], &source.extends)) return false;
  if (source.extends && source.support != DC_ON_CURVE)
    return dc_refuse_node(
        v[EXTEND], r->error,
        "only a source on a curve or a line can go on through the layers: remove this key");
  r->c->model.demands.extends |= source.extends;
  if (v[POINT] && !dc_read_key(r, v[POINT], &source.group)) return false;
  if (v[POINT] && !dc_read_point(r, v[POINT], source.point)) return false;
  const dc_node *group = v[REGION] ? v[REGION] : v[CURVE];
  if (group && !dc_read_name(r, group, &source.group)) return false;
  const char *const *names = r->c->model.physics->components;
  if (!dc_read_choice(r, v[FIELD], DC_NAMES(names[0], names[1], names[2]), &source.component))
    return false;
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
    else
      dc_mark_group(scene, &s->group, (int)s->support, DC_SOURCE_MARK, NULL);
}

const dc_instrument dc_source_instrument = {
    .keys = {.names = {"sources"}, .read = read_keys}, .place = place, .mark = mark};
