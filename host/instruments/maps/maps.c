#include "maps.h"

#include "analysis/unit_signal.h"
#include "case/band.h"
#include "case/geometry.h"
#include "case/heights.h"

enum { MOST_MAPS = 32 };

typedef struct {
  dc_shown shown;
  dc_slice slice; // without a place for the case's own
} request;

typedef struct {
  const dc_chunk *maps; // null until they are known
} state;

// The picture shows all of the plane in which a line lies.
static bool read_slice(dc_reader *r, const dc_node *plane, const dc_node *line, const dc_node *z,
                       dc_slice *slice) {
  double heights[2], ends[2][2];
  if (plane && (line || z))
    return dc_refuse_node(plane, r->error,
                          "give a 'plane', or a 'line' with its 'z', and not both");
  if (plane) return dc_read_slice(r, plane, slice);
  if (!dc_read_z_range(r, z, heights)) return false;
  if (!line)
    return !z || dc_refuse_node(z, r->error, "this is for a 'line': add one, or give a 'plane'");
  if (!r->c->model.z.place)
    return dc_refuse_node(line, r->error, "in the plane a map has the whole mesh: remove this key");
  if (!dc_read_line(r, line, ends)) return false;
  int axis = ends[0][0] != ends[1][0];
  *slice = (dc_slice){axis, ends[0][axis], dc_node_place(line, r->pool)};
  return ends[0][axis] == ends[1][axis] ||
         dc_refuse_node(line, r->error,
                        "a map's picture lies along x or y: give such a line, and cut any other "
                        "from its .vtu file");
}

// The solver needs the frequencies, so they go into the experiment.
static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  dc_model *model = &r->c->model;
  dc_experiment *x = &r->c->experiment;
  const dc_node *node = nodes[0], *v[6];
  int shown = DC_REAL_PART;
  if (!dc_read_keys(r, node, DC_NAMES("frequencies", "wavelengths", "show", "plane", "line", "z"),
                    0, v))
    return false;
  if (!dc_read_choice(r, v[2], DC_NAMES("real", "magnitude", "dB"), &shown)) return false;
  ((request *)keys)->shown = (dc_shown)shown;
  if (!read_slice(r, v[3], v[4], v[5], &((request *)keys)->slice)) return false;
  if (!v[0] == !v[1])
    return dc_refuse_node(node, r->error, "give exactly one of 'frequencies' and 'wavelengths'");
  if (!dc_read_frequencies(r, v[0] ? v[0] : v[1], !v[0], &x->whole_field.frequencies,
                           &x->whole_field.count))
    return false;
  int count = x->whole_field.count;
  const double *frequencies = x->whole_field.frequencies;
  if (count > MOST_MAPS)
    return dc_refuse_node(node, r->error, "%d maps are more than the limit of %d", count,
                          MOST_MAPS);
  for (int k = 0; (model->demands.launch || x->pulsed) && k < count; k++)
    if (frequencies[k] < model->band.low * (1 - 1e-9) ||
        frequencies[k] > model->band.high * (1 + 1e-9))
      return dc_refuse_node(
          node, r->error,
          "the frequency %g lies outside the band, %g to %g, that the pulse covers: widen the band",
          frequencies[k], model->band.low, model->band.high);
  x->has_spectra = model->demands.shows_field = true;
  dc_ask_for(r, dc_node_place(node, r->pool), frequencies, count);
  return true;
}

// With one signal, a map is that of a signal or a launched wave of size 1.
static bool find_units(const dc_readings *readings, double complex *unit) {
  const dc_problem *problem = readings->problem;
  const dc_experiment *x = &problem->experiment;
  const double *frequencies = x->whole_field.frequencies;
  const double complex *gains = readings->monitors->wiring->launch_gains;
  bool is_pulse = problem->demands.launch || x->pulsed;
  if (!is_pulse && dc_has_one_signal(x, &problem->demands) &&
      !dc_unit_signal_at(readings->monitors, readings->signals, x->whole_field.count, frequencies,
                         unit, readings->error))
    return false;
  for (int map = 0; map < x->whole_field.count; map++) {
    if (is_pulse) unit[map] = dc_pulse_spectrum(x->pulse, frequencies[map]);
    if (gains) unit[map] *= gains[map];
    if (unit[map] == 0) unit[map] = 1;
  }
  return true;
}

static bool place(dc_mount mount, dc_coupler *b) {
  const dc_slice *slice = &((const request *)mount.keys)->slice;
  return dc_check_slices(b->problem, slice->place != NULL, slice, b->error);
}

static bool take_fields(dc_mount mount, const dc_readings *readings, dc_chunk *fields) {
  double complex units[MOST_MAPS];
  if (!find_units(readings, units)) return false;
  for (int map = 0; map < readings->problem->experiment.whole_field.count; map++) {
    double complex factor = 1 / units[map];
    for (int32_t t = 0; t < fields[map].count; t++) {
      double *re = dc_part_record(&fields[map], t, 0), *im = dc_part_record(&fields[map], t, 1);
      for (size_t k = 0; k < fields[map].stride / 2; k++) {
        double complex value = factor * __builtin_complex(re[k], im[k]);
        re[k] = creal(value);
        im[k] = cimag(value);
      }
    }
  }
  ((state *)mount.state)->maps = fields;
  return true;
}

const dc_chunk *dc_maps_of(dc_mount mount) {
  const state *s = mount.state;
  return s ? s->maps : NULL;
}

// A program gets the values by dualcell_sample_maps.
static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  const dc_problem *problem = readings->problem;
  if (detail != DC_ALL_RESULTS || !dc_maps_of(mount)) return true;
  dc_box box = dc_inner_box(&problem->mesh.domain);
  dc_value *maps = dc_add_map(t, &t->root, "maps");
  dc_add_numbers(t, maps, "frequency", problem->experiment.whole_field.frequencies,
                 problem->experiment.whole_field.count);
  dc_add_two_points(t, maps, "box", box.low, box.high);
  return true;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)results;
  const dc_chunk *maps = dc_maps_of(mount);
  const request *given = mount.keys;
  dc_pixel_map pixels = {.shown = given->shown, .slice = given->slice.place ? &given->slice : NULL};
  bool ok = true;
  for (int map = 0; ok && maps && map < readings->problem->experiment.whole_field.count; map++)
    ok = dc_write_map(gallery, map, &pixels, &maps[map], readings->error);
  dc_pool_free(&pixels.pool);
  return ok;
}

const dc_instrument dc_map_instrument = {
    .keys = {.names = {"maps"}, .size = sizeof(request), .read = read_keys},
    .state_size = sizeof(state),
    .place = place,
    .take_fields = take_fields,
    .report = report,
    .write = write_files};
