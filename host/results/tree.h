// Results as a tree of named values: plain arrays, numbers and texts, in maps and lists. The JSON,
// the summary for a person and the public dualcell_value are all made from it.
#ifndef DC_TREE_H
#define DC_TREE_H

#include "pool.h"

#include <stdint.h>

typedef enum { DC_A_MAP, DC_A_LIST, DC_A_TEXT, DC_AN_INTEGER, DC_NUMBERS } dc_value_type;

// Where a value shows. Its items show only where it does.
enum {
  DC_IN_JSON = 1,
  DC_FOR_PEOPLE = 2,
  DC_FOR_PROGRAMS = 4,
  DC_EVERYWHERE = 7,
  DC_NOT_FOR_PEOPLE = DC_IN_JSON | DC_FOR_PROGRAMS
};

enum { DC_MAX_RANK = 3 };

typedef struct dualcell_value {
  const char *name; // null in a list
  dc_value_type type;
  unsigned audience;
  const char *text;
  double number;         // of an integer, and of numbers of rank 0
  const double *numbers; // row by row
  int rank;
  size_t shape[DC_MAX_RANK];
  size_t count; // of items, or of numbers
  struct dualcell_value **items;
} dc_value;

// Names, texts and arrays are borrowed. If the memory runs out, values are lost and the pool says
// so: build the tree, and then ask once.
typedef struct {
  dc_pool pool;
  dc_value root, lost;
} dc_tree;

// Frees what the tree had, and leaves an empty map.
void dc_tree_clear(dc_tree *tree);

// Each adds a value to a map or list, for every audience, and gives it.
dc_value *dc_add_map(dc_tree *tree, dc_value *parent, const char *name);
dc_value *dc_add_list(dc_tree *tree, dc_value *parent, const char *name);
dc_value *dc_add_text(dc_tree *tree, dc_value *parent, const char *name, const char *text);
dc_value *dc_add_integer(dc_tree *tree, dc_value *parent, const char *name, int64_t integer);
dc_value *dc_add_number(dc_tree *tree, dc_value *parent, const char *name, double number);
dc_value *dc_add_array(dc_tree *tree, dc_value *parent, const char *name, const double *numbers,
                       int rank, const size_t *shape);
dc_value *dc_add_numbers(dc_tree *tree, dc_value *parent, const char *name, const double *numbers,
                         int64_t count);

// An array of 2 × 2, which is a copy.
dc_value *dc_add_two_points(dc_tree *tree, dc_value *parent, const char *name,
                            const double first[2], const double second[2]);

// With all its items, names, texts and numbers.
void dc_add_copy(dc_tree *tree, dc_value *parent, const dc_value *value);

// A map's item of this name for any of this audience, or null. `map` may be null.
const dc_value *dc_value_find(const dc_value *map, const char *name, unsigned audience);

// The numbers of a map's item for programs, which it has.
const double *dc_numbers_in(const dc_value *map, const char *name);

// Takes out every value that is not for this audience.
void dc_value_prune(dc_value *value, unsigned audience);

#endif
