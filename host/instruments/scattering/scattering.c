#include "scattering.h"

#include "case/launches.h"
#include "files.h"
#include "results/range.h"
#include "tilt.h"

#include <math.h>

typedef struct {
  const void *wave;
  dc_scattered found;
  double *angles;      // in degrees
  dc_tilted_runs runs; // of a fixed angle; only the first run has them
} state;

// The fields are complex as with `bloch`, whose vector each run sets.
static bool read_tilt(dc_reader *r, const dc_node *node, dc_incidence *given) {
  const double most = 87;
  dc_model *model = &r->c->model;
  dc_experiment *x = &r->c->experiment;
  double degrees = 0;
  if (!node) return true;
  if (!given->periodic)
    return dc_refuse_node(
        node, r->error,
        "this tilts a wave between periodic walls: in an open box, give the angle as 'direction'");
  if (model->bloch.place)
    return dc_refuse_node(node, r->error,
                          "a fixed angle takes the place of 'bloch': keep one of them");
  if (!dc_read_number(r, node, &degrees)) return false;
  if (fabs(degrees) > most)
    return dc_refuse_node(node, r->error,
                          "give the tilt from the row's normal, between -%g and %g degrees", most,
                          most);
  if (degrees == 0) return true;
  model->bloch.place = dc_node_place(node, r->pool);
  model->demands.tilt = given->tilt = sin(degrees * M_PI / 180);
  for (int axis = 0; axis < 3; axis++)
    if (given->direction[axis] != 0)
      model->demands.entry_face = 2 * axis + (given->direction[axis] < 0);
  x->excitation_count = 1;
  x->excitations = DC_NEW(r->pool, int, 1);
  x->excitation_names = DC_NEW(r->pool, const char *, 1);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  x->excitations[0] = model->band.count / 2;
  x->excitation_names[0] = "the row";
  return true;
}

static bool read_polarisation(dc_reader *r, const dc_node *node, double direction[2]) {
  static const char *const axes[] = {"x", "y"};
  const dc_physics *physics = r->c->model.physics;
  direction[0] = 1;
  if (!node) return true;
  if (physics->kind == DC_ACOUSTIC)
    return dc_refuse_node(node, r->error, "sound has no polarisation: remove this key");
  if (!physics->is_solid)
    return dc_refuse_node(node, r->error,
                          "in the plane, 'physics' chooses the polarisation: remove this key");
  int axis = dc_find_name(node->text, axes, 2, sizeof *axes);
  for (int d = 0; axis >= 0 && d < 2; d++)
    direction[d] = d == axis;
  return axis >= 0 || dc_read_direction(r, node, direction) ||
         dc_refuse_node(node, r->error,
                        "give E's direction in the plane: x, y, or an angle from x in degrees");
}

static bool read_way_along_z(dc_reader *r, const dc_node *node, dc_incidence *given) {
  static const char *const ways[] = {"-z", "+z"};
  if (!given->periodic)
    return dc_refuse(
        r->error,
        "%s: in 3D a plane wave lights a periodic cell, and not an object alone: write "
        "'boundaries: {default: periodic}', or use 'sources'",
        given->place);
  int way = dc_find_name(node->text, ways, 2, sizeof *ways);
  given->direction[2] = 2 * way - 1;
  return way >= 0 ||
         dc_refuse_node(node, r->error,
                        "in 3D a plane wave goes through the floor and the ceiling: give +z or -z, "
                        "and the tilt as 'angle' or 'bloch'");
}

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  const dc_model *model = &r->c->model;
  dc_incidence *given = keys;
  const dc_node *node = nodes[0], *v[4];
  given->place = dc_node_place(node, r->pool);
  if (model->revolve.place)
    return dc_refuse_node(
        node, r->error,
        "this and 'revolve' cannot work together: use ports or sources. For sound, "
        "a source of vx on a line across the axis, with 'extend', sends a plane wave");
  given->periodic = dc_find_boundary(model, DC_PERIODIC_BOUNDARY) != NULL;
  if (!dc_claim_launch(r, node, given->periodic ? DC_WAVE_ON_ROW : DC_WAVE_IN_OPEN_BOX))
    return false;
  if (!dc_read_keys(r, node, DC_NAMES("direction", "far_field", "angle", "polarisation"), 1, v))
    return false;
  if (!(model->z.place ? read_way_along_z(r, v[0], given)
                       : dc_read_direction(r, v[0], given->direction)))
    return false;
  if (!read_polarisation(r, v[3], given->polarisation)) return false;
  if (!dc_read_angles(r, v[1], 0, &given->angles)) return false;
  if (given->periodic && given->angles)
    return dc_refuse_node(v[1], r->error,
                          "a periodic row has no far field, but only its orders: remove this key");
  if (given->periodic && given->direction[0] != 0 && given->direction[1] != 0)
    return dc_refuse_node(v[0], r->error,
                          "between periodic walls this is the side to go towards: give +x, -x, +y "
                          "or -y, and the tilt as 'angle' or 'bloch'");
  return read_tilt(r, v[2], given);
}

static double complex launched_wave(const void *launcher, int index) {
  return ((const state *)launcher)->found.incident[index];
}

static void pose(const void *keys, int excitation, dc_problem *problem) {
  const dc_incidence *given = keys;
  if (given->tilt == 0) return;
  dc_row row = dc_row_of_objects(problem, given);
  problem->mesh.domain.bloch[row.axis] = dc_tilted_number(&row, excitation);
}

// Other instruments read the first run, which has the angle at one frequency only.
static bool prepare_tilted_run(dc_mount mount, dc_coupler *b, int first_spectrum) {
  const dc_incidence *given = mount.keys;
  const dc_problem *problem = b->problem;
  const dc_demands *d = &problem->demands;
  dc_tilted_runs *runs = &((state *)mount.first)->runs;
  bool has_others = first_spectrum > 0 || problem->experiment.probe_count ||
                    problem->experiment.whole_field.count;
  if (has_others && d->lowest < d->highest)
    return dc_refuse(b->error,
                     "%s: with a fixed angle, probes, fluxes and maps hold at one frequency only: "
                     "ask for a single one, or use 'bloch'",
                     given->place);
  if (mount.state == mount.first && !dc_open_tilted_runs(problem, given, b->kept, runs, b->error))
    return false;
  double *needs = DC_NEW(b->kept, double, problem->band.count);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  for (int f = 0; f < problem->band.count; f++)
    needs[f] = dc_run_serves(runs, b->wiring->excitation, f);
  for (int k = first_spectrum; k < b->wiring->spectrum_count; k++)
    b->wiring->spectra[k].needs = needs;
  return true;
}

static bool place(dc_mount mount, dc_coupler *b) {
  state *s = mount.state;
  b->wiring->launched_wave = launched_wave;
  b->wiring->launcher = s;
  int first_spectrum = b->wiring->spectrum_count;
  s->wave = b->problem->discretisation->waves.place(b, mount.keys);
  if (!s->wave) return false;
  return ((const dc_incidence *)mount.keys)->tilt == 0 ||
         prepare_tilted_run(mount, b, first_spectrum);
}

static void mark(dc_mount mount, dc_scene *scene) {
  const state *s = mount.state;
  const dc_wave_methods *waves = &scene->problem->discretisation->waves;
  if (s && waves->mark) waves->mark(s->wave, scene);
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
  if (!readings->problem->discretisation->waves.measure(s->wave, readings->monitors, readings->pool,
                                                        &s->found, readings->error))
    return false;
  if (given->tilt != 0)
    dc_keep_tilted_run(&((state *)mount.first)->runs, readings->run,
                       readings->monitors->wiring->excitation, &s->found);
  return true;
}

static bool ask_for_run(dc_mount mount, const dc_readings *readings, int *excitation) {
  const dc_incidence *given = mount.keys;
  dc_tilted_runs *runs = &((state *)mount.first)->runs;
  runs->count = readings->run;
  *excitation = given->tilt != 0 ? dc_next_tilted_run(runs, given->place, readings->log) : -1;
  return true;
}

static dc_run_tables tables_to_keep(dc_mount mount) {
  const dc_tilted_runs *r = &((const state *)mount.first)->runs;
  if (r->room == 0) return (dc_run_tables){0};
  int64_t numbers = 2 * (int64_t)r->width * r->row.problem->band.count;
  return (dc_run_tables){.count = 2,
                         .tables = {{"runs_launched", DC_INT64, r->room, 1},
                                    {"runs_scattered", DC_FLOAT64, r->room, numbers}},
                         .values = {r->launched, r->values}};
}

static void add_orders(const dc_problem *problem, const dc_incidence *given,
                       const dc_scattered *found, dc_tree *t, dc_value *all) {
  int count = problem->band.count;
  dc_value *list = dc_add_list(t, all, "orders");
  list->audience = DC_NOT_FOR_PEOPLE;
  for (const dc_order *o = found->orders; o < found->orders + found->order_count; o++) {
    double *numbers = DC_NEW(&t->pool, double, 2);
    if (!numbers) return;
    for (int k = 0; k < 2; k++)
      numbers[k] = o->numbers[k];
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_text(t, row, "side", dc_scattering_name(given, o->transmitted));
    dc_add_numbers(t, row, "order", numbers, dc_dimensions(problem->physics) - 1);
    dc_add_numbers(t, row, "share", o->share, count);
    for (int k = 0; k < dc_polarisation_count(problem); k++) {
      dc_value *amplitude = k ? dc_add_map(t, row, "cross") : row;
      dc_add_numbers(t, amplitude, "re", o->re[k], count);
      dc_add_numbers(t, amplitude, "im", o->im[k], count);
    }
  }
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  (void)detail;
  const dc_incidence *given = mount.keys;
  const state *s = mount.state;
  const dc_frequency_band *band = &readings->problem->band;
  if (!readings->concluded) return true;
  const dc_scattered *found = given->tilt != 0 ? &s->runs.found : &s->found;
  dc_value *all = dc_add_map(t, &t->root, "scattering");
  if (given->tilt != 0) dc_add_integer(t, all, "runs", s->runs.count);
  dc_add_numbers(t, all, "frequency", band->ascending, band->count)->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < 2; k++) {
    const char *name = dc_scattering_name(given, k);
    dc_add_numbers(t, all, name, found->spectra[k], band->count)->audience = DC_NOT_FOR_PEOPLE;
    dc_add_range(band, name, found->spectra[k], t, all);
  }
  if (given->periodic) add_orders(readings->problem, given, found, t, all);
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
                                                .pose = pose,
                                                .place = place,
                                                .mark = mark,
                                                .conclude = conclude,
                                                .ask_for_run = ask_for_run,
                                                .tables_to_keep = tables_to_keep,
                                                .report = report,
                                                .write = write_files};
