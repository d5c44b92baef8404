#include "place.h"

#include "discrete/prisms/faces.h"
#include "levels.h"
#include "sheet.h"

#include <math.h>

// 0 for the floor and 1 for the ceiling, where the wave enters or leaves.
static int end_of(const dc_cell_wave *wave, bool leaves) {
  return (wave->given->direction[2] > 0) == leaves;
}

static const char *name_of(int end) {
  return end ? "ceiling" : "floor";
}

static bool is_open(const dc_layers *layers, int end) {
  return layers->inner[end] != end * layers->count;
}

static bool has_sheet(const dc_layers *layers, int height) {
  for (int stack = 0; stack < layers->stack_count; stack++)
    if (layers->sheets[stack * (layers->count + 1) + height]) return true;
  return false;
}

static bool is_lossless(const dc_problem *problem, const dc_filling *medium) {
  for (int k = 0; k < 2 * problem->band.count; k++)
    if (cimag(dc_filling_weight(medium, (dc_field)(k % 2), problem->band.ascending[k / 2])) != 0)
      return false;
  return true;
}

static bool check_sides(const dc_coupler *b, const dc_cell_wave *wave) {
  if (wave->lattice.area == 0 || b->domain->count > b->domain->inner_count)
    return dc_refuse(b->error,
                     "%s: in 3D a plane wave needs all four sides to be periodic: write "
                     "'boundaries: {default: periodic}'",
                     wave->given->place);
  for (int32_t side = 0; side < 3 * b->domain->count; side++)
    if (b->domain->triangles[side / 3].across[side % 3] < 0)
      return dc_refuse(b->error,
                       "%s: a wall by %s has the box's whole height, and so stands in the incident "
                       "wave: give its hole a 'z' that ends inside the box",
                       wave->given->place, dc_mesh_element_name(b->mesh, side / 3).text);
  return true;
}

static bool check_entry(const dc_coupler *b, const dc_cell_wave *wave) {
  const dc_layers *layers = b->domain->layers;
  const dc_filling *medium = wave->faces[0].medium;
  const dc_frequency_band *band = &b->problem->band;
  const char *place = wave->given->place;
  int end = end_of(wave, false);
  if (!is_open(layers, end))
    return dc_refuse(b->error, "%s: the plane wave comes through the %s: make that 'pml'", place,
                     name_of(end));
  if (!medium || has_sheet(layers, layers->inner[end]))
    return dc_refuse(b->error,
                     "%s: the plane wave needs one constant, isotropic material all over the %s: "
                     "give each shape a 'z' that ends inside the box",
                     place, name_of(end));
  bool is_clear = is_lossless(b->problem, medium);
  for (int k = 0; k < 2 * band->count; k++)
    is_clear &= creal(dc_filling_weight(medium, (dc_field)(k % 2), band->ascending[k / 2])) > 0;
  if (!is_clear)
    return dc_refuse(b->error,
                     "%s: the plane wave needs a lossless medium to come through, and that at the "
                     "%s is none: make it so, or light the cell from the other side",
                     place, name_of(end));
  double grazing = band->low * hypot(b->domain->bloch[0], b->domain->bloch[1]) /
                   sqrt(creal(dc_squared_number_in(medium, band->low)));
  return wave->given->tilt != 0 || band->low > grazing * (1 + 1e-12) ||
         dc_refuse(b->error,
                   "%s: with this 'bloch', no plane wave travels below the frequency %g: raise the "
                   "band above that, or lower the wave vector",
                   place, grazing);
}

// Whether the medium through which the wave comes fills the layer beyond a height too.
static bool continues_past(const dc_cell_wave *wave, int height) {
  const dc_domain *domain = &wave->problem->mesh.domain;
  int end = end_of(wave, false);
  if (height == domain->layers->inner[1 - end] || has_sheet(domain->layers, height)) return false;
  const dc_filling *next = dc_plain_filling(domain, height - end);
  return next && next->material == wave->faces[0].medium->material;
}

// Two planes part the two ways best if they are a quarter of a wave apart, and not at all at half a
// wave. The field is most accurate between two layers.
static int inner_plane(const dc_cell_wave *wave) {
  const double most_phase = 2.6;
  const dc_layers *layers = wave->problem->mesh.domain.layers;
  const dc_level *face = &wave->faces[0];
  int end = end_of(wave, false), step = end ? -1 : 1, best = face->plane + 2 * step;
  double number = sqrt(creal(dc_squared_number_in(face->medium, wave->problem->band.high))),
         z = dc_plane_height(layers, face->plane);
  bool is_between_layers = false;
  for (int plane = best;; plane += 2 * step) {
    double phase = number * fabs(dc_plane_height(layers, plane) - z);
    if (phase > (is_between_layers ? M_PI / 2 : most_phase)) return best;
    if (plane % (2 * layers->degree)) {
      best = is_between_layers ? best : plane;
      continue;
    }
    best = plane;
    is_between_layers = true;
    if (!continues_past(wave, plane / (2 * layers->degree))) return best;
  }
}

// Those that travel somewhere in the band.
static void list_orders(dc_coupler *b, const dc_cell_wave *wave, dc_level *level) {
  const dc_frequency_band *band = &b->problem->band;
  double most = 0, densest = band->high;
  for (const double *f = band->ascending; f < band->ascending + band->count; f++) {
    double square = creal(dc_squared_number_in(level->medium, *f));
    densest = square > most ? *f : densest;
    most = fmax(most, square);
  }
  dc_order_box box = dc_orders_within(&wave->lattice, b->domain->bloch, sqrt(most));
  level->orders = dc_pool_alloc(b->kept, (size_t)dc_order_count(box), sizeof *level->orders);
  for (int k = 0; level->orders && k < dc_order_count(box); k++) {
    int *order = level->orders[level->order_count];
    dc_nth_order(box, k, order);
    level->order_count += dc_order_wave_of(wave, level->medium, order, densest).travels;
  }
}

// An order that grazes lingers, and fades by a power of the time. A fit of its tail looks right too
// soon. It holds at a frequency only once that has drifted by some phase from the one that grazes.
static double time_of_grazing(const dc_coupler *b, const dc_cell_wave *wave,
                              const dc_filling *medium, double frequency) {
  const double phase = 1.2, nearest = 8e-4; // at the usual accuracy; tuned on a grating
  double complex square = dc_squared_number_in(medium, frequency);
  dc_order_box box = dc_orders_within(&wave->lattice, b->domain->bloch, sqrt(cabs(square)));
  double gap = 1, digits = log(b->problem->accuracy) / log(DC_USUAL_ACCURACY);
  for (int k = 0, order[2]; k < dc_order_count(box); k++) {
    dc_nth_order(box, k, order);
    double across = cabs(dc_order_wave_of(wave, medium, order, frequency).across);
    gap = fmin(gap, across * across / (2 * cabs(square)));
  }
  return phase * digits * digits / (2 * M_PI * frequency * fmax(gap, nearest));
}

// At a fixed angle, other runs serve the frequencies at which this one grazes.
static void wait_for_grazing_orders(dc_coupler *b, const dc_cell_wave *wave) {
  const dc_frequency_band *band = &b->problem->band;
  for (int k = 0; k < 2 * band->count; k++) {
    const dc_filling *medium = wave->faces[k % 2].medium;
    if (!medium || (wave->given->tilt != 0 && k / 2 != b->wiring->excitation)) continue;
    double time = time_of_grazing(b, wave, medium, band->ascending[k / 2]);
    b->wiring->lag = fmax(b->wiring->lag, time - b->problem->experiment.pulse.delay);
  }
}

static int begin_spectrum(dc_coupler *b, const dc_cell_wave *wave, const char *name) {
  const dc_frequency_band *band = &b->problem->band;
  return dc_begin_spectrum(b, (dc_spectrum){.name = {name, wave->given->place},
                                            .count = band->count,
                                            .frequencies = band->ascending});
}

static void tap_orders(dc_coupler *b, const dc_cell_wave *wave, const char *name, dc_level *level) {
  if (level->order_count == 0) return;
  level->spectrum = begin_spectrum(b, wave, name);
  dc_tap_level(b, wave, level);
}

static void tap_flux(dc_coupler *b, dc_cell_wave *wave) {
  double z = dc_plane_height(b->domain->layers, wave->faces[1].plane);
  wave->flux = begin_spectrum(b, wave, "transmitted");
  for (b->part = 0; b->part < b->problem->parts; b->part++)
    for (int32_t t = 0; t < b->domain->count; t++)
      dc_tap_lid(b, t, (int)wave->given->direction[2], z);
  b->part = 0;
}

static void tap_faces(dc_coupler *b, dc_cell_wave *wave) {
  static int straight_on[1][2];
  wave->inner = (dc_level){inner_plane(wave), 0, wave->faces[0].medium, 1, straight_on};
  tap_orders(b, wave, "scattering", &wave->inner);
  for (int side = 0; side < 2; side++) {
    dc_level *face = &wave->faces[side];
    if (face->medium) list_orders(b, wave, face);
    tap_orders(b, wave, side ? "transmitted" : "reflected", face);
  }
  const dc_filling *beyond = wave->faces[1].medium;
  if (is_open(b->domain->layers, end_of(wave, true)) &&
      !(beyond && is_lossless(b->problem, beyond)))
    tap_flux(b, wave);
}

const void *dc_place_cell_wave(dc_coupler *b, const dc_incidence *given) {
  const dc_layers *layers = b->domain->layers;
  dc_cell_wave *wave = DC_NEW(b->kept, dc_cell_wave, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  *wave = (dc_cell_wave){b->problem, given, dc_lattice_of(b->mesh), .flux = -1};
  for (int side = 0; side < 2; side++) {
    int end = end_of(wave, side);
    wave->faces[side].plane = dc_plane_of(layers, layers->inner[end], 0);
    if (is_open(layers, end))
      wave->faces[side].medium = dc_plain_filling(b->domain, end * (layers->count - 1));
  }
  if (!check_sides(b, wave) || !check_entry(b, wave) || !dc_load_sheet(b, wave)) return NULL;
  tap_faces(b, wave);
  wait_for_grazing_orders(b, wave);
  return dc_pool_ok(b->kept, b->error) ? wave : NULL;
}
