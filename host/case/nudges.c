#include "nudges.h"

#include "reader.h"

#include <math.h>
#include <string.h>

enum { MOST_CONSTANTS = 2000 };

// A step over its constant's scale. In 3D it must stand out of the errors of the ports' modes.
#define FLAT_STEP 1e-7
#define SOLID_STEP 1e-5

bool dc_refuse_nudge(const dc_nudge *nudge, const char *what, dc_error *error) {
  return dc_refuse(error,
                   "%s: '%.80s' changes %s, which has no gradient: use another constant there",
                   nudge->name.place, nudge->name.name, what);
}

bool dc_refuse_nudges(const dc_nudges *nudges, const char *what, dc_error *error) {
  return dc_refuse(error, "%s: a case with %s has no gradients: remove one of the two",
                   nudges->place, what);
}

bool dc_check_nudged_run(const dc_nudges *nudges, dc_error *error) {
  return nudges->count == 0 || nudges->model->demands.launch == DC_GUIDED_WAVE ||
         dc_refuse(
             error,
             "%s: in a run, only S-parameters have gradients: add 'ports', or use eigs or modes",
             nudges->place);
}

static const dc_material *material_of(const dc_model *model, int k) {
  return k < 0 ? &model->default_material : &model->materials[k];
}

static bool has_formulas(const dc_model *model) {
  for (int k = -1; k < model->material_count; k++)
    for (int field = 0; field < 2; field++)
      if (dc_weight_varies(&material_of(model, k)->weights[field])) return true;
  return false;
}

// Whether its weights are numbers that the solvers take as they were given.
static bool is_plain(const dc_material *m) {
  bool plain = true;
  for (const dc_weight *w = m->weights; w < m->weights + 2; w++)
    plain &=
        !w->tensor && w->extinction == 0 && w->attenuation.ratio == 0 && w->published.high == 0;
  return plain;
}

static bool has_same_fit(const dc_material *a, const dc_material *b) {
  bool same = true;
  for (const dc_weight *v = a->weights, *w = b->weights; v < a->weights + 2; v++, w++)
    same &= v->index == w->index && v->axial == w->axial && v->extinction == w->extinction &&
            v->attenuation.ratio == w->attenuation.ratio &&
            v->attenuation.power == w->attenuation.power &&
            v->attenuation.frequency == w->attenuation.frequency;
  return same;
}

static bool has_same_walls(const dc_model *a, const dc_model *b) {
  for (int k = 0; k < a->wall_count; k++)
    if (b->wall_count != a->wall_count || a->walls[k].impedance != b->walls[k].impedance)
      return false;
  for (int k = -1; k < a->boundary_count; k++) {
    const dc_catalogue *own = &(k < 0 ? &a->default_boundary : &a->boundaries[k])->catalogue,
                       *other = &(k < 0 ? &b->default_boundary : &b->boundaries[k])->catalogue;
    for (int row = 0; row < own->count; row++)
      if (own->shares[row] != other->shares[row] ||
          own->frequencies[row] != other->frequencies[row])
        return false;
  }
  return true;
}

static bool has_same_cell(const dc_model *a, const dc_model *b) {
  bool same = true;
  for (int k = 0; k < 8; k++)
    same &= a->geometry.corners[k / 2][k % 2] == b->geometry.corners[k / 2][k % 2];
  return same || !dc_find_boundary(a, DC_PERIODIC_BOUNDARY);
}

// What else than shapes and plain materials the constant changes, or null.
static const char *other_change(const dc_model *a, const dc_model *b) {
  for (int f = 0; f < a->band.count; f++)
    if (a->band.ascending[f] != b->band.ascending[f]) return "the band";
  if (a->mesh.definitions && strcmp(a->mesh.definitions, b->mesh.definitions) != 0)
    return "a Gmsh script";
  if (!has_same_walls(a, b)) return "a wall's impedance";
  if (!has_same_cell(a, b)) return "a periodic cell's size";
  if (a->bloch.vector[0] != b->bloch.vector[0] || a->bloch.vector[1] != b->bloch.vector[1])
    return "the Bloch vector";
  for (int k = -1; k < a->material_count; k++) {
    const dc_material *own = material_of(a, k), *other = material_of(b, k);
    if (!is_plain(other) && !(dc_equal_materials(own, other) && has_same_fit(own, other)))
      return "a tensor, or a material with an extinction or an attenuation";
  }
  return NULL;
}

// A constant that is 0 is taken for a length.
static bool read_nudge(dc_reader *r, const dc_node *node, int index) {
  const dc_nudges *all = &r->c->nudges;
  const dc_geometry_case *g = &r->c->model.geometry;
  dc_nudge *nudge = &all->items[index];
  if (!dc_read_name(r, node, &nudge->name)) return false;
  const char *name = nudge->name.name;
  int k = dc_find_name(name, r->scope.symbols, r->scope.count, sizeof *r->scope.symbols);
  if (k < r->document->functions->count)
    return dc_refuse_node(node, r->error, "there is no constant '%.80s': add it to 'constants'",
                          name);
  if (dc_find_name(name, all->items, index, sizeof *nudge) >= 0)
    return dc_refuse_node(node, r->error, "'%.80s' is listed twice: keep one", name);
  name = r->scope.symbols[k].name;
  double extent =
      g->place ? hypot(g->corners[2][0] - g->corners[0][0], g->corners[2][1] - g->corners[0][1])
               : 1;
  nudge->scale = fmax(fabs(r->scope.symbols[k].value), 0.01 * extent);
  nudge->step = nudge->scale * (r->c->model.z.place ? SOLID_STEP : FLAT_STEP);
  const dc_case *nudged = dc_read_nudged(r, name, nudge->step);
  if (!nudged)
    return dc_refuse_node(node, r->error, "'%.80s' cannot change slightly, since then %s", name,
                          r->error->message);
  nudge->model = &nudged->model;
  nudge->instruments = nudged->instruments;
  const char *other = nudged->modes.bend != r->c->modes.bend
                          ? "the radius of the bend"
                          : other_change(all->model, nudge->model);
  return !other || dc_refuse_nudge(nudge, other, r->error);
}

bool dc_read_nudges(dc_reader *r, const dc_node *node) {
  dc_nudges *n = &r->c->nudges;
  const dc_node *v[2] = {node};
  if (!node || r->nudge.name) return true;
  if (node->type == DC_MAP && !dc_read_keys(r, node, DC_NAMES("by", "of"), 1, v)) return false;
  if (!dc_read_count(r, v[0], DC_LIST, MOST_CONSTANTS, &n->count)) return false;
  if (n->count == 0) return true;
  n->place = dc_node_place(node, r->pool);
  n->items = DC_NEW(r->pool, dc_nudge, n->count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  if (has_formulas(&r->c->model))
    return dc_refuse_nudges(n, "a material that varies in space", r->error);
  const dc_case *same = dc_read_nudged(r, "", 0);
  if (!same) return false;
  if (v[1] && same->model.demands.launch != DC_GUIDED_WAVE)
    return dc_refuse_node(v[1], r->error, "this names S-parameters: add 'ports', or remove it");
  n->model = &same->model;
  for (int k = 0; k < n->count; k++)
    if (!read_nudge(r, &v[0]->items[k], k)) return false;
  return true;
}
