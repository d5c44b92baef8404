// The public functions on cases.
#include "guard.h"
#include "mesh/load.h"

#include <stdlib.h>
#include <string.h>

// From the file at `path`, or else from `yaml`.
static bool make_case(const char *path, const char *yaml, dualcell_case **result, dc_error *error) {
  dualcell_case *c = *result = calloc(1, sizeof *c);
  if (!c) return false;
  const char *source = dc_pool_print(&c->pool, "%s", path ? path : "case");
  dc_bytes text = {dc_pool_print(&c->pool, "%s", path ? "" : yaml), path ? 0 : strlen(yaml)};
  if (dc_pool_ok(&c->pool, error) &&
      (!path || dc_read_file(path, "case file", DC_MAX_CASE_BYTES, &c->pool, &text, error)) &&
      dc_document_parse(text, source, &c->pool, &c->root, error))
    return true;
  dualcell_case_free(c);
  *result = NULL;
  return false;
}

dualcell_status dualcell_case_read(const char *path, dualcell_case **result,
                                   dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(
      &g, DC_GIVEN(&g, path) && DC_GIVEN(&g, result) && make_case(path, NULL, result, &g.error),
      error);
}

dualcell_status dualcell_case_parse(const char *yaml, dualcell_case **result,
                                    dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(
      &g, DC_GIVEN(&g, yaml) && DC_GIVEN(&g, result) && make_case(NULL, yaml, result, &g.error),
      error);
}

dualcell_status dualcell_case_set(dualcell_case *description, const char *assignment,
                                  dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (!DC_GIVEN(&g, description) || !DC_GIVEN(&g, assignment)) return dc_leave(&g, false, error);
  dc_node root = description->root; // a failure leaves the case as it was
  bool ok = dc_document_set(&root, assignment, &description->pool, &g.error);
  if (ok) description->root = root;
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_case_set_mesh(dualcell_case *description, const dualcell_mesh *mesh,
                                       dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(
      &g,
      DC_GIVEN(&g, description) && DC_GIVEN(&g, mesh) &&
          dc_elements_from_arrays(mesh, &description->pool, &description->elements, &g.error),
      error);
}

static bool define(dualcell_case *c, dc_symbol symbol, dc_error *error) {
  if (!dc_name_is_free(symbol.name))
    return dc_refuse(error,
                     "'%s' cannot name a function: use a to z, digits and _, and not x, y, t or pi",
                     symbol.name);
  symbol.name = dc_pool_print(&c->pool, "%s", symbol.name);
  dc_symbol *symbols =
      dc_pool_grow(&c->pool, c->functions.symbols, (size_t)c->functions.count, sizeof symbol);
  if (symbols) c->functions.symbols = symbols;
  if (!dc_pool_ok(&c->pool, error)) return false;
  c->functions.symbols[c->functions.count++] = symbol;
  return true;
}

dualcell_status dualcell_case_define(dualcell_case *description, const char *name,
                                     dualcell_function *function, void *user,
                                     dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(
      &g,
      DC_GIVEN(&g, description) && DC_GIVEN(&g, name) && DC_GIVEN(&g, function) &&
          define(description, (dc_symbol){name, 0, {.flat = function, .user = user}}, &g.error),
      error);
}

dualcell_status dualcell_case_define_3d(dualcell_case *description, const char *name,
                                        dualcell_function_3d *function, void *user,
                                        dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(
      &g,
      DC_GIVEN(&g, description) && DC_GIVEN(&g, name) && DC_GIVEN(&g, function) &&
          define(description, (dc_symbol){name, 0, {.solid = function, .user = user}}, &g.error),
      error);
}

// With aliases, a short file can stand for a tree of any size and depth.
static bool check_extent(const dc_node *node, int depth, int *count, dc_error *error) {
  enum { MOST_VALUES = DC_MAX_CASE_BYTES / 2 };
  if (depth > DC_MAX_NESTING || ++*count > MOST_VALUES)
    return dc_refuse_node(node, error,
                          "with its aliases written out, the case passes the limit of %d values "
                          "or %d levels: use fewer aliases",
                          MOST_VALUES, DC_MAX_NESTING);
  for (int k = 0; k < node->count; k++)
    if (!check_extent(&node->items[k], depth + 1, count, error)) return false;
  return true;
}

static void add_items(dc_tree *tree, dc_value *parent, const dc_node *node) {
  for (int k = 0; k < node->count; k++) {
    const dc_node *item = &node->items[k];
    const char *name = node->type == DC_MAP ? item->key : NULL;
    if (item->type == DC_MAP)
      add_items(tree, dc_add_map(tree, parent, name), item);
    else if (item->type == DC_LIST)
      add_items(tree, dc_add_list(tree, parent, name), item);
    else
      dc_add_text(tree, parent, name, item->text);
  }
}

static bool make_tree(dualcell_case *c, dc_error *error) {
  int count = 0;
  if (!check_extent(&c->root, 0, &count, error)) return false;
  dc_tree_clear(&c->tree);
  add_items(&c->tree, &c->tree.root, &c->root);
  return dc_pool_ok(&c->tree.pool, error);
}

dualcell_status dualcell_case_tree(dualcell_case *description, const dualcell_value **result,
                                   dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (!DC_GIVEN(&g, description) || !DC_GIVEN(&g, result)) return dc_leave(&g, false, error);
  bool ok = make_tree(description, &g.error);
  *result = ok ? &description->tree.root : NULL;
  return dc_leave(&g, ok, error);
}

void dualcell_case_free(dualcell_case *description) {
  if (!description) return;
  dc_tree_clear(&description->tree);
  dc_pool_free(&description->pool);
  free(description);
}
