#include "eigenproblems.h"

#include "band.h"

bool dc_read_modes(dc_reader *r, const dc_node *node) {
  enum { COUNT, NEAR, BEND, KEYS, USUAL_COUNT = 4, MOST_MODES = 200 };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  c->modes.count = USUAL_COUNT;
  if (!node) return true;
  c->modes.place = dc_node_place(node, r->pool);
  if (!c->model.physics->all_components)
    return dc_refuse_node(node, r->error,
                          "the modes of a cross-section have all six components: write 'physics: "
                          "maxwell'. Those of a guide in the plane come with its port");
  if (!dc_read_keys(r, node, DC_NAMES("count", "near", "bend"), 0, v)) return false;
  if (!dc_read_integer(r, v[COUNT], 1, MOST_MODES, &c->modes.count)) return false;
  if (!dc_read_positive(r, v[NEAR], &c->modes.near)) return false;
  if (!dc_read_positive(r, v[BEND], &c->modes.bend)) return false;
  if (c->modes.near > 1e6 || c->modes.bend > 1e30)
    return dc_refuse_node(node, r->error,
                          "'near' is an index and 'bend' a radius: check their units");
  return dc_needs_band(r, node);
}

bool dc_read_revolve(dc_reader *r, const dc_node *node) {
  enum { HIGHEST_ORDER = 1000000 };
  dc_case *c = r->c;
  const dc_node *m;
  if (!node) return true;
  c->model.revolve.place = dc_node_place(node, r->pool);
  if (!dc_read_keys(r, node, DC_NAMES("m"), 1, &m)) return false;
  if (!dc_read_integer(r, m, -HIGHEST_ORDER, HIGHEST_ORDER, &c->model.revolve.m)) return false;
  if (c->modes.place)
    return dc_refuse_node(node, r->error,
                          "'modes' is for a guide, and this for a resonator: remove one. A guide "
                          "that runs in a circle has 'modes: {bend: RADIUS}'");
  if (c->model.revolve.m && c->model.physics->kind != DC_ACOUSTIC &&
      !c->model.physics->all_components)
    return dc_refuse_node(m, r->error,
                          "unless m is 0, light about an axis has all six components: write "
                          "'physics: maxwell', and use eigs");
  return true;
}

bool dc_read_symmetry(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const char *const *walls = c->model.physics->boundaries;
  const dc_node *v[3];
  if (!node) return true;
  if (!dc_read_keys(r, node, DC_NAMES("x", "y", "z"), 0, v)) return false;
  if (v[2] && !c->model.z.place)
    return dc_refuse_node(
        v[2], r->error,
        "this case has no height, and so no mirror across z: keep only 'x' and 'y'");
  for (int axis = 0; axis < 3; axis++) {
    int pinned = 0;
    if (!v[axis]) continue;
    if (!dc_read_choice(r, v[axis], DC_NAMES(walls[0], walls[1]), &pinned)) return false;
    c->model.symmetry.walls[axis] = pinned ? DC_PINNED_WALL : DC_FREE_WALL;
    c->model.symmetry.place = dc_node_place(node, r->pool);
  }
  if (v[0] && c->modes.bend > 0)
    return dc_refuse_node(v[0], r->error,
                          "a bend has no mirror across its radius, which is x: keep only 'y'");
  if (v[1] && c->model.revolve.place)
    return dc_refuse_node(
        v[1], r->error,
        "a body of revolution has no mirror across its radius, which is y: keep only 'x'");
  return true;
}
