#include "tree.h"

#include <string.h>

void dc_tree_clear(dc_tree *tree) {
  dc_pool_free(&tree->pool);
  tree->root = (dc_value){.type = DC_A_MAP, .audience = DC_EVERYWHERE};
}

static dc_value *add(dc_tree *tree, dc_value *parent, dc_value value) {
  dc_value *item = tree->pool.refused == 0 ? DC_NEW(&tree->pool, dc_value, 1) : NULL;
  dc_value **items =
      item ? dc_pool_grow(&tree->pool, parent->items, parent->count, sizeof(dc_value *)) : NULL;
  if (!items) return &tree->lost;
  parent->items = items;
  *item = value;
  item->audience = DC_EVERYWHERE;
  if (value.type >= DC_AN_INTEGER && value.rank == 0) item->numbers = &item->number;
  return parent->items[parent->count++] = item;
}

dc_value *dc_add_map(dc_tree *tree, dc_value *parent, const char *name) {
  return add(tree, parent, (dc_value){.name = name, .type = DC_A_MAP});
}

dc_value *dc_add_list(dc_tree *tree, dc_value *parent, const char *name) {
  return add(tree, parent, (dc_value){.name = name, .type = DC_A_LIST});
}

dc_value *dc_add_text(dc_tree *tree, dc_value *parent, const char *name, const char *text) {
  return add(tree, parent, (dc_value){.name = name, .type = DC_A_TEXT, .text = text});
}

dc_value *dc_add_integer(dc_tree *tree, dc_value *parent, const char *name, int64_t integer) {
  return add(
      tree, parent,
      (dc_value){.name = name, .type = DC_AN_INTEGER, .number = (double)integer, .count = 1});
}

dc_value *dc_add_number(dc_tree *tree, dc_value *parent, const char *name, double number) {
  return add(tree, parent,
             (dc_value){.name = name, .type = DC_NUMBERS, .number = number, .count = 1});
}

dc_value *dc_add_array(dc_tree *tree, dc_value *parent, const char *name, const double *numbers,
                       int rank, const size_t *shape) {
  dc_value array = {.name = name, .type = DC_NUMBERS, .numbers = numbers, .rank = rank, .count = 1};
  for (int k = 0; k < rank; k++)
    array.count *= array.shape[k] = shape[k];
  return add(tree, parent, array);
}

dc_value *dc_add_numbers(dc_tree *tree, dc_value *parent, const char *name, const double *numbers,
                         int64_t count) {
  return dc_add_array(tree, parent, name, numbers, 1, &(size_t){(size_t)count});
}

void dc_add_copy(dc_tree *tree, dc_value *parent, const dc_value *value) {
  dc_value copy = *value;
  if (value->name) copy.name = dc_pool_print(&tree->pool, "%s", value->name);
  if (value->text) copy.text = dc_pool_print(&tree->pool, "%s", value->text);
  double *numbers = value->rank ? DC_NEW(&tree->pool, double, value->count) : NULL;
  if (numbers) copy.numbers = memcpy(numbers, value->numbers, value->count * sizeof *numbers);
  if (value->items) copy.count = 0;
  copy.items = NULL;
  dc_value *added = add(tree, parent, copy);
  added->audience = value->audience;
  for (size_t k = 0; value->items && k < value->count; k++)
    dc_add_copy(tree, added, value->items[k]);
}

const dc_value *dc_value_find(const dc_value *map, const char *name, unsigned audience) {
  for (size_t k = 0; map && map->type == DC_A_MAP && k < map->count; k++)
    if ((map->items[k]->audience & audience) && !strcmp(map->items[k]->name, name))
      return map->items[k];
  return NULL;
}

void dc_value_prune(dc_value *value, unsigned audience) {
  if (value->type > DC_A_LIST) return;
  size_t kept = 0;
  for (size_t k = 0; k < value->count; k++)
    if (value->items[k]->audience & audience)
      dc_value_prune(value->items[kept++] = value->items[k], audience);
  value->count = kept;
}

dc_value *dc_add_two_points(dc_tree *tree, dc_value *parent, const char *name,
                            const double first[2], const double second[2]) {
  double *numbers = DC_NEW(&tree->pool, double, 4);
  for (int k = 0; numbers && k < 4; k++)
    numbers[k] = (k < 2 ? first : second)[k % 2];
  return dc_add_array(tree, parent, name, numbers, 2, (size_t[]){2, 2});
}

const double *dc_numbers_in(const dc_value *map, const char *name) {
  return dc_value_find(map, name, DC_FOR_PROGRAMS)->numbers;
}
