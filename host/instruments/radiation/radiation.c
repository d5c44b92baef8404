#include "radiation.h"

#include "analysis/unit_signal.h"
#include "case/launches.h"
#include "discrete/discretisation.h"
#include "output/far_field.h"

#include <math.h>

typedef struct {
  const char *place;
  int angles;
} request;

typedef struct {
  const void *surroundings;
  double *angles;    // in degrees
  double *far_field; // [frequency][angle]
} state;

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  dc_model *model = &r->c->model;
  request *given = keys;
  if (model->z.place)
    return dc_refuse_node(nodes[0], r->error,
                          "a far field is found in the plane and about an axis, but not in 3D: use "
                          "'revolve', or a flux out of a 'box'");
  if (dc_has_plane_wave(&model->demands))
    return dc_refuse_node(nodes[0], r->error,
                          "a plane wave has a far field of its own: move this under 'scattering'");
  if (dc_find_boundary(model, DC_PERIODIC_BOUNDARY))
    return dc_refuse_node(
        nodes[0], r->error,
        "a periodic row has no far field: remove this key, or make the sides pml");
  if (!dc_ask_for_unit_signal(r, nodes[0])) return false;
  given->place = dc_node_place(nodes[0], r->pool);
  model->demands.reads_open_sides = true;
  return dc_read_angles(r, nodes[0], 1, &given->angles);
}

static bool place(dc_mount mount, dc_coupler *b) {
  state *s = mount.state;
  s->surroundings =
      b->problem->discretisation->waves.surround(b, ((const request *)mount.keys)->place);
  return s->surroundings != NULL;
}

// A port's wave has the power 1, and a signal cos(2πft) has the mean square 1/2.
static bool conclude(dc_mount mount, const dc_readings *readings) {
  int angles = ((const request *)mount.keys)->angles;
  state *s = mount.state;
  s->angles = DC_NEW(readings->pool, double, angles);
  s->far_field = DC_NEW(readings->pool, double, readings->problem->band.count *angles);
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  for (int k = 0; k < angles; k++)
    s->angles[k] = 360.0 * k / angles;
  const dc_problem *problem = readings->problem;
  const double complex *unit =
      dc_unit_signal(readings->monitors, readings->signals, readings->pool, readings->error);
  if (!unit) return false;
  dc_radiated result = {angles, unit, s->far_field};
  if (!problem->discretisation->waves.radiate(s->surroundings, readings->monitors, result,
                                              readings->error))
    return false;
  for (int k = 0; !problem->demands.launch && k < problem->band.count * angles; k++)
    s->far_field[k] /= 2;
  return true;
}

// A person gets the peak.
static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  (void)detail;
  int angles = ((const request *)mount.keys)->angles, peak = 0;
  const state *s = mount.state;
  const dc_frequency_band *band = &readings->problem->band;
  if (!readings->concluded) return true;
  const size_t shape[] = {(size_t)band->count, (size_t)angles};
  dc_value *all = dc_add_map(t, &t->root, "radiation");
  dc_add_numbers(t, all, "frequency", band->ascending, band->count)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_numbers(t, all, "angle", s->angles, angles)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_array(t, all, "far_field", s->far_field, 2, shape)->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < band->count * angles; k++)
    if (isnan(s->far_field[peak]) || s->far_field[k] > s->far_field[peak]) peak = k;
  dc_add_number(t, all, "peak", s->far_field[peak])->audience = DC_FOR_PEOPLE;
  dc_add_number(t, all, "at angle", s->angles[peak % angles])->audience = DC_FOR_PEOPLE;
  dc_add_number(t, all, "and frequency", band->ascending[peak / angles])->audience = DC_FOR_PEOPLE;
  return true;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)mount;
  bool is_share = readings->problem->demands.launch != DC_NO_WAVE;
  static const char *const labels[2][2] = {
      {"Mean power a radian", "Mean power a steradian"},
      {"Share of the power a radian", "Share of the power a steradian"}};
  return dc_write_far_field(
      &readings->problem->band, dc_value_find(results, "radiation", DC_FOR_PROGRAMS),
      is_share ? "share" : "power", labels[is_share][readings->problem->mesh.domain.axis.exists],
      gallery->folder, readings->error);
}

const dc_instrument dc_radiation_instrument = {.keys = {.names = {"far_field"},
                                                        .opens_the_box = true,
                                                        .size = sizeof(request),
                                                        .read = read_keys},
                                               .state_size = sizeof(state),
                                               .place = place,
                                               .conclude = conclude,
                                               .report = report,
                                               .write = write_files};
