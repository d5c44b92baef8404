#include "plane_wave.h"

#include "layered_wave.h"
#include "objects.h"

#include "plan/added_weight.h"
#include "plan/layers.h"

#include <math.h>

// Each point of the contour needs the pulse at a delay of its own. That is interpolated from so
// many of a row of delays, which all points share.
enum { STENCIL = 12 };

typedef struct {
  int32_t count, *items;
} side_list;

static void add_side(dc_coupler *b, side_list *list, int32_t side) {
  if (b->scratch.refused == 0 && DC_GROW(&b->scratch, list->items, list->count))
    list->items[list->count++] = side;
}

static bool refuse_object(const dc_coupler *b, const dc_plane_wave *wave, int32_t triangle) {
  return dc_refuse(b->error,
                   "%s: an object or a wall reaches the absorbing layers, by %s: make %s pml, "
                   "and leave room between them and the objects",
                   wave->given->place, dc_mesh_element_name(b->mesh, triangle).text,
                   wave->given->periodic ? "the two open sides" : "all the box's sides");
}

static bool check_background(const dc_coupler *b, const dc_plane_wave *wave,
                             const dc_triangle *background, int32_t triangle) {
  const dc_triangle *t = &b->domain->triangles[triangle];
  dc_element_name name = dc_mesh_element_name(b->mesh, triangle);
  if (!dc_same_material(t, background)) return refuse_object(b, wave, triangle);
  bool is_plain = !t->grading && !dc_is_anisotropic(b->domain, t);
  for (int f = 0; t == background && f < b->problem->band.count; f++)
    is_plain &= dc_lossless_number(b->domain, t, b->problem->band.ascending[f]) > 0;
  return is_plain ||
         dc_refuse(b->error,
                   "%s: the plane wave needs a medium with constant, isotropic and lossless "
                   "weights to come through, and %s has none: make it so",
                   wave->given->place, name.text);
}

static bool refuse_closed(const dc_coupler *b, const dc_plane_wave *wave, const char *where) {
  return dc_refuse(b->error,
                   "%s: the plane wave needs absorbing layers %s: make those sides pml, and leave "
                   "room inside them",
                   wave->given->place, where);
}

// The triangles along the PML hold only the scattered field, so they can hold no object.
static bool find_contour(dc_coupler *b, const dc_plane_wave *wave, side_list *contour) {
  const dc_domain *domain = b->domain;
  const dc_background *g = &wave->background;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    int32_t other = domain->triangles[side / 3].across[side % 3];
    bool is_behind = dc_is_behind_launch(domain, side / 3);
    if (!is_behind && other >= 0 && dc_is_behind_launch(domain, other / 3))
      add_side(b, contour, side);
    if (g->is_uniform && dc_is_open_side(domain, side) &&
        !check_background(b, wave, g->outlooks->stacks->strata->material, side / 3))
      return false;
    if (is_behind && g->outlooks[0].alike && g->outlooks[g->count - 1].alike &&
        dc_is_object(g, side / 3))
      return refuse_object(b, wave, side / 3);
  }
  return dc_pool_ok(&b->scratch, b->error) &&
         (contour->count > 0 || refuse_closed(b, wave, "all round"));
}

// The pulse at x, and its slope, from its values at 0, 1, 2 and so on.
static void stencil_weights(double x, int k, double *value, double *slope) {
  *value = 1;
  *slope = 0;
  for (int m = 0; m < STENCIL; m++) {
    if (m == k) continue;
    *slope = (*slope * (x - m) + *value) / (k - m);
    *value *= (x - m) / (k - m);
  }
}

static void launch_inwards(dc_coupler *b, dc_plane_wave *wave) {
  const dc_contour *contour = &wave->contours[0];
  const dc_triangle *background = wave->background.outlooks->stacks->strata->material;
  const double *d = wave->given->direction;
  double speed = dc_wave_speed(background), spacing = 0.1 / b->problem->band.high, first = INFINITY,
         last = -INFINITY;
  for (const dc_contour_point *p = contour->points; p < contour->points + contour->point_count;
       p++) {
    first = fmin(first, (p->x[0] * d[0] + p->x[1] * d[1]) / speed);
    last = fmax(last, (p->x[0] * d[0] + p->x[1] * d[1]) / speed);
  }
  wave->origin = STENCIL / 2.0 * spacing - first;
  int32_t base = b->wiring->signal_count;
  for (int row = 0; row < (last - first) / spacing + STENCIL + 2; row++)
    for (int field = 0; field < 2; field++)
      dc_add_waveform(
          b, (dc_waveform){.field = (dc_field)field, .integral_of = -1, .delay = row * spacing});
  for (const dc_contour_point *p = contour->points; p < contour->points + contour->point_count;
       p++) {
    double place = (wave->origin + (p->x[0] * d[0] + p->x[1] * d[1]) / speed) / spacing,
           e = (p->normal[0] * d[0] + p->normal[1] * d[1]) / (speed * background->vector_weight);
    int start = (int)fmax(0, place + 1 - STENCIL / 2.0);
    for (int k = 0; k < STENCIL; k++) {
      double value, slope;
      stencil_weights(place - start, k, &value, &slope);
      dc_launch_at(b, p,
                   (dc_contour_wave){{base + 2 * (start + k), base + 2 * (start + k) + 1},
                                     value,
                                     e * value,
                                     -e * slope / spacing,
                                     0,
                                     0});
    }
  }
}

// Those of the open sides whose inward normal is `sign` times the wave's direction.
static bool find_open_sides(dc_coupler *b, const dc_plane_wave *wave, int sign, side_list *sides) {
  const double *d = wave->given->direction;
  for (int32_t side = 0; side < 3 * b->domain->inner_count; side++) {
    dc_frame f = dc_cell_frame(b->domain, side, 0, 0);
    const double *t = f.tangent[0];
    if (dc_is_open_side(b->domain, side) &&
        sign * (t[0] * d[1] - t[1] * d[0]) > 0.5 * hypot(t[0], t[1]))
      add_side(b, sides, side);
  }
  return dc_pool_ok(&b->scratch, b->error);
}

// The wave's angle changes with the frequency, so its strength is measured, and need not be known.
// A levelled step disturbs the scalar beside a source, so the wave starts where the PML begins to
// absorb, away from the contour.
static bool enter_row(dc_coupler *b, dc_plane_wave *wave) {
  side_list sides = {0};
  if (!find_open_sides(b, wave, 1, &sides)) return false;
  if (sides.count == 0) return refuse_closed(b, wave, "where it comes from");
  const dc_triangle *background = &b->domain->triangles[sides.items[0] / 3];
  for (int32_t k = 0; k < sides.count; k++)
    if (!check_background(b, wave, background, sides.items[k] / 3)) return false;
  const double *K = b->domain->bloch;
  double low = b->problem->band.low,
         grazing = low * hypot(K[0], K[1]) / dc_lossless_number(b->domain, background, low);
  if (wave->given->tilt == 0 && low <= grazing)
    return dc_refuse(b->error,
                     "%s: with this 'bloch', no plane wave travels below the frequency %g: raise "
                     "the band above that, or lower the wave vector",
                     wave->given->place, grazing);
  if (!dc_tap_contour(b, sides.items, sides.count, &wave->contours[0])) return false;
  dc_contour sheet;
  for (int32_t k = 0; k < sides.count; k++)
    sides.items[k] = dc_side_before_absorption(b->domain, sides.items[k]);
  if (!dc_list_points(b, sides.items, sides.count, b->kept, &sheet)) return false;
  int32_t channel = dc_add_waveform(b, (dc_waveform){.field = DC_VECTOR, .integral_of = -1});
  for (const dc_contour_point *p = sheet.points; p < sheet.points + sheet.point_count; p++)
    dc_launch_at(
        b, p,
        (dc_contour_wave){{channel, channel}, .h = 1, .phase = K[0] * p->x[0] + K[1] * p->x[1]});
  return true;
}

static int begin_spectrum(dc_coupler *b, const dc_plane_wave *wave, const char *name) {
  const dc_frequency_band *band = &b->problem->band;
  return dc_begin_spectrum(b, (dc_spectrum){.name = {name, wave->given->place},
                                            .count = band->count,
                                            .frequencies = band->ascending});
}

static bool leave_row(dc_coupler *b, dc_plane_wave *wave) {
  side_list sides = {0};
  if (!find_open_sides(b, wave, -1, &sides)) return false;
  begin_spectrum(b, wave, "transmitted");
  return dc_tap_contour(b, sides.items, sides.count, &wave->contours[1]);
}

static bool surround(dc_coupler *b, dc_plane_wave *wave) {
  side_list sides = {0};
  if (!dc_find_background(b, wave->given->place, "a plane wave", &wave->background)) return false;
  if (!find_contour(b, wave, &sides)) return false;
  if (!dc_list_points(b, sides.items, sides.count, b->kept, &wave->contours[0])) return false;
  if (wave->background.is_uniform && !wave->background.outlooks->stacks->strata->material->medium)
    launch_inwards(b, wave);
  else if (!dc_launch_on_layers(b, wave))
    return false;
  if (!b->problem->experiment.choices.at_objects)
    return dc_tap_contour(b, sides.items, sides.count, &wave->contours[0]);
  if (!dc_enclose_objects(b, &wave->background, &wave->objects, &wave->contours[0])) return false;
  begin_spectrum(b, wave, "scattering");
  dc_tap_objects(b, &wave->objects);
  return true;
}

bool dc_place_plane_wave(dc_coupler *b, dc_plane_wave *wave) {
  wave->first_spectrum = begin_spectrum(b, wave, "scattering");
  if (!wave->given->periodic) return surround(b, wave);
  return enter_row(b, wave) && leave_row(b, wave);
}
