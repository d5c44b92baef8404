#include "fingerprint.h"

#include "hash.h"
#include "reader.h"

#include <ctype.h>
#include <string.h>

static bool is_among(const char *name, const char *const *names) {
  for (; *names; names++)
    if (dc_same_name(name, *names)) return true;
  return false;
}

// Without its spaces, and in small letters.
static void hash_words(uint64_t *hash, const char *text) {
  for (const unsigned char *c = (const unsigned char *)text; *c; c++)
    if (!isspace(*c)) dc_hash_integer(hash, tolower(*c));
  dc_hash_integer(hash, 0);
}

// A formula has the values of its constants written into it.
static void hash_text(uint64_t *hash, const dc_node *node, const dc_scope *scope) {
  dc_pool pool = {0};
  dc_error ignored;
  dc_formula formula;
  double value;
  if (dc_number_read(node, scope, &value, &ignored))
    dc_hash_rounded(hash, value + 0.0); // the sum turns -0 into 0
  else if (dc_formula_read(node, scope, DC_IN_SPACE | DC_IN_HEIGHT | DC_IN_TIME, &pool, &formula,
                           &ignored))
    hash_words(hash, dc_is_function(formula.function) ? "" : formula.text);
  else
    hash_words(hash, node->text);
  dc_pool_free(&pool);
}

// The order of a map's keys counts only where it is the order of the results. An empty map or list
// is like none, and gives 0.
static uint64_t hash_node(const dc_node *node, const dc_scope *scope, const char *const *left_out) {
  uint64_t hash = 0;
  if (node->type == DC_TEXT) hash_text(&hash, node, scope);
  bool ordered =
      node->type == DC_LIST ||
      (node->key && is_among(node->key, DC_NAMES("probes", "fluxes", "ports", "materials")));
  for (int k = 0; k < node->count; k++) {
    const dc_node *item = &node->items[k];
    if (node->type == DC_MAP && is_among(item->key, left_out)) continue;
    bool has_names = node->type == DC_MAP && dc_same_name(item->key, "gradients"); // not values
    uint64_t own = hash_node(item, has_names ? &(dc_scope){0} : scope, DC_NAMES(NULL));
    if (own == 0) continue;
    if (node->type == DC_MAP) hash_words(&own, item->key);
    if (ordered)
      dc_hash(&hash, &own, 1);
    else
      hash += own;
  }
  return hash;
}

static bool hash_file(uint64_t *hash, const char *path, int depth, dc_error *error);

// The files that a script reads by a plain name. Gmsh says later if one is missing.
static void hash_includes(uint64_t *hash, const char *path, const char *script, int depth) {
  static const char *const commands[] = {"Include", "Merge", "ShapeFromFile"};
  const char *slash = strrchr(path, '/');
  for (size_t k = 0; k < sizeof commands / sizeof *commands; k++)
    for (const char *at = script; (at = strstr(at, commands[k]));) {
      at += strlen(commands[k]);
      at += strspn(at, " \t(");
      if (*at != '"') continue;
      dc_pool pool = {0};
      dc_error ignored;
      int folder = slash && at[1] != '/' ? (int)(slash + 1 - path) : 0;
      const char *file =
          dc_pool_print(&pool, "%.*s%.*s", folder, path, (int)strcspn(at + 1, "\"\n"), at + 1);
      if (file) hash_file(hash, file, depth + 1, &ignored);
      dc_pool_free(&pool);
    }
}

static bool hash_file(uint64_t *hash, const char *path, int depth, dc_error *error) {
  enum { DEEPEST = 3 };
  dc_pool pool = {0};
  dc_bytes text;
  const char *dot = strrchr(path, '.');
  bool ok = dc_read_file(path, "mesh", SIZE_MAX / 4, &pool, &text, error);
  if (ok) dc_hash_bytes(hash, text.data, text.size);
  if (ok && depth < DEEPEST && dot && dc_same_name(dot, ".geo"))
    hash_includes(hash, path, text.data, depth);
  dc_pool_free(&pool);
  return ok;
}

// The mesh's file may have moved, so its keys count as they were read.
static void hash_mesh(uint64_t *hash, dc_bytes elements, const dc_case *c) {
  dc_error ignored; // the mesher has better words for a file that cannot be read
  dc_hash_rounded(hash, c->model.mesh.size);
  dc_hash_integer(hash, c->model.mesh.order);
  hash_words(hash, c->model.mesh.definitions ? c->model.mesh.definitions : "");
  if (c->model.z.place) {
    dc_hash_rounded(hash, c->model.z.range[0]);
    dc_hash_rounded(hash, c->model.z.range[1]);
    dc_hash_rounded(hash, c->model.z.size);
    dc_hash_integer(hash, c->model.z.degree);
  }
  if (elements.data)
    dc_hash_bytes(hash, elements.data, elements.size);
  else if (!c->model.geometry.place)
    hash_file(hash, c->model.mesh.path, 0, &ignored);
}

bool dc_fingerprint_case(const dc_node *root, const dc_scope *functions, dc_bytes elements,
                         const dc_case *c, uint64_t *fingerprint, dc_error *error) {
  const dc_node *constants = &(dc_node){0};
  for (int k = 0; k < root->count; k++)
    if (dc_same_name(root->items[k].key, "constants")) constants = &root->items[k];
  dc_pool pool = {0};
  dc_scope scope = {0, DC_NEW(&pool, dc_symbol, functions->count + constants->count)};
  bool ok = dc_pool_ok(&pool, error);
  for (int k = 0; ok && k < functions->count; k++)
    scope.symbols[scope.count++] = functions->symbols[k];
  for (int k = 0; ok && k < constants->count; k++) {
    dc_symbol constant = {.name = constants->items[k].key};
    ok = dc_number_read(&constants->items[k], &scope, &constant.value, error);
    scope.symbols[scope.count++] = constant;
  }
  if (ok) {
    *fingerprint = hash_node(root, &scope,
                             DC_NAMES("constants", "mesh", "degree", "precision", "time", "output",
                                      "exact", "resonances", "bands", "solver"));
    hash_mesh(fingerprint, elements, c);
  }
  dc_pool_free(&pool);
  return ok;
}
