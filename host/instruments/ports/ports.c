#include "ports.h"

#include "files.h"
#include "gradients.h"
#include "guide_ends.h"
#include "images.h"
#include "report.h"

// Only the first run has the modes, the runs and the gradients.
typedef struct {
  const void **taps;    // [port]
  dc_port_modes *modes; // [port]
  dc_port_runs runs;
  dc_gradients gradients;
  int spectrum; // for those
} state;

static bool change_walls(const void *keys, dc_mesh *mesh, dc_error *error) {
  return dc_open_guide_ends(keys, mesh, error);
}

static void ask_for_margins(const void *keys, const dc_problem *problem, double most,
                            double margins[4]) {
  problem->discretisation->ports.find_margins(keys, problem, most, margins);
}

static double launched_power(const void *runs, double frequency) {
  return dc_launched_power(runs, frequency);
}

static double complex launched_wave(const void *runs, int index) {
  return dc_launched_wave(runs, index);
}

static bool solve_modes(dc_coupler *b, const dc_ports *ports, state *s) {
  s->modes = DC_NEW(b->kept, dc_port_modes, ports->count);
  if (!dc_pool_ok(b->kept, b->error) ||
      !b->problem->discretisation->ports.solve(b, ports, s->modes))
    return false;
  b->wiring->launched_power = launched_power;
  b->wiring->launched_wave = launched_wave;
  b->wiring->launcher = &s->runs;
  return dc_open_runs(b->problem, ports, s->modes, b->kept, &s->runs, b->error);
}

static bool place(dc_mount mount, dc_coupler *b) {
  const dc_ports *ports = mount.keys;
  state *s = mount.state, *first = mount.first;
  if (s == first && !dc_check_port_images(b->problem, ports, b->error)) return false;
  if (s == first && !solve_modes(b, ports, s)) return false;
  s->taps = DC_NEW(b->kept, const void *, ports->count);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  int mode = b->wiring->excitation;
  for (int k = 0; k < ports->count; k++) {
    const dc_port *port = &ports->items[k];
    int launched = dc_port_of(ports, mode) == port ? dc_order_of(ports, mode) : -1;
    s->taps[k] = b->problem->discretisation->ports.tap(b, port, &first->modes[k], launched);
    if (!s->taps[k]) return false;
  }
  const dc_port_keys *keys = mount.keys;
  if (s == first && keys->nudges.count &&
      !dc_open_gradients(b, keys, s->modes, s->runs.room, &s->gradients))
    return false;
  s->spectrum = dc_tap_for_gradients(b, &first->gradients);
  return true;
}

static void mark(dc_mount mount, dc_scene *scene) {
  const dc_ports *ports = mount.keys;
  const dc_port *launching = dc_port_of(ports, scene->problem->experiment.excitations[0]);
  for (const dc_port *port = ports->items; port < ports->items + ports->count; port++)
    dc_mark_group(scene, &port->curve, 1, port == launching ? DC_SOURCE_MARK : DC_MONITOR_MARK,
                  port->name.name);
}

static bool conclude(dc_mount mount, const dc_readings *readings) {
  const dc_ports *ports = mount.keys;
  const state *s = mount.state, *first = mount.first;
  dc_port_waves waves = dc_waves_of_run(&first->runs, readings->run);
  first->runs.launched[readings->run] = readings->monitors->wiring->excitation;
  for (int k = 0; k < ports->count; k++)
    if (!readings->problem->discretisation->ports.split(
            readings->monitors, ports, k, &first->modes[k], s->taps[k], waves, readings->error))
      return false;
  return dc_keep_for_gradients(readings, s->spectrum, &first->gradients);
}

static bool ask_for_run(dc_mount mount, const dc_readings *readings, int *excitation) {
  state *s = mount.first;
  s->runs.count = readings->run;
  if (!dc_next_launch(&s->runs, readings->log, readings->pool, excitation, readings->error))
    return false;
  return *excitation >= 0 || !s->gradients.keys ||
         dc_find_gradients(readings, &s->runs, &s->gradients);
}

static dc_run_tables tables_to_keep(dc_mount mount) {
  const state *s = mount.first;
  const dc_port_runs *r = &s->runs;
  const dc_gradients *g = &s->gradients;
  int64_t numbers = 2 * (int64_t)r->mode_count * r->problem->band.count;
  return (dc_run_tables){.count = g->field_size ? 4 : 3,
                         .tables = {{"runs_launched", DC_INT64, r->room, 1},
                                    {"runs_incoming", DC_FLOAT64, r->room, numbers},
                                    {"runs_outgoing", DC_FLOAT64, r->room, numbers},
                                    {"runs_fields", DC_FLOAT64, r->room, 2 * g->field_size}},
                         .values = {r->launched, r->incoming, r->outgoing, g->fields}};
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  (void)detail;
  const state *s = mount.first;
  if (readings->concluded) dc_report_runs(&s->runs, t);
  if (readings->concluded) dc_report_gradients(readings->problem, &s->gradients, t);
  dc_report_ports(readings->problem, mount.keys, s->modes, t);
  return true;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  return dc_write_s(gallery->problem, mount.keys, results, gallery->folder, readings->error);
}

const dc_instrument dc_port_instrument = {
    .keys = {.names = {"ports", "excite"}, .size = sizeof(dc_port_keys), .read = dc_read_port_keys},
    .state_size = sizeof(state),
    .change_walls = change_walls,
    .ask_for_margins = ask_for_margins,
    .place = place,
    .mark = mark,
    .conclude = conclude,
    .ask_for_run = ask_for_run,
    .tables_to_keep = tables_to_keep,
    .report = report,
    .write = write_files};
