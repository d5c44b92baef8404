#include "rack.h"

#include "case/read.h"
#include "emission/emission.h"
#include "engine/folding.h"
#include "fluxes/fluxes.h"
#include "maps/maps.h"
#include "ports/ports.h"
#include "probes/probes.h"
#include "radiation/radiation.h"
#include "reverberation/reverberation.h"
#include "scattering/scattering.h"
#include "sources/sources.h"

#include <math.h>

// They are read and placed in this order, which a checkpoint's tables follow.
static const dc_instrument *const table[] = {
    &dc_source_instrument,   &dc_probe_instrument,      &dc_flux_instrument,
    &dc_port_instrument,     &dc_scattering_instrument, &dc_map_instrument,
    &dc_emission_instrument, &dc_radiation_instrument,  &dc_reverberation_instrument,
};

enum { COUNT = sizeof table / sizeof table[0] };
_Static_assert((int)COUNT <= (int)DC_MAX_INSTRUMENTS, "a case has room for every instrument");

// Loops over the instruments of the case that have this member.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define FOR_EACH(k, rack, member)                                                                  \
  for (int k = 0; k < COUNT; k++)                                                                  \
    if ((rack)->keys[k] && table[k]->member)
// NOLINTEND(bugprone-macro-parentheses)

bool dc_read_case(const dc_node *root, const dc_scope *functions, bool has_mesh, dc_pool *pool,
                  dc_case *result, dc_error *error) {
  const dc_instrument_keys *keys[COUNT + 1] = {NULL};
  for (int k = 0; k < COUNT; k++)
    keys[k] = &table[k]->keys;
  return dc_case_read(root, functions, has_mesh, keys, pool, result, error);
}

dc_rack dc_rack_of(const dc_case *c) {
  dc_rack rack = {0};
  for (int k = 0; k < COUNT; k++)
    rack.keys[k] = c->instruments[k];
  return rack;
}

static dc_mount mount(const dc_rack *rack, int k) {
  return (dc_mount){rack->keys[k], rack->states[k], (rack->first ? rack->first : rack)->states[k]};
}

dc_mount dc_mount_of(const dc_rack *rack, const dc_instrument *instrument) {
  int k = 0;
  while (table[k] != instrument)
    k++;
  return mount(rack, k);
}

bool dc_change_walls(const dc_rack *rack, dc_mesh *mesh, dc_error *error) {
  FOR_EACH (k, rack, change_walls)
    if (!table[k]->change_walls(rack->keys[k], mesh, error)) return false;
  return true;
}

void dc_ask_for_margins(const dc_rack *rack, const dc_problem *problem, double most,
                        double margins[4]) {
  FOR_EACH (k, rack, ask_for_margins)
    table[k]->ask_for_margins(rack->keys[k], problem, most, margins);
}

// Without a band, the range of the resonances stands for it.
static dc_spectrum watched_spectrum(dc_coupler *b) {
  enum { SAMPLES = 65 };
  const dc_experiment *x = &b->problem->experiment;
  const dc_frequency_band *band = &b->problem->band;
  dc_name name = {"maps", b->problem->source};
  if (x->whole_field.count)
    return (dc_spectrum){name, x->whole_field.count, .frequencies = x->whole_field.frequencies};
  if (!dc_watches_band(x))
    return (dc_spectrum){name, 1, .frequencies = b->wiring->spectra[0].frequencies};
  if (band->count) return (dc_spectrum){name, band->count, .frequencies = band->ascending};
  double *frequencies = DC_NEW(b->kept, double, SAMPLES);
  for (int k = 0; frequencies && k < SAMPLES; k++)
    frequencies[k] =
        x->resonances.from + (x->resonances.to - x->resonances.from) * (k + 1) / SAMPLES;
  return (dc_spectrum){name, SAMPLES, .frequencies = frequencies};
}

void dc_pose_run(const dc_rack *rack, int excitation, dc_problem *problem) {
  FOR_EACH (k, rack, pose)
    table[k]->pose(rack->keys[k], excitation, problem);
}

// A run that ends by itself watches the centroids of triangles all through the mesh. Where the
// whole field is wanted, they stand for it. In 3D they lie at all heights, and light's read each
// component of H in turn.
static void tap_watch(dc_coupler *b) {
  enum { POINTS = 48 };
  const dc_layers *layers = b->domain->layers;
  dc_begin_spectrum(b, watched_spectrum(b));
  int32_t *tap = &b->wiring->tap_count;
  for (b->part = 0; b->part < b->problem->parts; b->part++)
    for (int64_t k = 0; k < POINTS; k++, *tap += DC_TAPS_PER_POINT) {
      int32_t triangle = (int32_t)((2 * k + 1) * b->domain->inner_count / (2 * POINTS));
      dc_hit hit = {.cell = 3 * triangle, .xi = 1, .eta = 1, .share = 1};
      double rise = fmod(0.618 * (double)(k + 1), 1);
      if (layers)
        hit.z = (1 - rise) * dc_inner_height(layers, 0) + rise * dc_inner_height(layers, 1);
      int component = dc_shown_components(b->problem->physics) > 1 ? 3 + (int)(k % 3) : 0;
      b->problem->discretisation->couple.point(b, false, component, hit, 0, *tap + 1);
    }
}

static bool place_all(dc_rack *rack, dc_coupler *b) {
  FOR_EACH (k, rack, state_size)
    rack->states[k] = dc_pool_alloc(b->kept, 1, table[k]->state_size);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  FOR_EACH (k, rack, place)
    if (!table[k]->place(mount(rack, k), b)) return false;
  if (!dc_pool_ok(b->kept, b->error)) return false;
  if (b->problem->time.open_ended && !b->problem->demands.is_swept) tap_watch(b);
  return dc_close_coupler(b);
}

bool dc_place_instruments(dc_rack *rack, const dc_problem *problem, int excitation,
                          const dc_log *log, dc_pool *pool, dc_wiring *wiring, dc_error *error) {
  dc_coupler b;
  bool ok =
      dc_open_coupler(&b, problem, excitation, log, pool, wiring, error) && place_all(rack, &b);
  dc_pool_free(&b.scratch);
  return ok && dc_fold_wiring(problem, wiring, error);
}

// Probes lie on top of the curves that pass through them.
bool dc_draw_scene(const dc_rack *rack, const dc_problem *problem, dc_pool *pool, dc_scene *scene,
                   dc_error *error) {
  if (!dc_scene_begin(problem, pool, scene, error)) return false;
  for (int k = COUNT - 1; k >= 0; k--)
    if (rack->keys[k] && table[k]->mark) table[k]->mark(mount(rack, k), scene);
  return dc_pool_ok(pool, error);
}

bool dc_write_steps(const dc_rack *rack, const dc_readings *readings, int64_t first, int64_t last,
                    dc_folder *folder) {
  FOR_EACH (k, rack, write_steps)
    if (!table[k]->write_steps(mount(rack, k), readings, first, last, folder)) return false;
  return true;
}

bool dc_conclude_instruments(const dc_rack *rack, const dc_readings *readings) {
  FOR_EACH (k, rack, conclude) {
    bool is_its_run = readings->run == 0 || table[k]->ask_for_run;
    if (is_its_run && !table[k]->conclude(mount(rack, k), readings)) return false;
  }
  return true;
}

bool dc_ask_for_run(const dc_rack *rack, const dc_readings *readings, int *excitation) {
  *excitation = -1;
  FOR_EACH (k, rack, ask_for_run)
    return table[k]->ask_for_run(mount(rack, k), readings, excitation);
  return true;
}

dc_run_tables dc_tables_to_keep(const dc_rack *rack) {
  FOR_EACH (k, rack, tables_to_keep)
    return table[k]->tables_to_keep(mount(rack, k));
  return (dc_run_tables){0};
}

bool dc_give_fields(const dc_rack *rack, const dc_readings *readings, dc_chunk *fields) {
  FOR_EACH (k, rack, take_fields)
    return table[k]->take_fields(mount(rack, k), readings, fields);
  return true;
}

bool dc_report_instruments(const dc_rack *rack, const dc_readings *readings, dc_detail detail,
                           dc_tree *tree) {
  FOR_EACH (k, rack, report)
    if (!table[k]->report(mount(rack, k), readings, detail, tree)) return false;
  return dc_pool_ok(&tree->pool, readings->error);
}

bool dc_write_instruments(const dc_rack *rack, const dc_readings *readings, dc_files files,
                          const dc_gallery *gallery) {
  dc_tree tree = {0};
  dc_tree_clear(&tree);
  bool ok = dc_report_instruments(rack, readings, DC_FOR_FILES, &tree);
  FOR_EACH (k, rack, write) {
    bool wanted = files & (table[k]->take_fields ? DC_OF_THE_FIELDS : DC_OF_THE_RUNS);
    if (ok && wanted) ok = table[k]->write(mount(rack, k), readings, &tree.root, gallery);
  }
  dc_pool_free(&tree.pool);
  return ok;
}
