#include "fluxes.h"

#include "analysis/spectra.h"
#include "case/band.h"
#include "case/geometry.h"
#include "case/heights.h"
#include "files.h"
#include "orient.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int first_spectrum;
  double *powers; // like the frequencies
} state;

// A flux's own frequencies, or else the band's.
static bool read_spectrum(dc_reader *r, const dc_node *flux, const dc_node *frequencies,
                          const dc_node *wavelengths, dc_fluxes *all) {
  const dc_frequency_band *band = &r->c->model.band;
  if (frequencies && wavelengths)
    return dc_refuse_node(flux, r->error, "give 'frequencies' or 'wavelengths', and not both");
  if (frequencies || wavelengths)
    return dc_read_frequencies(r, frequencies ? frequencies : wavelengths, !frequencies,
                               &all->frequencies, &all->frequency_count);
  if (!band->place)
    return dc_refuse_node(
        flux, r->error, "the key 'frequencies' is missing: add it, here or at the top of the case");
  if (all->frequency_count + band->count > DC_MAX_FREQUENCIES)
    return dc_refuse_node(flux, r->error, "there are more frequencies than the limit of %d",
                          DC_MAX_FREQUENCIES);
  for (int k = 0; k < band->count && r->pool->refused == 0; k++)
    if (DC_GROW(r->pool, all->frequencies, all->frequency_count))
      all->frequencies[all->frequency_count++] = band->frequencies[k];
  return dc_pool_ok(r->pool, r->error);
}

static bool lies_in(const dc_geometry_case *g, const double x[2]) {
  for (int k = 0; k < 4; k++) {
    const double *from = g->corners[k], *to = g->corners[(k + 1) % 4];
    double dx = to[0] - from[0], dy = to[1] - from[1];
    if (dx * (x[1] - from[1]) - dy * (x[0] - from[0]) < -1e-9 * (dx * dx + dy * dy)) return false;
  }
  return true;
}

// Its four sides are lines of one group.
static bool read_box(dc_reader *r, const dc_node *node, dc_flux *flux) {
  dc_geometry_case *g = &r->c->model.geometry;
  double p[2][3];
  if (!g->place)
    return dc_refuse_node(
        node, r->error,
        "a box can be embedded only in a 'geometry' of shapes: in a mesh of your "
        "own, draw it there, name it with 'curve', and give 'direction: outward'");
  if (node->type != DC_LIST || node->count != 2)
    return dc_refuse_node(node, r->error, "give two corners here, as in [[0, 0], [1, 2]]");
  if (!dc_read_position(r, &node->items[0], p[0]) || !dc_read_position(r, &node->items[1], p[1]))
    return false;
  bool is_solid = r->c->model.z.place;
  if (p[0][0] == p[1][0] || p[0][1] == p[1][1] || (is_solid && p[0][2] == p[1][2]))
    return dc_refuse_node(node, r->error, "this has no area: give two opposite corners");
  flux->is_box = true;
  for (int end = 0; is_solid && end < 2; end++) {
    flux->z[end] = (end ? fmax : fmin)(p[0][2], p[1][2]);
    if (!dc_cut_layers_at(r, node, flux->z[end])) return false;
  }
  flux->curve =
      (dc_name){dc_pool_print(r->pool, "line %d", g->line_count + 1), dc_node_place(node, r->pool)};
  for (int d = 0; d < 2; d++) {
    flux->low[d] = fmin(p[0][d], p[1][d]);
    flux->high[d] = fmax(p[0][d], p[1][d]);
  }
  const double x[] = {p[0][0], p[1][0], p[1][0], p[0][0], p[0][0]},
               y[] = {p[0][1], p[0][1], p[1][1], p[1][1], p[0][1]};
  for (int k = 0; k < 4; k++) {
    dc_line side = {.group = flux->curve, .ends = {{x[k], y[k]}, {x[k + 1], y[k + 1]}}};
    if (!lies_in(g, side.ends[0]))
      return dc_refuse_node(node, r->error,
                            "the corner (%g, %g) is outside the geometry: move it in", x[k], y[k]);
    if (DC_GROW(r->pool, g->lines, g->line_count)) g->lines[g->line_count++] = side;
  }
  return dc_pool_ok(r->pool, r->error);
}

enum { DIRECTION, CURVE, LINE, BOX, PLANE, Z, FREQUENCIES, WAVELENGTHS, KEYS };

static bool read_direction(dc_reader *r, const dc_node *node, const dc_node *const *v,
                           dc_flux *flux) {
  enum { OUTWARD = 4, UP, DOWN };
  int direction = OUTWARD;
  if (!v[BOX] && !v[DIRECTION])
    return dc_refuse_node(node, r->error,
                          "the key 'direction' is missing: add it, or give a 'box'");
  if (!dc_read_choice(
          r, v[DIRECTION],
          DC_NAMES("+x", "+y", "-x", "-y", "outward", r->c->model.z.place ? "+z" : NULL, "-z"),
          &direction))
    return false;
  const dc_node *needless = v[CURVE] ? v[CURVE] : v[LINE] ? v[LINE] : v[Z];
  if (v[BOX] && (needless || v[PLANE] || direction != OUTWARD))
    return dc_refuse_node(node, r->error, "a box gives the flux out of its %s sides: remove '%s'",
                          r->c->model.z.place ? "six" : "four",
                          needless   ? needless->key
                          : v[PLANE] ? "plane"
                                     : "direction");
  if (v[PLANE] && needless)
    return dc_refuse_node(node, r->error, "a plane lies across the whole box: remove '%s'",
                          needless->key);
  if ((direction >= UP) != (v[PLANE] != NULL))
    return dc_refuse_node(v[DIRECTION], r->error,
                          "+z and -z are for a level 'plane', and the others for an upright 'line' "
                          "or 'curve': give one that crosses it");
  if (direction < OUTWARD) flux->direction[direction % 2] = direction < 2 ? 1 : -1;
  if (direction >= UP) flux->direction[2] = direction == UP ? 1 : -1;
  return true;
}

static bool read_surface(dc_reader *r, const dc_node *node, const dc_node *const *v,
                         dc_flux *flux) {
  flux->is_plane = v[PLANE] != NULL;
  if (v[PLANE]) return dc_read_plane(r, v[PLANE], flux->z);
  if (!dc_read_z_span(r, v[Z], flux->z)) return false;
  if (!(v[BOX] ? read_box(r, v[BOX], flux)
               : dc_read_curve(r, node, v[CURVE], v[LINE], &flux->curve)))
    return false;
  return dc_add_site(r, (dc_site){.role = DC_READ, .support = DC_ON_CURVE, .group = flux->curve});
}

static bool read_flux(dc_reader *r, const dc_node *node, dc_fluxes *all, dc_flux *flux) {
  const dc_node *v[KEYS];
  flux->first = all->frequency_count;
  if (!dc_read_key(r, node, &flux->name)) return false;
  if (!dc_read_keys(
          r, node,
          DC_NAMES("direction", "curve", "line", "box", "plane", "z", "frequencies", "wavelengths"),
          0, v))
    return false;
  if (!read_direction(r, node, v, flux) || !read_surface(r, node, v, flux)) return false;
  if (!read_spectrum(r, node, v[FREQUENCIES], v[WAVELENGTHS], all)) return false;
  flux->count = all->frequency_count - flux->first;
  dc_ask_for(r, flux->name.place, all->frequencies + flux->first, flux->count);
  r->c->experiment.has_spectra = r->c->model.demands.shows_field = true;
  return true;
}

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  dc_fluxes *all = keys;
  if (!dc_read_count(r, nodes[0], DC_MAP, DC_MAX_KEYS, &all->count)) return false;
  all->items = DC_NEW(r->pool, dc_flux, all->count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < all->count; k++)
    if (!read_flux(r, &nodes[0]->items[k], all, &all->items[k])) return false;
  return true;
}

static bool box_holds(const dc_domain *domain, const dc_flux *flux, int32_t triangle) {
  dc_frame centroid = dc_cell_frame(domain, 3 * triangle, 1, 1);
  const double *x = centroid.x;
  return x[0] >= flux->low[0] && x[0] <= flux->high[0] && x[1] >= flux->low[1] &&
         x[1] <= flux->high[1];
}

static void tap_lids(dc_coupler *b, const dc_flux *flux) {
  const dc_coupling_methods *couple = &b->problem->discretisation->couple;
  for (int32_t t = 0; t < b->domain->inner_count; t++) {
    if (flux->is_plane) couple->lid(b, t, (int)flux->direction[2], flux->z[0]);
    for (int end = 0; flux->is_box && box_holds(b->domain, flux, t) && end < 2; end++)
      couple->lid(b, t, end ? 1 : -1, flux->z[end]);
  }
}

// Holes may cut gaps into a box, so its curve need not be closed.
static bool tap_flux(dc_coupler *b, const dc_flux *flux) {
  const dc_coupling_methods *couple = &b->problem->discretisation->couple;
  const dc_group *curve =
      flux->is_plane ? &(dc_group){0} : dc_mesh_group(b->mesh, &flux->curve, 1, b->error);
  if (!curve) return false;
  int8_t *signs = DC_NEW(&b->scratch, int8_t, curve->count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int32_t k = 0; flux->is_box && k < curve->count; k++)
    signs[k] = box_holds(b->domain, flux, curve->members[k] / 3) ? 1 : -1;
  if (!flux->is_box && !dc_orient_flux(b->mesh, flux, curve, signs, b->error)) return false;
  for (b->part = 0; b->part < b->problem->parts; b->part++) {
    for (int32_t k = 0; k < curve->count; k++)
      if (b->domain->layers)
        couple->wall(b, curve->members[k], signs[k], flux->z);
      else
        couple->edge(b, curve->members[k], signs[k], true);
    if (b->domain->layers) tap_lids(b, flux);
  }
  return true;
}

static bool place(dc_mount mount, dc_coupler *b) {
  const dc_fluxes *all = mount.keys;
  state *s = mount.state;
  *s = (state){b->wiring->spectrum_count, DC_NEW(b->kept, double, all->frequency_count)};
  for (const dc_flux *flux = all->items; flux < all->items + all->count; flux++) {
    dc_begin_spectrum(b, (dc_spectrum){.name = flux->name,
                                       .count = flux->count,
                                       .frequencies = all->frequencies + flux->first});
    if (!tap_flux(b, flux)) return false;
  }
  return true;
}

static void mark(dc_mount mount, dc_scene *scene) {
  const dc_fluxes *all = mount.keys;
  for (const dc_flux *flux = all->items; flux < all->items + all->count; flux++)
    if (!flux->is_plane) dc_mark_group(scene, &flux->curve, 1, DC_MONITOR_MARK, flux->name.name);
}

static bool conclude(dc_mount mount, const dc_readings *readings) {
  const dc_fluxes *all = mount.keys;
  const state *s = mount.state;
  bool ok = true;
  memset(s->powers, 0, (size_t)all->frequency_count * sizeof *s->powers);
  for (int k = 0; ok && k < all->count; k++) {
    dc_pool pool = {0};
    dc_curve_fields fields;
    int count = all->items[k].count;
    double *own = s->powers + all->items[k].first;
    ok = readings->problem->discretisation->couple.read_edges(
        readings->monitors, s->first_spectrum + k, &pool, &fields, readings->error);
    for (int64_t at = 0; ok && at < 2 * (int64_t)fields.points * count; at += 2)
      own[at / 2 % count] +=
          fields.vector[at] * fields.scalar[at] + fields.vector[at + 1] * fields.scalar[at + 1];
    dc_pool_free(&pool);
  }
  return ok;
}

bool dc_flux_powers(dc_mount mount, const dc_readings *readings, const double **powers) {
  *powers = ((const state *)mount.state)->powers;
  return !readings || conclude(mount, readings);
}

// A person gets each spectrum's peak.
static void add_powers(const dc_fluxes *all, const double *powers, const dc_wiring *wiring,
                       dc_tree *t) {
  dc_value *fluxes = dc_add_map(t, &t->root, "fluxes");
  for (const dc_flux *flux = all->items; flux < all->items + all->count; flux++) {
    const double *frequency = all->frequencies + flux->first, *power = powers + flux->first;
    dc_value *row = dc_add_map(t, fluxes, flux->name.name);
    int peak = 0;
    for (int f = 0; f < flux->count; f++)
      peak = fabs(power[f]) > fabs(power[peak]) ? f : peak;
    dc_add_numbers(t, row, "frequency", frequency, flux->count)->audience = DC_NOT_FOR_PEOPLE;
    dc_add_numbers(t, row, "power", power, flux->count)->audience = DC_NOT_FOR_PEOPLE;
    dc_add_number(t, row, "peak power", power[peak])->audience = DC_FOR_PEOPLE;
    dc_add_number(t, row, "at frequency", frequency[peak])->audience = DC_FOR_PEOPLE;
    if (!wiring->launched_power) continue;
    double *share = DC_NEW(&t->pool, double, flux->count);
    if (!share) return;
    for (int f = 0; f < flux->count; f++)
      share[f] = power[f] / wiring->launched_power(wiring->launcher, frequency[f]);
    dc_add_numbers(t, row, "share", share, flux->count)->audience = DC_NOT_FOR_PEOPLE;
    dc_add_number(t, row, "share there", share[peak])->audience = DC_FOR_PEOPLE;
  }
}

// The sources' spectra, over every frequency that any flux has.
static bool add_sources(const dc_fluxes *all, const dc_readings *readings, dc_tree *t,
                        dc_value *spectra) {
  size_t count = 0, sources = (size_t)readings->problem->experiment.source_count;
  double *frequencies = DC_NEW(&t->pool, double, all->frequency_count);
  if (!dc_pool_ok(&t->pool, readings->error)) return false;
  memcpy(frequencies, all->frequencies, (size_t)all->frequency_count * sizeof *frequencies);
  qsort(frequencies, (size_t)all->frequency_count, sizeof *frequencies, dc_compare_numbers);
  for (int f = 0; f < all->frequency_count; f++)
    if (f == 0 || frequencies[f] > frequencies[count - 1]) frequencies[count++] = frequencies[f];
  double *values = DC_NEW(&t->pool, double, 2 * sources * count);
  if (!dc_pool_ok(&t->pool, readings->error)) return false;
  dc_add_numbers(t, spectra, "frequency", frequencies, (int64_t)count);
  dc_add_array(t, spectra, "sources", values, 3, (size_t[]){sources, count, 2});
  for (size_t k = 0; k < sources; k++)
    if (!dc_source_spectrum(readings->signals, (int)k, readings->monitors->step, (int)count,
                            frequencies, values + 2 * k * count, readings->error))
      return false;
  return true;
}

static bool add_fields(dc_mount mount, const dc_readings *readings, dc_tree *t, dc_value *spectra) {
  const dc_fluxes *all = mount.keys;
  const state *s = mount.state;
  dc_value *fluxes = dc_add_map(t, spectra, "fluxes");
  for (int k = 0; k < all->count; k++) {
    const dc_flux *flux = &all->items[k];
    dc_curve_fields fields;
    if (!readings->problem->discretisation->couple.read_edges(
            readings->monitors, s->first_spectrum + k, &t->pool, &fields, readings->error))
      return false;
    const size_t shape[] = {(size_t)fields.points, (size_t)flux->count, 2};
    dc_value *row = dc_add_map(t, fluxes, flux->name.name);
    dc_add_numbers(t, row, "frequency", all->frequencies + flux->first, flux->count);
    dc_add_numbers(t, row, "power", s->powers + flux->first, flux->count);
    dc_add_array(t, row, "scalar", fields.scalar, 3, shape);
    dc_add_array(t, row, "vector", fields.vector, 3, shape);
  }
  return true;
}

// A program may ask for all the results at any step.
static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  const state *s = mount.state;
  if (detail == DC_ALL_RESULTS && !conclude(mount, readings)) return false;
  if (readings->concluded) add_powers(mount.keys, s->powers, readings->monitors->wiring, t);
  if (detail == DC_SUMMARY) return true;
  dc_value *spectra = dc_add_map(t, &t->root, "spectra");
  if (detail == DC_ALL_RESULTS && !add_fields(mount, readings, t, spectra)) return false;
  return add_sources(mount.keys, readings, t, spectra);
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)mount;
  return dc_write_fluxes(gallery->problem, results, gallery->folder, readings->error);
}

const dc_instrument dc_flux_instrument = {
    .keys = {.names = {"fluxes"}, .size = sizeof(dc_fluxes), .read = read_keys},
    .state_size = sizeof(state),
    .place = place,
    .mark = mark,
    .conclude = conclude,
    .report = report,
    .write = write_files};
