#include "reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static int count_names(const char *const *names) {
  int count = 0;
  while (names[count])
    count++;
  return count;
}

typedef struct {
  char text[512];
} name_list;

static name_list list_names(const char *const *names) {
  name_list list = {""};
  for (int k = 0; names[k]; k++) {
    size_t used = strlen(list.text);
    snprintf(list.text + used, sizeof list.text - used, "%s%s", k ? ", " : "", names[k]);
  }
  return list;
}

bool dc_read_keys(dc_reader *r, const dc_node *map, const char *const *keys, int required,
                  const dc_node **values) {
  int count = count_names(keys);
  for (int k = 0; k < count; k++)
    values[k] = NULL;
  if (!map) return true;
  if (map->type != DC_MAP && map->type != DC_NOTHING)
    return dc_refuse_node(map, r->error, "give keys here, as in {%s: ...}; the keys are %s%s",
                          keys[0], list_names(keys).text, dc_typography_hint(map->text));
  for (const dc_node *item = map->items; item && item < map->items + map->count; item++) {
    int k = dc_find_name(item->key, keys, count, sizeof *keys);
    int guess = k < 0 ? dc_nearest_name(item->key, keys) : -1;
    if (guess >= 0)
      return dc_refuse_node(item, r->error,
                            "unknown key%s: did you mean '%s'? The keys here are %s",
                            dc_typography_hint(item->key), keys[guess], list_names(keys).text);
    if (k < 0)
      return dc_refuse_node(item, r->error, "unknown key%s. The keys here are %s",
                            dc_typography_hint(item->key), list_names(keys).text);
    if (values[k])
      return dc_refuse_node(item, r->error,
                            "repeated key, first given as '%s' on line %d: keep one of them",
                            values[k]->key, values[k]->line);
    values[k] = item;
  }
  for (int k = 0; k < required; k++)
    if (!values[k])
      return dc_refuse_node(map, r->error, "the key '%s' is missing: add it", keys[k]);
  return true;
}

bool dc_read_count(dc_reader *r, const dc_node *node, dc_node_type type, int limit, int *count) {
  *count = 0;
  if (!node || node->type == DC_NOTHING) return true;
  if (node->type != type)
    return dc_refuse_node(node, r->error, "give %s here",
                          type == DC_MAP ? "names with values, as in {name: ...},"
                                         : "a list, as in [a, b],");
  if (node->count > limit)
    return dc_refuse_node(node, r->error, "%d entries are more than the limit of %d", node->count,
                          limit);
  *count = node->count;
  return true;
}

const dc_node *dc_item_of(const dc_node *map, const char *key) {
  for (int k = 0; map && map->type == DC_MAP && k < map->count; k++)
    if (dc_same_name(map->items[k].key, key)) return &map->items[k];
  return NULL;
}

bool dc_read_choice(dc_reader *r, const dc_node *node, const char *const *choices, int *choice) {
  if (!node) return true;
  int found = dc_find_name(node->text, choices, count_names(choices), sizeof *choices);
  if (found < 0)
    return dc_refuse_node(node, r->error, "'%.80s' is not possible here%s: choose from %s",
                          node->text, dc_typography_hint(node->text), list_names(choices).text);
  *choice = found;
  return true;
}

bool dc_read_number(dc_reader *r, const dc_node *node, double *value) {
  return !node || dc_number_read(node, &r->scope, value, r->error);
}

bool dc_read_positive(dc_reader *r, const dc_node *node, double *value) {
  if (!node) return true;
  return dc_read_number(r, node, value) &&
         (*value > 0 ||
          dc_refuse_node(node, r->error, "%.9g is not possible: it must be positive", *value));
}

bool dc_read_integer(dc_reader *r, const dc_node *node, int least, int most, int *value) {
  double number = *value;
  if (!node) return true;
  if (!dc_read_number(r, node, &number)) return false;
  if (number != floor(number) || number < least || number > most)
    return dc_refuse_node(node, r->error,
                          "%.9g is not possible: give a whole number from %d to the limit of %d",
                          number, least, most);
  *value = (int)number;
  return true;
}

bool dc_read_point(dc_reader *r, const dc_node *node, double point[2]) {
  if (node->type != DC_LIST || node->count != 2)
    return dc_refuse_node(
        node, r->error,
        "a point is two numbers, [x, y], written with decimal points and not decimal commas");
  return dc_read_number(r, &node->items[0], &point[0]) &&
         dc_read_number(r, &node->items[1], &point[1]);
}

bool dc_read_formula(dc_reader *r, const dc_node *node, int variables, dc_formula *formula) {
  if (r->c->model.z.place && (variables & DC_IN_SPACE)) variables |= DC_IN_HEIGHT;
  return !node || dc_formula_read(node, &r->scope, variables, r->pool, formula, r->error);
}

static bool copy_name(dc_reader *r, const dc_node *node, const char *text, dc_name *name) {
  if (!*text) return dc_refuse_node(node, r->error, "give a name here");
  *name = (dc_name){dc_pool_print(r->pool, "%s", text), dc_node_place(node, r->pool)};
  return dc_pool_ok(r->pool, r->error);
}

bool dc_read_name(dc_reader *r, const dc_node *node, dc_name *name) {
  return copy_name(r, node, node->text, name);
}

bool dc_read_key(dc_reader *r, const dc_node *node, dc_name *name) {
  return copy_name(r, node, node->key, name);
}

bool dc_read_switch(dc_reader *r, const dc_node *node, bool *value) {
  int choice = !*value;
  if (!dc_read_choice(r, node, DC_NAMES("true", "false", "yes", "no"), &choice)) return false;
  *value = choice % 2 == 0;
  return true;
}

bool dc_find_default(dc_reader *r, const dc_node *item, const dc_name *earlier, bool *is_default) {
  *is_default = dc_same_name(item->key, "default");
  return !*is_default || !earlier->name ||
         dc_refuse_node(item, r->error, "repeated key: keep one 'default'");
}

bool dc_read_nonnegative(dc_reader *r, const dc_node *node, double *value) {
  return !node ||
         (dc_read_number(r, node, value) &&
          (*value >= 0 || dc_refuse_node(node, r->error,
                                         "%.9g is not possible: give 0 or more. A negative value "
                                         "would be a gain, which cannot be modelled",
                                         *value)));
}

void dc_name_components(const dc_reader *r, int parts, const char *names[DC_MAX_COMPONENTS + 1]) {
  const dc_physics *physics = r->c->model.physics;
  for (int k = 0; k <= DC_MAX_COMPONENTS; k++)
    names[k] = k < parts * physics->component_count ? physics->components[k] : NULL;
}

bool dc_add_site(dc_reader *r, dc_site site) {
  dc_demands *d = &r->c->model.demands;
  if (!DC_GROW(r->pool, d->sites, d->site_count)) return dc_pool_ok(r->pool, r->error);
  d->sites[d->site_count++] = site;
  return true;
}
