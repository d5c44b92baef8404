// What the readers of a case's sections share. A null node is a key that was not given: the
// functions that take one then leave their result alone.
#ifndef DC_READER_H
#define DC_READER_H

#include "case.h"
#include "instrument_keys.h"

// What a case is read from.
typedef struct {
  const dc_node *root;
  const dc_scope *functions;
  bool has_mesh;
  const dc_instrument_keys *const *instruments;
} dc_case_document;

typedef struct dc_reader {
  dc_case *c;
  dc_scope scope;
  dc_pool *pool;
  dc_error *error;
  const dc_case_document *document;
  int instrument; // that is being read
  struct {
    const char *name; // null, or the constant that this reading adds the step to
    double step;
  } nudge;
} dc_reader;

// Reads the case again with a constant changed. Gives null on failure.
const dc_case *dc_read_nudged(const dc_reader *r, const char *name, double step);

#define DC_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

// Finds the values of `keys` in a map that may have no others. The first `required` must be there.
bool dc_read_keys(dc_reader *r, const dc_node *map, const char *const *keys, int required,
                  const dc_node **values);

// Null if it is no map, or does not have the key.
const dc_node *dc_item_of(const dc_node *map, const char *key);

// Checks for a map or a list of at most `limit` items, and gives their number.
bool dc_read_count(dc_reader *r, const dc_node *node, dc_node_type type, int limit, int *count);

bool dc_read_choice(dc_reader *r, const dc_node *node, const char *const *choices, int *choice);
bool dc_read_switch(dc_reader *r, const dc_node *node, bool *value);
bool dc_read_number(dc_reader *r, const dc_node *node, double *value);
bool dc_read_positive(dc_reader *r, const dc_node *node, double *value);
bool dc_read_nonnegative(dc_reader *r, const dc_node *node, double *value);
bool dc_read_integer(dc_reader *r, const dc_node *node, int least, int most, int *value);
bool dc_read_point(dc_reader *r, const dc_node *node, double point[2]);
bool dc_read_formula(dc_reader *r, const dc_node *node, int variables, dc_formula *formula);

// Whether an entry is the one called "default", which may stand once.
bool dc_find_default(dc_reader *r, const dc_node *item, const dc_name *earlier, bool *is_default);

// The node's text, or its key.
bool dc_read_name(dc_reader *r, const dc_node *node, dc_name *name);
bool dc_read_key(dc_reader *r, const dc_node *node, dc_name *name);

// Those of the real parts, or of both, up to a null.
void dc_name_components(const dc_reader *r, int parts, const char *names[DC_MAX_COMPONENTS + 1]);

// Tells the mesh of a place where the field is driven or read.
bool dc_add_site(dc_reader *r, dc_site site);

#endif
