#include "boundaries.h"

#include "band.h"
#include "units.h"

#include <math.h>

// `impedance` is p / v or E / H. The method's is the scalar over the vector, whose extremes are the
// two lossless walls.
static bool add_wall(dc_reader *r, double impedance, bool relative, int *kind) {
  dc_case *c = r->c;
  dc_wall wall = {.impedance = c->model.physics->kind == DC_MAXWELL_HZ ? 1 / impedance : impedance,
                  .relative = relative};
  if (wall.impedance < 1e-60 || wall.impedance > 1e60) {
    *kind = wall.impedance < 1 ? DC_FREE_WALL : DC_PINNED_WALL;
    return true;
  }
  int k = 0;
  while (k < c->model.wall_count &&
         (c->model.walls[k].impedance != wall.impedance || c->model.walls[k].relative != relative))
    k++;
  *kind = DC_FIRST_IMPEDANCE - k;
  if (k < c->model.wall_count) return true;
  if (!DC_GROW(r->pool, c->model.walls, c->model.wall_count)) return dc_pool_ok(r->pool, r->error);
  c->model.walls[c->model.wall_count++] = wall;
  return true;
}

static bool read_octave(dc_reader *r, const dc_node *item, dc_catalogue *c) {
  const double most = 1.5; // A sample's edges make catalogues list shares above 1.
  dc_node key = *item;
  key.type = DC_TEXT;
  key.text = item->key;
  dc_written_frequency frequency;
  if (!dc_read_frequency(r, &key, &frequency)) return false;
  if (frequency.value <= (c->count ? c->frequencies[c->count - 1] : 0))
    return dc_refuse_node(item, r->error,
                          "the frequencies must be positive, and ascend: sort them");
  c->frequencies[c->count] = frequency.value;
  if (!dc_read_positive(r, item, &c->shares[c->count])) return false;
  return c->shares[c->count++] <= most ||
         dc_refuse_node(item, r->error,
                        "give the share of the power that the wall takes, up to about 1");
}

// Its wall is a surface, which gets its weight once the medium beside it is known.
static bool read_catalogue(dc_reader *r, const dc_node *node, dc_boundary *boundary) {
  enum { MOST_ENTRIES = 40 };
  dc_model *model = &r->c->model;
  int count;
  if (model->physics->kind != DC_ACOUSTIC)
    return dc_refuse_node(node, r->error, "an absorption by octave is for sound: give one number");
  if (model->z.place)
    return dc_refuse_node(node, r->error,
                          "in 3D a wall has one absorption for all frequencies: give one number, "
                          "and run each octave by itself");
  if (!dc_needs_band(r, node) || !dc_read_count(r, node, DC_MAP, MOST_ENTRIES, &count))
    return false;
  if (count == 0)
    return dc_refuse_node(node, r->error, "give shares by frequency, as in {125: 0.1, 250: 0.3}");
  boundary->catalogue =
      (dc_catalogue){0, DC_NEW(r->pool, double, count), DC_NEW(r->pool, double, count)};
  DC_GROW(r->pool, model->walls, model->wall_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  boundary->kind = DC_FIRST_IMPEDANCE - model->wall_count;
  model->walls[model->wall_count++] = (dc_wall){.channel_count = 1};
  for (int k = 0; k < count; k++)
    if (!read_octave(r, &node->items[k], &boundary->catalogue)) return false;
  return true;
}

static bool read_lossy_wall(dc_reader *r, const dc_node *node, dc_boundary *boundary) {
  int *kind = &boundary->kind;
  const dc_node *v[2];
  double value = 0;
  if (!dc_read_keys(r, node, DC_NAMES("impedance", "absorption"), 0, v)) return false;
  if (!v[0] == !v[1])
    return dc_refuse_node(node, r->error,
                          "give a wall exactly one of 'impedance' and 'absorption'");
  if (v[1] && v[1]->type == DC_MAP) return read_catalogue(r, v[1], boundary);
  if (!dc_read_nonnegative(r, v[0] ? v[0] : v[1], &value)) return false;
  if (v[0]) return add_wall(r, value, false, kind);
  if (value > 1)
    return dc_refuse_node(
        v[1], r->error,
        "%.9g is not possible: give the share of the power that the wall takes, from 0 to 1",
        value);
  double echo = sqrt(1 - value);
  return add_wall(r, (1 + echo) / (1 - echo), true, kind);
}

static bool read_boundary(dc_reader *r, const dc_node *node, dc_boundary *boundary) {
  enum { MATCHED = 4 };
  static const int kinds[MATCHED] = {DC_FREE_WALL, DC_PINNED_WALL, DC_OPEN_BOUNDARY,
                                     DC_PERIODIC_BOUNDARY};
  const char *const *walls = r->c->model.physics->boundaries;
  int choice = 0;
  if (!dc_read_key(r, node, &boundary->group)) return false;
  if (node->type == DC_MAP) return read_lossy_wall(r, node, boundary);
  if (!dc_read_choice(r, node, DC_NAMES(walls[0], walls[1], "pml", "periodic", "matched"), &choice))
    return false;
  if (choice == MATCHED) return add_wall(r, 1, true, &boundary->kind);
  boundary->kind = kinds[choice];
  if (boundary->kind == DC_OPEN_BOUNDARY && r->c->model.pml.thickness == 0 &&
      !r->c->model.band.place)
    return dc_refuse_node(
        node, r->error, "a pml boundary needs the layers' thickness: add 'pml: {thickness: ...}'");
  return true;
}

// The two leave the list, as no curve of the mesh has their names. Where the sides are periodic by
// default, they are walls, or open to a plane wave.
static bool settle_floor_and_ceiling(dc_reader *r, bool scatters) {
  dc_model *model = &r->c->model;
  for (int end = 0; end < 2; end++) {
    int *kind = &model->z.ends[end],
        named = dc_find_name(end ? "ceiling" : "floor", model->boundaries, model->boundary_count,
                             sizeof *model->boundaries);
    *kind = model->default_boundary.kind;
    if (*kind == DC_PERIODIC_BOUNDARY)
      *kind = scatters ? DC_OPEN_BOUNDARY : model->physics->default_wall;
    if (named < 0) continue;
    *kind = model->boundaries[named].kind;
    if (*kind == DC_PERIODIC_BOUNDARY)
      return dc_refuse(
          r->error,
          "%s: only the sides can be periodic: turn the device so that it repeats along x or y",
          model->boundaries[named].group.place);
    model->boundaries[named] = model->boundaries[--model->boundary_count];
  }
  return true;
}

bool dc_read_boundaries(dc_reader *r, const dc_node *node, bool scatters) {
  dc_case *c = r->c;
  int count;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_KEYS, &count)) return false;
  c->model.default_boundary =
      (dc_boundary){{NULL, c->model.geometry.place},
                    .kind = c->model.geometry.is_lattice          ? DC_PERIODIC_BOUNDARY
                            : scatters && c->model.geometry.place ? DC_OPEN_BOUNDARY
                                                                  : c->model.physics->default_wall};
  c->model.boundaries = DC_NEW(r->pool, dc_boundary, count);
  bool ok = dc_pool_ok(r->pool, r->error), is_default;
  for (int k = 0; ok && k < count; k++)
    ok = dc_find_default(r, &node->items[k], &c->model.default_boundary.group, &is_default) &&
         read_boundary(r, &node->items[k],
                       is_default ? &c->model.default_boundary
                                  : &c->model.boundaries[c->model.boundary_count++]);
  return ok && (!c->model.z.place || settle_floor_and_ceiling(r, scatters));
}

const dc_boundary *dc_find_boundary(const dc_model *model, int kind) {
  for (int k = 0; k < model->boundary_count; k++)
    if (model->boundaries[k].kind == kind) return &model->boundaries[k];
  return model->default_boundary.kind == kind ? &model->default_boundary : NULL;
}

static bool needs_periods(dc_reader *r, const dc_node *node) {
  return dc_find_boundary(&r->c->model, DC_PERIODIC_BOUNDARY) ||
         dc_refuse_node(node, r->error,
                        "a wave vector needs periodic walls: make a pair of sides 'periodic' under "
                        "'boundaries', or remove this key");
}

bool dc_read_bloch(dc_reader *r, const dc_node *node) {
  if (!node) return true;
  r->c->model.bloch.place = dc_node_place(node, r->pool);
  return dc_read_point(r, node, r->c->model.bloch.vector) && needs_periods(r, node);
}

static bool read_path(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  int corners, steps = c->bands.leg_points - 1;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_WAVE_VECTORS, &corners)) return false;
  if (corners == 0)
    return dc_refuse_node(node, r->error, "give the path's corners, as in [[0, 0], [pi, 0]]");
  c->bands.point_count = (corners - 1) * steps + 1;
  if (c->bands.point_count > DC_MAX_WAVE_VECTORS)
    return dc_refuse_node(node, r->error,
                          "the path has %d wave vectors, and the limit is %d: lower 'points'",
                          c->bands.point_count, DC_MAX_WAVE_VECTORS);
  double(*points)[2] = c->bands.points =
      dc_pool_alloc(r->pool, (size_t)c->bands.point_count, sizeof *points);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < corners; k++)
    if (!dc_read_point(r, &node->items[k], points[k * steps])) return false;
  for (int k = 0; k < c->bands.point_count; k++)
    for (int d = 0, along = k % steps; along && d < 2; d++)
      points[k][d] = points[k - along][d] +
                     (points[k - along + steps][d] - points[k - along][d]) * along / steps;
  return true;
}

bool dc_read_bands(dc_reader *r, const dc_node *node) {
  enum { PATH, POINTS, COUNT, NEAR, LIGHT_LINE, KEYS, MOST_BANDS = 1000 };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  if (!node) return true;
  c->bands.place = dc_node_place(node, r->pool);
  c->bands.leg_points = 16;
  c->bands.count = 8;
  return dc_read_keys(r, node, DC_NAMES("path", "points", "count", "near", "light_line"), 1, v) &&
         dc_read_integer(r, v[POINTS], 2, DC_MAX_WAVE_VECTORS, &c->bands.leg_points) &&
         dc_read_positive(r, v[NEAR], &c->bands.near) &&
         dc_read_positive(r, v[LIGHT_LINE], &c->bands.light_line) &&
         dc_read_integer(r, v[COUNT], 1, MOST_BANDS, &c->bands.count) && read_path(r, v[PATH]) &&
         needs_periods(r, node);
}
