#include "probes.h"

#include "case/heights.h"
#include "records.h"
#include "spectra.h"
#include "table.h"

enum { MOST_PROBES = 10000, MOST_NAMED = 12 };

typedef struct {
  double complex *spectra; // null if there are none
} state;

// The solver keeps their histories, so they go into the experiment and no keys are kept here.
static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  (void)keys;
  dc_experiment *x = &r->c->experiment;
  if (!dc_read_count(r, nodes[0], DC_MAP, MOST_PROBES, &x->probe_count)) return false;
  x->probes = DC_NEW(r->pool, dc_probe, x->probe_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (dc_probe *p = x->probes; p < x->probes + x->probe_count; p++) {
    const dc_node *item = &nodes[0]->items[p - x->probes];
    if (!dc_read_key(r, item, &p->name) || !dc_read_position(r, item, p->point)) return false;
    r->c->model.demands.shows_field = true;
    if (!dc_add_site(
            r, (dc_site){DC_READ, DC_AT_POINT, p->name, {p->point[0], p->point[1]}, p->point[2]}))
      return false;
  }
  return true;
}

static bool tap_probe(dc_coupler *b, const dc_probe *probe) {
  int32_t *tap = &b->wiring->tap_count;
  dc_hit hits[DC_MAX_HITS];
  int count, components = b->problem->physics->component_count;
  if (!dc_locate_point(b, probe->point, probe->name.place, hits, &count)) return false;
  for (int k = 0; k < count; k++) {
    for (int component = 0; component < components; component++)
      b->problem->discretisation->couple.point(b, false, component, hits[k], 0, *tap + component);
    if (k + 1 == count || hits[k + 1].cell / 3 != hits[k].cell / 3) *tap += components;
  }
  return true;
}

static bool place(dc_mount mount, dc_coupler *b) {
  (void)mount;
  const dc_experiment *x = &b->problem->experiment;
  int parts = b->problem->parts;
  for (int k = 0; k < parts * x->probe_count; k++) {
    b->part = k % parts;
    if (!tap_probe(b, &x->probes[k / parts])) return false;
    b->wiring->probe_tap[k + 1] = b->wiring->tap_count;
  }
  return true;
}

static void mark(dc_mount mount, dc_scene *scene) {
  (void)mount;
  const dc_experiment *x = &scene->problem->experiment;
  for (const dc_probe *p = x->probes; p < x->probes + x->probe_count; p++)
    dc_mark_stroke(scene, p->point, p->point, DC_MONITOR_MARK,
                   x->probe_count <= MOST_NAMED ? p->name.name : NULL);
}

static bool write_steps(dc_mount mount, const dc_readings *readings, int64_t first, int64_t last,
                        dc_folder *folder) {
  (void)mount;
  return !dc_has_series(readings->monitors) ||
         dc_write_probes(readings->monitors, first, last, folder, readings->error);
}

static bool conclude(dc_mount mount, const dc_readings *readings) {
  return dc_transform_probes(readings, &((state *)mount.state)->spectra);
}

static void add_last_values(const dc_monitors *m, dc_tree *t) {
  const dc_experiment *x = &m->problem->experiment;
  int components = dc_component_count(m->problem);
  dc_value *probes = dc_add_map(t, &t->root, "probes");
  for (int probe = 0; probe < x->probe_count; probe++) {
    dc_value *row = dc_add_map(t, probes, x->probes[probe].name.name);
    for (int k = 0; k < components; k++)
      dc_add_number(t, row, m->problem->physics->components[k],
                    dc_probe_value(m, m->step, components * probe + k));
  }
}

static void add_histories(const dc_monitors *m, dc_tree *t) {
  const dc_experiment *x = &m->problem->experiment;
  int components = dc_component_count(m->problem), columns = dc_probe_columns(m->problem);
  int64_t rows = m->step + 1;
  double *column = DC_NEW(&t->pool, double, (1 + columns) * rows);
  if (!column) return;
  dc_value *series = dc_add_map(t, &t->root, "series"), *probe = NULL;
  for (int64_t step = 0; step < rows; step++)
    column[step] = (double)step * m->dt;
  dc_add_numbers(t, series, "t", column, rows);
  dc_value *probes = dc_add_map(t, series, "probes");
  for (int k = 0; k < columns; k++) {
    column += rows;
    for (int64_t step = 0; step < rows; step++)
      column[step] = dc_probe_value(m, step, k);
    if (k % components == 0) probe = dc_add_map(t, probes, x->probes[k / components].name.name);
    dc_add_numbers(t, probe, m->problem->physics->components[k % components], column, rows);
  }
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  const state *s = mount.state;
  bool has_series = dc_has_series(readings->monitors);
  if (has_series && readings->concluded) add_last_values(readings->monitors, t);
  if (has_series && detail == DC_ALL_RESULTS) add_histories(readings->monitors, t);
  return !readings->concluded || !s->spectra || dc_report_probe_spectra(readings, s->spectra, t);
}

// The histories may fill most of the memory, so these files are not made from a copy in the tree.
static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)mount;
  const dc_output_keys *output = &readings->problem->output;
  const dc_monitors *m = readings->monitors;
  if (output->png && dc_has_series(m) && !dc_plot_probes(m, gallery->folder, readings->error))
    return false;
  if (!dc_write_probe_spectra(readings->problem, results, gallery->folder, readings->error))
    return false;
  return !output->wav || dc_write_sounds(m, gallery->folder, readings->error);
}

const dc_instrument dc_probe_instrument = {.keys = {.names = {"probes"}, .read = read_keys},
                                           .state_size = sizeof(state),
                                           .place = place,
                                           .mark = mark,
                                           .write_steps = write_steps,
                                           .conclude = conclude,
                                           .report = report,
                                           .write = write_files};
