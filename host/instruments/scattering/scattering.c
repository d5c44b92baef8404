#include "scattering.h"

#include "case/launches.h"
#include "files.h"
#include "results/range.h"

typedef struct {
  const void *wave;
  dc_scattered found;
  double *angles; // in degrees
} state;

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  const dc_model *model = &r->c->model;
  dc_incidence *given = keys;
  const dc_node *node = nodes[0], *v[2];
  given->place = dc_node_place(node, r->pool);
  if (model->revolve.place)
    return dc_refuse_node(
        node, r->error,
        "this and 'revolve' cannot work together: use ports or sources. For sound, "
        "a source on a line across the axis, with 'extend', sends a plane wave");
  given->periodic = dc_find_boundary(model, DC_PERIODIC_BOUNDARY) != NULL;
  if (!dc_claim_launch(r, node, given->periodic ? DC_WAVE_ON_ROW : DC_WAVE_IN_OPEN_BOX))
    return false;
  if (!dc_read_keys(r, node, DC_NAMES("direction", "far_field"), 1, v)) return false;
  if (!dc_read_direction(r, v[0], given->direction)) return false;
  if (!dc_read_angles(r, v[1], 0, &given->angles)) return false;
  if (given->periodic && given->angles)
    return dc_refuse_node(v[1], r->error,
                          "a periodic row has no far field, but only its orders: remove this key");
  if (given->periodic && given->direction[0] != 0 && given->direction[1] != 0)
    return dc_refuse_node(v[0], r->error,
                          "between periodic walls this is the side to go towards: give +x, -x, +y "
                          "or -y, and the tilt as 'bloch'");
  return true;
}

static double complex launched_wave(const void *launcher, int index) {
  return ((const state *)launcher)->found.incident[index];
}

static bool place(dc_mount mount, dc_coupler *b) {
  state *s = mount.state;
  b->wiring->launched_wave = launched_wave;
  b->wiring->launcher = s;
  s->wave = b->problem->discretisation->waves.place(b, mount.keys);
  return s->wave != NULL;
}

static void mark(dc_mount mount, dc_scene *scene) {
  const state *s = mount.state;
  if (s) scene->problem->discretisation->waves.mark(s->wave, scene);
}

static bool conclude(dc_mount mount, const dc_readings *readings) {
  const dc_incidence *given = mount.keys;
  state *s = mount.state;
  int64_t count = readings->problem->band.count;
  for (int k = 0; k < 2; k++)
    s->found.spectra[k] = DC_NEW(readings->pool, double, count);
  s->found.incident = DC_NEW(readings->pool, double complex, count);
  s->angles = DC_NEW(readings->pool, double, given->angles);
  s->found.far_field = DC_NEW(readings->pool, double, given->angles *count);
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  for (int k = 0; k < given->angles; k++)
    s->angles[k] = 360.0 * k / given->angles;
  return readings->problem->discretisation->waves.measure(
      s->wave, readings->monitors, readings->pool, &s->found, readings->error);
}

static void add_orders(const dc_incidence *given, const dc_scattered *found, int count, dc_tree *t,
                       dc_value *all) {
  dc_value *list = dc_add_list(t, all, "orders");
  list->audience = DC_NOT_FOR_PEOPLE;
  for (const dc_order *o = found->orders; o < found->orders + found->order_count; o++) {
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_text(t, row, "side", dc_scattering_name(given, o->transmitted));
    dc_add_numbers(t, row, "order", &o->number, 1);
    dc_add_numbers(t, row, "share", o->share, count);
    dc_add_numbers(t, row, "re", o->re, count);
    dc_add_numbers(t, row, "im", o->im, count);
  }
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  (void)detail;
  const dc_incidence *given = mount.keys;
  const state *s = mount.state;
  const dc_frequency_band *band = &readings->problem->band;
  if (!readings->concluded) return true;
  dc_value *all = dc_add_map(t, &t->root, "scattering");
  dc_add_numbers(t, all, "frequency", band->ascending, band->count)->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < 2; k++) {
    const char *name = dc_scattering_name(given, k);
    dc_add_numbers(t, all, name, s->found.spectra[k], band->count)->audience = DC_NOT_FOR_PEOPLE;
    dc_add_range(band, name, s->found.spectra[k], t, all);
  }
  if (given->periodic) add_orders(given, &s->found, band->count, t, all);
  if (given->angles == 0) return true;
  const size_t shape[] = {(size_t)band->count, (size_t)given->angles};
  dc_add_numbers(t, all, "angle", s->angles, given->angles)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_array(t, all, "far_field", s->found.far_field, 2, shape)->audience = DC_NOT_FOR_PEOPLE;
  return true;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  return dc_write_scattering(gallery->problem, mount.keys,
                             dc_value_find(results, "scattering", DC_FOR_PROGRAMS), gallery->folder,
                             readings->error);
}

const dc_instrument dc_scattering_instrument = {.keys = {.names = {"scattering"},
                                                         .opens_the_box = true,
                                                         .size = sizeof(dc_incidence),
                                                         .read = read_keys},
                                                .state_size = sizeof(state),
                                                .place = place,
                                                .mark = mark,
                                                .conclude = conclude,
                                                .report = report,
                                                .write = write_files};
