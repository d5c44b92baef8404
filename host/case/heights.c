#include "heights.h"

#include "prisms/layout.h"

#include <math.h>

static bool read_two_heights(dc_reader *r, const dc_node *node, const dc_node *low,
                             const dc_node *high, double z[2]) {
  double given[2] = {0, 0};
  if (!dc_read_number(r, low, &given[0]) || !dc_read_number(r, high, &given[1])) return false;
  z[0] = fmin(given[0], given[1]);
  z[1] = fmax(given[0], given[1]);
  return fmax(-z[0], z[1]) < 1e30 ||
         dc_refuse_node(node, r->error, "a height is beyond 1e30: choose other units");
}

static bool read_pair(dc_reader *r, const dc_node *node, double z[2]) {
  if (node->type != DC_LIST || node->count != 2)
    return dc_refuse_node(node, r->error,
                          "give the lowest and the highest z here, as in [0, 0.22]");
  return read_two_heights(r, node, &node->items[0], &node->items[1], z);
}

static bool has_three(const dc_node *box, int corner) {
  return box && box->type == DC_LIST && box->count == 2 && box->items[corner].type == DC_LIST &&
         box->items[corner].count == 3;
}

static bool read_range(dc_reader *r, const dc_node *geometry, const dc_node *mesh) {
  dc_heights *z = &r->c->model.z;
  const dc_node *box = dc_item_of(geometry, "box"),
                *givers[] = {has_three(box, 0) ? box : NULL, dc_item_of(geometry, "z"),
                             dc_item_of(mesh, "z")};
  if (has_three(box, 0) != has_three(box, 1))
    return dc_refuse_node(
        box, r->error, "one corner has three coordinates and the other has not: give both alike");
  for (int k = 0; k < 3; k++) {
    const dc_node *node = givers[k];
    if (!node) continue;
    if (z->place)
      return dc_refuse_node(node, r->error,
                            "the heights of the box are given twice: remove this key");
    z->place = dc_node_place(node, r->pool);
    if (!(k ? read_pair(r, node, z->range)
            : read_two_heights(r, node, &box->items[0].items[2], &box->items[1].items[2],
                               z->range)))
      return false;
    if (z->range[0] == z->range[1])
      return dc_refuse_node(node, r->error,
                            "the box has no height: give two different values of z");
  }
  return dc_pool_ok(r->pool, r->error);
}

static bool needs_heights(dc_reader *r, const dc_node *node) {
  return r->c->model.z.place ||
         dc_refuse_node(node, r->error,
                        "this is for a case in 3D, and the box is flat: give its corners three "
                        "coordinates, as in [[0, 0, 0], [1, 1, 1]], or remove this key");
}

static bool read_layer_keys(dc_reader *r, const dc_node *mesh) {
  dc_heights *z = &r->c->model.z;
  const dc_node *size = dc_item_of(mesh, "z_size"), *degree = dc_item_of(mesh, "z_degree");
  if ((size || degree) && !needs_heights(r, size ? size : degree)) return false;
  if (!dc_read_positive(r, size, &z->size)) return false;
  if (!dc_read_integer(r, degree, 1, DC_MAX_PRISM_DEGREE, &z->degree)) return false;
  return !z->place || size || r->c->model.band.place ||
         dc_refuse(r->error,
                   "%s: the layers' thickness follows from the band: add 'wavelengths' or "
                   "'frequencies', or 'mesh: {z_size: ...}'",
                   z->place);
}

static bool make_solid(dc_reader *r, dc_solid_keys keys) {
  dc_model *model = &r->c->model;
  const dc_physics *physics = dc_solid_physics(model->physics);
  if (!physics)
    return dc_refuse_node(keys.physics, r->error,
                          "the box is 3D, where light has all six components: write 'maxwell'");
  model->physics = physics;
  if (model->degree == 0 || model->degree > DC_MAX_PRISM_DEGREE)
    return dc_refuse_node(keys.degree, r->error, "in 3D, give a degree from 1 to %d",
                          DC_MAX_PRISM_DEGREE);
  if (keys.of_the_plane)
    return dc_refuse_node(keys.of_the_plane, r->error,
                          "this is for a flat drawing, and the box is 3D: remove one of the two");
  for (int k = 0; k < r->scope.count; k++)
    if (dc_same_name(r->scope.symbols[k].name, "z"))
      return dc_refuse(r->error,
                       "%s: in 3D, z is a coordinate: give the constant '%s' another name",
                       model->z.place, r->scope.symbols[k].name);
  return true;
}

bool dc_read_heights(dc_reader *r, dc_solid_keys keys) {
  if (!read_range(r, keys.geometry, keys.mesh)) return false;
  if (r->c->model.z.place && !make_solid(r, keys)) return false;
  return read_layer_keys(r, keys.mesh);
}

bool dc_read_z_range(dc_reader *r, const dc_node *node, double z[2]) {
  z[0] = -INFINITY;
  z[1] = INFINITY;
  return !node || (needs_heights(r, node) && read_pair(r, node, z));
}

static bool check_inside(dc_reader *r, const dc_node *node, double z) {
  const double *range = r->c->model.z.range, slack = 1e-10 * (range[1] - range[0]);
  return (z >= range[0] - slack && z <= range[1] + slack) ||
         dc_refuse_node(node, r->error,
                        "z = %.9g is outside the box, which reaches from %g to %g: move it inside",
                        z, range[0], range[1]);
}

bool dc_cut_layers_at(dc_reader *r, const dc_node *node, double z) {
  dc_heights *heights = &r->c->model.z;
  if (!check_inside(r, node, z)) return false;
  if (DC_GROW(r->pool, heights->cuts, heights->cut_count)) heights->cuts[heights->cut_count++] = z;
  return dc_pool_ok(r->pool, r->error);
}

bool dc_read_z_span(dc_reader *r, const dc_node *node, double z[2]) {
  const double *range = r->c->model.z.range;
  if (!dc_read_z_range(r, node, z)) return false;
  if (!node) return true;
  if (fmax(z[0], range[0]) >= fmin(z[1], range[1]))
    return dc_refuse_node(
        node, r->error,
        "this has no height within the box, which reaches from z = %g to %g: give "
        "two different heights there",
        range[0], range[1]);
  return dc_cut_layers_at(r, node, fmax(z[0], range[0])) &&
         dc_cut_layers_at(r, node, fmin(z[1], range[1]));
}

bool dc_read_plane(dc_reader *r, const dc_node *node, double *z) {
  const dc_node *height;
  if (!needs_heights(r, node)) return false;
  if (dc_item_of(node, "x") || dc_item_of(node, "y"))
    return dc_refuse_node(node, r->error,
                          "a 'plane' is level, as in {z: 0.3}: for an upright one, give a 'line'");
  if (!dc_read_keys(r, node, DC_NAMES("z"), 1, &height) || !dc_read_number(r, height, z))
    return false;
  return dc_cut_layers_at(r, height, *z);
}

bool dc_read_slice(dc_reader *r, const dc_node *node, dc_slice *slice) {
  const dc_node *v[3];
  if (!needs_heights(r, node) || !dc_read_keys(r, node, DC_NAMES("x", "y", "z"), 0, v))
    return false;
  if (!!v[0] + !!v[1] + !!v[2] != 1)
    return dc_refuse_node(node, r->error, "give exactly one of 'x', 'y' and 'z', as in {z: 0.3}");
  *slice = (dc_slice){.axis = v[0] ? 0 : v[1] ? 1 : 2, .place = dc_node_place(node, r->pool)};
  if (!dc_read_number(r, v[slice->axis], &slice->at)) return false;
  return slice->axis < 2 || check_inside(r, node, slice->at);
}

bool dc_read_position(dc_reader *r, const dc_node *node, double point[3]) {
  point[2] = 0;
  if (!r->c->model.z.place) return dc_read_point(r, node, point);
  if (node->type != DC_LIST || node->count != 3)
    return dc_refuse_node(node, r->error,
                          "the box is 3D, so a point has three coordinates: write it as [x, y, z]");
  for (int d = 0; d < 3; d++)
    if (!dc_read_number(r, &node->items[d], &point[d])) return false;
  return check_inside(r, node, point[2]);
}
