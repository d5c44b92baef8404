// The public functions on results.
#include "guard.h"
#include "results/tree.h"

const dualcell_value *dualcell_value_find(const dualcell_value *map, const char *name) {
  return name ? dc_value_find(map, name, DC_FOR_PROGRAMS) : NULL;
}

size_t dualcell_value_count(const dualcell_value *value) {
  return value ? value->count : 0;
}

const dualcell_value *dualcell_value_item(const dualcell_value *value, size_t index) {
  return value && value->items && index < value->count ? value->items[index] : NULL;
}

const char *dualcell_value_type(const dualcell_value *value) {
  static const char *const names[] = {"map", "list", "text", "integer", "numbers"};
  return value ? names[value->type] : NULL;
}

const char *dualcell_value_name(const dualcell_value *value) {
  return value ? value->name : NULL;
}

const char *dualcell_value_text(const dualcell_value *value) {
  return value ? value->text : NULL;
}

const double *dualcell_value_numbers(const dualcell_value *value) {
  return value ? value->numbers : NULL;
}

int dualcell_value_rank(const dualcell_value *value) {
  return value ? value->rank : 0;
}

size_t dualcell_value_length(const dualcell_value *value, int axis) {
  return value && axis >= 0 && axis < value->rank ? value->shape[axis] : 0;
}
