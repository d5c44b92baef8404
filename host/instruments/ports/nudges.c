#include "nudges.h"

#include "case/reader.h"
#include "keys.h"
#include "mesh/segments.h"
#include "plan/materials.h"
#include "plan/sampler.h"

#include <math.h>
#include <string.h>

enum { MOST_CONSTANTS = 2000, MOST_PAIRS = 10000 };

// What the case has that gradients do not cover, or null.
static const char *unsupported(const dc_model *model, const dc_ports *ports) {
  if (model->revolve.m != 0) return "'revolve' with an m other than 0";
  if (dc_find_boundary(model, DC_PERIODIC_BOUNDARY)) return "periodic walls";
  for (int k = 0; k <= model->material_count; k++)
    if (dc_varies(dc_numbered_material(model, k))) return "a material that varies in space";
  for (int k = 0; k < ports->count; k++)
    if (dc_is_beam(&ports->items[k])) return "a port with a beam";
  return NULL;
}

static bool is_fitted(const dc_material *m) {
  bool fitted = false;
  for (const dc_weight *w = m->weights; w < m->weights + 2; w++)
    fitted |= w->extinction != 0 || w->attenuation.ratio != 0;
  return fitted;
}

static bool has_same_fit(const dc_material *a, const dc_material *b) {
  bool same = true;
  for (const dc_weight *v = a->weights, *w = b->weights; v < a->weights + 2; v++, w++)
    same &= v->index == w->index && v->extinction == w->extinction &&
            v->attenuation.ratio == w->attenuation.ratio &&
            v->attenuation.power == w->attenuation.power &&
            v->attenuation.frequency == w->attenuation.frequency;
  return same;
}

// Its ends may slide along it.
static bool has_moved(const dc_model *a, const dc_model *b, const dc_port *port) {
  const dc_geometry_case *g = &a->geometry;
  int k = dc_find_name(port->curve.name, g->lines, g->line_count, sizeof *g->lines);
  for (int end = 0; k >= 0 && end < 2; end++) {
    const double *from = g->lines[k].ends[end], *to = b->geometry.lines[k].ends[end];
    if ((to[0] - from[0]) * port->into[0] + (to[1] - from[1]) * port->into[1] != 0) return true;
  }
  return false;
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

// What else than shapes and plain materials the constant changes, or null.
static const char *other_change(const dc_model *a, const dc_model *b, const dc_ports *ports,
                                const dc_ports *nudged) {
  for (int f = 0; f < a->band.count; f++)
    if (a->band.ascending[f] != b->band.ascending[f]) return "the band";
  if (a->mesh.definitions && strcmp(a->mesh.definitions, b->mesh.definitions) != 0)
    return "a Gmsh script";
  if (!has_same_walls(a, b)) return "a wall's impedance";
  for (int k = 0; k < ports->count; k++)
    if (ports->items[k].shift != nudged->items[k].shift || has_moved(a, b, &ports->items[k]))
      return "the place of a port";
  for (int k = 0; k <= a->material_count; k++) {
    const dc_material *own = dc_numbered_material(a, k), *other = dc_numbered_material(b, k);
    bool is_plain = !is_fitted(other) && dc_is_uniform(other);
    if (!is_plain && !(dc_equal_materials(own, other) && has_same_fit(own, other)))
      return "a tensor, or a material with an extinction or an attenuation";
  }
  return NULL;
}

// A constant that is 0 is taken for a length.
static bool read_nudge(dc_reader *r, const dc_node *node, dc_port_keys *keys, dc_nudge *nudge) {
  const dc_geometry_case *g = &r->c->model.geometry;
  if (!dc_read_name(r, node, &nudge->name)) return false;
  const char *name = nudge->name.name;
  int k = dc_find_name(name, r->scope.symbols, r->scope.count, sizeof *r->scope.symbols);
  if (k < r->document->functions->count)
    return dc_refuse_node(node, r->error, "there is no constant '%.80s': add it to 'constants'",
                          name);
  if (dc_find_name(name, keys->nudges.items, (int)(nudge - keys->nudges.items), sizeof *nudge) >= 0)
    return dc_refuse_node(node, r->error, "'%.80s' is listed twice: keep one", name);
  name = r->scope.symbols[k].name;
  double extent = g->place ? dc_distance(g->corners[0], g->corners[2]) : 1;
  nudge->step = 1e-7 * fmax(fabs(r->scope.symbols[k].value), 0.01 * extent);
  const void *nudged;
  if (!dc_read_nudged(r, name, nudge->step, &nudge->model, &nudged))
    return dc_refuse_node(node, r->error, "'%.80s' cannot change slightly, since then %s", name,
                          r->error->message);
  const char *other = other_change(keys->nudges.model, nudge->model, &keys->ports, nudged);
  return !other ||
         dc_refuse_node(node, r->error,
                        "'%.80s' changes %s, which has no gradient: use another constant there",
                        name, other);
}

static int excitation_of(dc_reader *r, const dc_ports *ports, int mode) {
  dc_experiment *x = &r->c->experiment;
  for (int k = 0; k < x->excitation_count; k++)
    if (x->excitations[k] == mode) return k;
  x->excitation_names[x->excitation_count] = dc_mode_name(ports, mode, r->pool);
  x->excitations[x->excitation_count] = mode;
  return x->excitation_count++;
}

static int find_mode(dc_reader *r, const dc_ports *ports, const char *name, size_t length) {
  for (int mode = 0; mode < ports->mode_count; mode++) {
    const char *own = dc_mode_name(ports, mode, r->pool);
    if (strlen(own) == length && !strncmp(own, name, length)) return mode;
  }
  return -1;
}

// Without a list, they are all those that the case has asked for.
static bool read_pairs(dc_reader *r, const dc_node *list, const dc_ports *ports, dc_nudges *n) {
  n->pair_count = r->c->experiment.excitation_count * ports->mode_count;
  if (list && !dc_read_count(r, list, DC_LIST, MOST_PAIRS, &n->pair_count)) return false;
  n->pairs = DC_NEW(r->pool, dc_port_pair, n->pair_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; !list && k < n->pair_count; k++)
    n->pairs[k] =
        (dc_port_pair){excitation_of(r, ports, k % ports->mode_count), k / ports->mode_count};
  for (int k = 0; list && k < n->pair_count; k++) {
    const char *text = list->items[k].text, *comma = text ? strchr(text, ',') : NULL;
    int out = comma ? find_mode(r, ports, text, (size_t)(comma - text)) : -1,
        in = comma ? find_mode(r, ports, comma + 1, strlen(comma + 1)) : -1;
    if (out < 0 || in < 0)
      return dc_refuse_node(&list->items[k], r->error,
                            "name an S-parameter by its two ports, in quotes, as in \"out,in\"");
    n->pairs[k].in = excitation_of(r, ports, in);
    n->pairs[k].out = excitation_of(r, ports, out);
    for (int earlier = 0; earlier < k; earlier++)
      if (!strcmp(list->items[earlier].text, text))
        return dc_refuse_node(&list->items[k], r->error, "'%.80s' is listed twice: keep one", text);
  }
  return true;
}

bool dc_read_port_keys(dc_reader *r, const dc_node *const *nodes, void *all) {
  dc_port_keys *keys = all;
  dc_nudges *n = &keys->nudges;
  const dc_node *node = nodes[2], *v[2] = {node};
  if (node && r->c->model.z.place)
    return dc_refuse_node(node, r->error,
                          "a case in three dimensions has no gradients: remove this key");
  if (!dc_read_ports(r, nodes, &keys->ports)) return false;
  if (!node || r->nudge.name) return true;
  if (keys->ports.count == 0)
    return dc_refuse_node(node, r->error,
                          "only S-parameters have gradients: add 'ports', or remove this key");
  if (node->type == DC_MAP && !dc_read_keys(r, node, DC_NAMES("by", "of"), 1, v)) return false;
  if (!dc_read_count(r, v[0], DC_LIST, MOST_CONSTANTS, &n->count)) return false;
  if (n->count == 0) return true;
  const char *lack = unsupported(&r->c->model, &keys->ports);
  if (lack)
    return dc_refuse_node(node, r->error, "a case with %s has no gradients: remove one of the two",
                          lack);
  const void *same;
  n->items = DC_NEW(r->pool, dc_nudge, n->count);
  if (!dc_pool_ok(r->pool, r->error) || !dc_read_nudged(r, "", 0, &n->model, &same)) return false;
  for (int k = 0; k < n->count; k++)
    if (!read_nudge(r, &v[0]->items[k], keys, &n->items[k])) return false;
  return read_pairs(r, v[1], &keys->ports, n);
}
