#include "read.h"

#include "band.h"
#include "boundaries.h"
#include "eigenproblems.h"
#include "geometry.h"
#include "instruments.h"
#include "materials.h"
#include "schedule.h"
#include "waves.h"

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

// Names are checked and values printed, so the script holds none of the user's text.
static bool read_definitions(dc_reader *r, const dc_node *node) {
  enum { MOST = 200, LONGEST_NAME = 100 };
  int count;
  if (!dc_read_count(r, node, DC_MAP, MOST, &count)) return false;
  for (int k = 0; node && k < count && r->pool->refused == 0; k++) {
    const dc_node *item = &node->items[k];
    double value;
    if (!dc_is_identifier(item->key) || strlen(item->key) > LONGEST_NAME)
      return dc_refuse_node(
          item, r->error,
          "give the name of a DefineConstant, which is made of letters, digits and _");
    if (!dc_read_number(r, item, &value)) return false;
    r->c->mesh.definitions = dc_pool_print(r->pool, "%s%s = %.17g;\n",
                                           k ? r->c->mesh.definitions : "", item->key, value);
  }
  return dc_pool_ok(r->pool, r->error);
}

static bool read_mesh(dc_reader *r, const dc_node *root, const dc_node *node) {
  enum { PATH, SIZE, ORDER, DEFINE, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS] = {node};
  dc_name file;
  if (!node && !c->geometry.place)
    return dc_refuse_node(root, r->error,
                          "the key 'mesh' is missing: add it, or a 'geometry' of shapes");
  if ((!node || node->type != DC_TEXT) &&
      !dc_read_keys(r, node, DC_NAMES("file", "size", "order", "define"), !c->geometry.place, v))
    return false;
  if (!dc_read_positive(r, v[SIZE], &c->mesh.size) ||
      !dc_read_integer(r, v[ORDER], 1, DC_MAX_ORDER, &c->mesh.order) ||
      !read_definitions(r, v[DEFINE]))
    return false;
  if (c->geometry.place) {
    c->mesh.path = "geometry";
    c->mesh.place = c->source;
    if (v[PATH] || v[DEFINE])
      return dc_refuse_node(node, r->error,
                            "'geometry' takes the place of a mesh file: keep one of them. Beside "
                            "it, 'mesh' has only 'size' and 'order'");
    return c->mesh.size > 0 || c->band.place ||
           dc_refuse(r->error,
                     "%s: the mesh's size follows from the band: add 'wavelengths' or "
                     "'frequencies', or 'mesh: {size: ...}'",
                     c->geometry.place);
  }
  if (!dc_read_name(r, v[PATH], &file)) return false;
  const char *slash = strrchr(c->source, '/');
  int folder = slash && *file.name != '/' ? (int)(slash + 1 - c->source) : 0;
  c->mesh.path = dc_pool_print(r->pool, "%.*s%s", folder, c->source, file.name);
  c->mesh.place = dc_node_place(node, r->pool);
  return true;
}

static bool read_pml(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const dc_node *v[4];

  c->pml.backing = true;
  c->pml.place = node ? dc_node_place(node, r->pool) : c->source;
  return dc_read_keys(r, node, DC_NAMES("thickness", "layers", "reflection", "backing"),
                      !c->band.place, v) &&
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
  GEOMETRY,
  PORTS,
  EXCITE,
  SCATTERING,
  MAPS,
  ACCURACY,
  UNIT,
  MODES,
  REVOLVE,
  SYMMETRY,
  SECTIONS
};

static bool read_settings(dc_reader *r, const dc_node *const *v) {
  dc_case *c = r->c;
  int physics = 0, single = 0;
  dc_name unit = {0};
  if (!dc_read_choice(r, v[PHYSICS], dc_physics_names, &physics) ||
      !dc_read_choice(r, v[PRECISION], DC_NAMES("double", "single"), &single) ||
      !dc_read_integer(r, v[DEGREE], 0, DC_MAX_DEGREE, &c->degree) ||
      !dc_read_positive(r, v[ACCURACY], &c->accuracy) ||
      (v[UNIT] && !dc_read_name(r, v[UNIT], &unit)))
    return false;
  c->physics = &dc_all_physics[physics];
  if (v[PRECISION]) c->precision = single ? DC_SINGLE : DC_DOUBLE;
  c->unit = unit.name;
  if (!dc_read_band(r, v[FREQUENCIES], v[WAVELENGTHS])) return false;

  if (c->accuracy < 1e-8 || c->accuracy > 0.1)
    return dc_refuse_node(v[ACCURACY], r->error, "give a relative error from 1e-8 to 0.1");
  return !v[ACCURACY] || dc_needs_band(r, v[ACCURACY]);
}

static bool read_structure(dc_reader *r, const dc_node *root, const dc_node *const *v,
                           bool has_mesh) {
  if (has_mesh && v[GEOMETRY])
    return dc_refuse_node(v[GEOMETRY], r->error,
                          "the program has given this case a mesh: remove one of the two");
  if (!dc_read_modes(r, v[MODES]) || !dc_read_revolve(r, v[REVOLVE])) return false;
  if (!dc_read_symmetry(r, v[SYMMETRY])) return false;
  return (has_mesh || (dc_read_geometry(r, v[GEOMETRY]) && read_mesh(r, root, v[MESH]))) &&
         dc_read_materials(r, v[MATERIALS]) && read_pml(r, v[PML]) &&
         dc_read_boundaries(r, v[BOUNDARIES], v[SCATTERING] != NULL) &&
         dc_read_bloch(r, v[BLOCH]) && dc_read_bands(r, v[BANDS]);
}

static bool read_experiment(dc_reader *r, const dc_node *const *v) {
  return read_components(r, v[INITIAL], DC_IN_SPACE, r->c->initial) &&
         read_components(r, v[EXACT], DC_IN_SPACE | DC_IN_TIME, r->c->exact) &&
         dc_read_sources(r, v[SOURCES]) && dc_read_probes(r, v[PROBES]) &&
         dc_read_fluxes(r, v[FLUXES]) && dc_read_ports(r, v[PORTS], v[EXCITE]) &&
         dc_read_scattering(r, v[SCATTERING]) && dc_read_maps(r, v[MAPS]) &&
         dc_read_time(r, v[TIME]) && dc_read_resonances(r, v[RESONANCES]) &&
         dc_read_output(r, v[OUTPUT]);
}

bool dc_case_read(const dc_node *root, const dc_scope *functions, bool has_mesh, dc_pool *pool,
                  dc_case *c, dc_error *error) {
  static const char *const keys[SECTIONS + 1] = {
      "physics",     "degree",      "mesh",       "precision", "constants", "materials",
      "boundaries",  "pml",         "initial",    "exact",     "sources",   "time",
      "probes",      "fluxes",      "resonances", "output",    "bloch",     "bands",
      "frequencies", "wavelengths", "geometry",   "ports",     "excite",    "scattering",
      "maps",        "accuracy",    "unit",       "modes",     "revolve",   "symmetry"};
  const dc_node *v[SECTIONS];
  dc_reader reader = {.c = c, .pool = pool, .error = error}, *r = &reader;
  *c = (dc_case){.source = dc_pool_print(pool, "%s", root->source),
                 .degree = DC_ANY_DEGREE,
                 .accuracy = DC_USUAL_ACCURACY};
  return dc_pool_ok(pool, error) && dc_read_keys(r, root, keys, 1, v) &&
         read_constants(r, v[CONSTANTS], functions) && read_settings(r, v) &&
         read_structure(r, root, v, has_mesh) && read_experiment(r, v) && dc_pool_ok(pool, error);
}
