#include "read.h"

#include "band.h"
#include "boundaries.h"
#include "eigenproblems.h"
#include "geometry.h"
#include "heights.h"
#include "materials.h"
#include "nudges.h"
#include "schedule.h"
#include "solver.h"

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
    if (r->nudge.name && !strcmp(item->key, r->nudge.name)) constant.value += r->nudge.step;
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
    r->c->model.mesh.definitions = dc_pool_print(
        r->pool, "%s%s = %.17g;\n", k ? r->c->model.mesh.definitions : "", item->key, value);
  }
  return dc_pool_ok(r->pool, r->error);
}

static bool read_mesh(dc_reader *r, const dc_node *root, const dc_node *node) {
  enum { PATH, SIZE, ORDER, DEFINE, Z, Z_SIZE, Z_DEGREE, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS] = {node};
  dc_name file;
  if (!node && !c->model.geometry.place)
    return dc_refuse_node(root, r->error,
                          "the key 'mesh' is missing: add it, or a 'geometry' of shapes");
  if ((!node || node->type != DC_TEXT) &&
      !dc_read_keys(r, node, DC_NAMES("file", "size", "order", "define", "z", "z_size", "z_degree"),
                    !c->model.geometry.place, v))
    return false;
  if (!dc_read_positive(r, v[SIZE], &c->model.mesh.size) ||
      !dc_read_integer(r, v[ORDER], 1, DC_MAX_ORDER, &c->model.mesh.order) ||
      !read_definitions(r, v[DEFINE]))
    return false;
  if (c->model.geometry.place) {
    c->model.mesh.path = "geometry";
    c->model.mesh.place = c->model.source;
    if (v[PATH] || v[DEFINE])
      return dc_refuse_node(node, r->error,
                            "'geometry' takes the place of a mesh file: keep one of them. Beside "
                            "it, 'mesh' has only sizes, 'order' and 'z_degree'");
    return c->model.mesh.size > 0 || c->model.band.place ||
           dc_refuse(r->error,
                     "%s: the mesh's size follows from the band: add 'wavelengths' or "
                     "'frequencies', or 'mesh: {size: ...}'",
                     c->model.geometry.place);
  }
  if (!dc_read_name(r, v[PATH], &file)) return false;
  const char *slash = strrchr(c->model.source, '/');
  int folder = slash && *file.name != '/' ? (int)(slash + 1 - c->model.source) : 0;
  c->model.mesh.path = dc_pool_print(r->pool, "%.*s%s", folder, c->model.source, file.name);
  c->model.mesh.place = dc_node_place(node, r->pool);
  return true;
}

static bool read_pml(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const dc_node *v[4];

  c->model.pml.backing = true;
  c->model.pml.place = node ? dc_node_place(node, r->pool) : c->model.source;
  return dc_read_keys(r, node, DC_NAMES("thickness", "layers", "reflection", "backing"),
                      !c->model.band.place, v) &&
         dc_read_switch(r, v[3], &c->model.pml.backing) &&
         dc_read_positive(r, v[0], &c->model.pml.thickness) &&
         dc_read_integer(r, v[1], 1, DC_MAX_LAYERS, &c->model.pml.layers) &&
         dc_read_positive(r, v[2], &c->model.pml.reflection) &&
         (c->model.pml.reflection < 1 ||
          dc_refuse_node(node, r->error, "'reflection' must be below 1"));
}

static bool read_components(dc_reader *r, const dc_node *node, int variables,
                            dc_formula formulas[DC_MAX_COMPONENTS]) {
  const dc_node *v[DC_MAX_COMPONENTS];
  const char *names[DC_MAX_COMPONENTS + 1];
  dc_name_components(r, dc_part_count(&r->c->model), names);
  bool ok = dc_read_keys(r, node, names, 0, v);
  for (int k = 0; ok && names[k]; k++)
    ok = dc_read_formula(r, v[k], variables, &formulas[k]);
  return ok;
}

#define OWN_KEYS                                                                                   \
  "physics", "degree", "mesh", "precision", "constants", "materials", "boundaries", "pml",         \
      "initial", "exact", "time", "resonances", "output", "bloch", "bands", "frequencies",         \
      "wavelengths", "geometry", "accuracy", "unit", "modes", "revolve", "symmetry", "solver",     \
      "gradients"

// The instruments' keys follow these.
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
  TIME,
  RESONANCES,
  OUTPUT,
  BLOCH,
  BANDS,
  FREQUENCIES,
  WAVELENGTHS,
  GEOMETRY,
  ACCURACY,
  UNIT,
  MODES,
  REVOLVE,
  SYMMETRY,
  SOLVER,
  GRADIENTS,
  OWN_COUNT,
  MOST_KEYS = OWN_COUNT + DC_MAX_INSTRUMENTS * DC_MOST_KEYS
};

// The values at the top of a case.
typedef struct {
  const dc_node *root, *own[MOST_KEYS];
  const dc_instrument_keys *const *instruments;
  const dc_node *of_instrument[DC_MAX_INSTRUMENTS][DC_MOST_KEYS];
  bool opens_the_box;
} sections;

static bool find_sections(dc_reader *r, sections *s) {
  const char *names[MOST_KEYS + 1] = {OWN_KEYS};
  int count = OWN_COUNT;
  for (int k = 0; s->instruments[k]; k++)
    for (int m = 0; m < DC_MOST_KEYS && s->instruments[k]->names[m]; m++)
      names[count++] = s->instruments[k]->names[m];
  if (!dc_read_keys(r, s->root, names, 1, s->own)) return false;
  count = OWN_COUNT;
  for (int k = 0; s->instruments[k]; k++)
    for (int m = 0; m < DC_MOST_KEYS && s->instruments[k]->names[m]; m++) {
      s->of_instrument[k][m] = s->own[count++];
      s->opens_the_box |= s->of_instrument[k][m] && s->instruments[k]->opens_the_box;
    }
  return true;
}

static bool read_settings(dc_reader *r, const dc_node *const *v) {
  dc_case *c = r->c;
  int physics = 0, single = 0;
  dc_name unit = {0};
  if (!dc_read_choice(r, v[PHYSICS], dc_physics_names, &physics) ||
      !dc_read_choice(r, v[PRECISION], DC_NAMES("double", "single"), &single) ||
      !dc_read_integer(r, v[DEGREE], 0, DC_MAX_DEGREE, &c->model.degree) ||
      !dc_read_positive(r, v[ACCURACY], &c->model.accuracy) ||
      (v[UNIT] && !dc_read_name(r, v[UNIT], &unit)))
    return false;
  c->model.physics = &dc_all_physics[physics];
  if (v[PRECISION]) c->model.precision = single ? DC_SINGLE : DC_DOUBLE;
  c->model.unit = unit.name;
  if (!dc_read_band(r, v[FREQUENCIES], v[WAVELENGTHS])) return false;

  if (c->model.accuracy < 1e-8 || c->model.accuracy > 0.1)
    return dc_refuse_node(v[ACCURACY], r->error, "give a relative error from 1e-8 to 0.1");
  return !v[ACCURACY] || dc_needs_band(r, v[ACCURACY]);
}

static bool read_structure(dc_reader *r, const sections *s, bool has_mesh) {
  const dc_node *const *v = s->own;
  if (has_mesh && v[GEOMETRY])
    return dc_refuse_node(v[GEOMETRY], r->error,
                          "the program has given this case a mesh: remove one of the two");
  dc_solid_keys solid = {v[PHYSICS], v[DEGREE], v[GEOMETRY], v[MESH],
                         v[MODES] ? v[MODES] : v[REVOLVE]};
  if (!dc_read_heights(r, solid)) return false;
  if (!dc_read_modes(r, v[MODES]) || !dc_read_revolve(r, v[REVOLVE])) return false;
  if (!dc_read_symmetry(r, v[SYMMETRY])) return false;
  if (!has_mesh && !dc_read_geometry(r, v[GEOMETRY])) return false;
  if (!has_mesh && !read_mesh(r, s->root, v[MESH])) return false;
  if (!dc_read_materials(r, v[MATERIALS]) || !read_pml(r, v[PML])) return false;
  if (!dc_read_boundaries(r, v[BOUNDARIES], s->opens_the_box)) return false;
  return dc_read_bloch(r, v[BLOCH]) && dc_read_bands(r, v[BANDS]);
}

static bool read_instrument(dc_reader *r, const sections *s, int index) {
  const dc_node *const *nodes = s->of_instrument[index];
  bool given = false;
  for (int m = 0; m < DC_MOST_KEYS; m++)
    given |= nodes[m] && (nodes[m]->type == DC_TEXT || nodes[m]->count || m > 0);
  if (!given && !nodes[0]) return true;
  r->instrument = index;
  void *keys = dc_pool_alloc(r->pool, 1, s->instruments[index]->size);
  if (!dc_pool_ok(r->pool, r->error) || !s->instruments[index]->read(r, nodes, keys)) return false;
  if (given) r->c->instruments[index] = keys; // an empty map or list is like none
  return true;
}

static bool read_experiment(dc_reader *r, const sections *s) {
  const dc_node *const *v = s->own;
  dc_case *c = r->c;
  if (!read_components(r, v[INITIAL], DC_IN_SPACE, c->experiment.initial)) return false;
  if (!read_components(r, v[EXACT], DC_IN_SPACE | DC_IN_TIME, c->exact)) return false;
  c->model.demands.has_initial = dc_any_formula(c->experiment.initial);
  if (!dc_read_nudges(r, v[GRADIENTS])) return false;
  for (int k = 0; s->instruments[k]; k++)
    if (!read_instrument(r, s, k)) return false;
  if (!dc_read_resonances(r, v[RESONANCES]) || !dc_read_time(r, v[TIME])) return false;
  return dc_read_output(r, v[OUTPUT]) && dc_read_solver(r, s->root, v[SOLVER]);
}

static bool read_all(dc_reader *r) {
  const dc_case_document *d = r->document;
  sections s = {.root = d->root, .instruments = d->instruments};
  *r->c = (dc_case){.model = {.source = dc_pool_print(r->pool, "%s", d->root->source),
                              .degree = DC_ANY_DEGREE,
                              .accuracy = DC_USUAL_ACCURACY}};
  if (!dc_pool_ok(r->pool, r->error) || !find_sections(r, &s)) return false;
  if (!read_constants(r, s.own[CONSTANTS], d->functions) || !read_settings(r, s.own)) return false;
  if (!read_structure(r, &s, d->has_mesh) || !read_experiment(r, &s)) return false;
  return dc_pool_ok(r->pool, r->error);
}

bool dc_case_read(const dc_node *root, const dc_scope *functions, bool has_mesh,
                  const dc_instrument_keys *const *instruments, dc_pool *pool, dc_case *c,
                  dc_error *error) {
  dc_case_document document = {root, functions, has_mesh, instruments};
  return read_all(&(dc_reader){.c = c, .pool = pool, .error = error, .document = &document});
}

const dc_case *dc_read_nudged(const dc_reader *r, const char *name, double step) {
  dc_reader again = {.c = DC_NEW(r->pool, dc_case, 1),
                     .pool = r->pool,
                     .error = r->error,
                     .document = r->document,
                     .nudge = {name, step}};
  return dc_pool_ok(r->pool, r->error) && read_all(&again) ? again.c : NULL;
}
