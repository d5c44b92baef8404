#include "read.h"

#include "band.h"
#include "boundaries.h"
#include "instruments.h"
#include "materials.h"

#include <math.h>
#include <string.h>

static bool read_constants(dc_reader *r, const dc_node *node, const dc_scope *functions) {
  int count;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_KEYS, &count)) return false;
  r->scope.symbols = DC_NEW(r->pool, dc_symbol, functions->count + count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < functions->count; k++)
    r->scope.symbols[r->scope.count++] = functions->symbols[k];
  for (int k = 0; k < count; k++) {
    const dc_node *item = &node->items[k];
    dc_symbol constant = {.name = item->key};
    if (!dc_name_is_free(item->key))
      return dc_refuse_node(item, r->error,
                            "a constant's name is made of a to z, digits and _, begins with a "
                            "letter, and is not x, y, t or pi");
    if (!dc_read_number(r, item, &constant.value)) return false;
    r->scope.symbols[r->scope.count++] = constant;
  }
  return true;
}

static bool read_mesh(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const dc_node *v[3] = {node};
  dc_name file;
  if (node->type != DC_TEXT && !dc_read_keys(r, node, DC_NAMES("file", "size", "order"), 1, v))
    return false;
  if (!dc_read_name(r, v[0], &file) || !dc_read_positive(r, v[1], &c->mesh.size) ||
      !dc_read_integer(r, v[2], 1, DC_MAX_ORDER, &c->mesh.order))
    return false;
  const char *slash = strrchr(c->source, '/');
  int folder = slash && *file.name != '/' ? (int)(slash + 1 - c->source) : 0;
  c->mesh.path = dc_pool_print(r->pool, "%.*s%s", folder, c->source, file.name);
  c->mesh.place = dc_node_place(node, r->pool);
  return true;
}

static bool read_pml(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const dc_node *v[4];
  c->pml.reflection = 1e-6;
  c->pml.backing = true;
  if (!node) return true;
  c->pml.place = dc_node_place(node, r->pool);
  return dc_read_keys(r, node, DC_NAMES("thickness", "layers", "reflection", "backing"), 1, v) &&
         dc_read_switch(r, v[3], &c->pml.backing) && dc_read_positive(r, v[0], &c->pml.thickness) &&
         dc_read_integer(r, v[1], 1, DC_MAX_LAYERS, &c->pml.layers) &&
         dc_read_positive(r, v[2], &c->pml.reflection) &&
         (c->pml.reflection < 1 || dc_refuse_node(node, r->error, "'reflection' must be below 1"));
}

static bool read_components(dc_reader *r, const dc_node *node, int variables,
                            dc_formula formulas[DC_MAX_COMPONENTS]) {
  const dc_node *v[DC_MAX_COMPONENTS];
  const char *const *names = r->c->physics->components;
  bool ok = dc_read_keys(r, node,
                         r->c->bloch.place ? names : DC_NAMES(names[0], names[1], names[2]), 0, v);
  for (int k = 0; ok && k < dc_component_count(r->c); k++)
    ok = dc_read_formula(r, v[k], variables, &formulas[k]);
  return ok;
}

static bool read_time(dc_reader *r, const dc_node *node) {
  enum { END, STEP, CHECK, SCHEME, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  int scheme = -1;
  c->time.check = true;
  if (!dc_read_keys(r, node, DC_NAMES("end", "step", "check", "scheme"), 0, v) ||
      !dc_read_choice(r, v[SCHEME], DC_NAMES("auto", "plain"), &scheme) ||
      !dc_read_positive(r, v[END], &c->time.end) || !dc_read_switch(r, v[CHECK], &c->time.check))
    return false;
  c->time.scheme = (dc_scheme)(DC_AUTO_SCHEME + scheme);
  c->time.place = node ? dc_node_place(v[STEP] ? v[STEP] : node, r->pool) : c->source;
  return (v[STEP] && dc_same_name(v[STEP]->text, "auto")) ||
         dc_read_positive(r, v[STEP], &c->time.step);
}

static bool read_times(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_SNAPSHOTS, &c->output.time_count)) return false;
  c->output.times = DC_NEW(r->pool, double, c->output.time_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < c->output.time_count; k++) {
    if (!dc_read_number(r, &node->items[k], &c->output.times[k])) return false;
    if (c->output.times[k] < 0)
      return dc_refuse_node(&node->items[k], r->error, "a time cannot be negative");
  }
  return true;
}

static bool read_formats(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  int count, format = 0;
  c->output.vtu = c->output.png = !node;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_KEYS, &count)) return false;
  for (int k = 0; node && k < count; k++) {
    if (!dc_read_choice(r, &node->items[k], DC_NAMES("vtu", "png"), &format)) return false;
    *(format ? &c->output.png : &c->output.vtu) = true;
  }
  return true;
}

static bool read_output(dc_reader *r, const dc_node *node) {
  enum { EVERY, TIMES, FORMATS, CHECKPOINT, COMPACT, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node, DC_NAMES("every", "times", "formats", "checkpoint", "compact"), 0,
                    v) ||
      !dc_read_switch(r, v[COMPACT], &c->output.compact) ||
      !dc_read_positive(r, v[EVERY], &c->output.every) || !read_times(r, v[TIMES]) ||
      !read_formats(r, v[FORMATS]) || !dc_read_positive(r, v[CHECKPOINT], &c->output.checkpoint))
    return false;
  if (v[EVERY] && c->time.end / c->output.every > DC_MAX_SNAPSHOTS)
    return dc_refuse_node(v[EVERY], r->error,
                          "this makes %.3g snapshots, and the limit is %d: raise it",
                          c->time.end / c->output.every, DC_MAX_SNAPSHOTS);
  return true;
}

bool dc_case_read(const dc_node *root, const dc_scope *functions, bool has_mesh, dc_pool *pool,
                  dc_case *c, dc_error *error) {
  enum {
    PHYSICS,
    DEGREE,
    MESH,
    PRECISION,
    CONSTANTS,
    MATERIALS,
    BOUNDARIES,
    PML,
    INITIAL,
    EXACT,
    SOURCES,
    TIME,
    PROBES,
    FLUXES,
    RESONANCES,
    OUTPUT,
    BLOCH,
    BANDS,
    FREQUENCIES,
    WAVELENGTHS,
    KEYS
  };
  static const char *const keys[] = {
      "physics",    "degree",  "mesh",  "precision", "constants",   "materials",   "boundaries",
      "pml",        "initial", "exact", "sources",   "time",        "probes",      "fluxes",
      "resonances", "output",  "bloch", "bands",     "frequencies", "wavelengths", NULL};
  const dc_node *v[KEYS];
  dc_reader reader = {.c = c, .pool = pool, .error = error}, *r = &reader;
  int physics = 0, single = 0;
  *c = (dc_case){.source = dc_pool_print(pool, "%s", root->source), .rules = DC_RULES};
  if (!dc_pool_ok(pool, error) || !dc_read_keys(r, root, keys, has_mesh ? MESH : MESH + 1, v) ||
      !read_constants(r, v[CONSTANTS], functions) ||
      !dc_read_choice(r, v[PHYSICS], dc_physics_names, &physics) ||
      !dc_read_choice(r, v[PRECISION], DC_NAMES("double", "single"), &single))
    return false;
  c->physics = &dc_all_physics[physics];
  c->precision = single ? DC_SINGLE : DC_DOUBLE;
  return dc_read_integer(r, v[DEGREE], 0, DC_MAX_DEGREE, &c->degree) &&
         (has_mesh || read_mesh(r, v[MESH])) && dc_read_band(r, v[FREQUENCIES], v[WAVELENGTHS]) &&
         dc_read_materials(r, v[MATERIALS]) && read_pml(r, v[PML]) &&
         dc_read_boundaries(r, v[BOUNDARIES]) && dc_read_bloch(r, v[BLOCH]) &&
         dc_read_bands(r, v[BANDS]) && read_components(r, v[INITIAL], DC_IN_SPACE, c->initial) &&
         read_components(r, v[EXACT], DC_IN_SPACE | DC_IN_TIME, c->exact) &&
         dc_read_sources(r, v[SOURCES]) && read_time(r, v[TIME]) && dc_read_probes(r, v[PROBES]) &&
         dc_read_fluxes(r, v[FLUXES]) && dc_read_resonances(r, v[RESONANCES]) &&
         read_output(r, v[OUTPUT]) && dc_pool_ok(pool, error);
}
