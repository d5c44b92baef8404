#include "beam.h"

#include "discrete/plane/edge_fields.h"
#include "discrete/plane/known_wave.h"
#include "engine/monitors.h"
#include "paths.h"
#include "plan/added_weight.h"
#include "split.h"

#include <math.h>

// Plane wave j has the wave number j × spacing across the beam's axis.
typedef struct {
  const dc_domain *domain;
  const dc_triangle *medium;
  dc_section_of_guide section;
  double waist, middle[2], half_length;
  double axis[2], across[2]; // the second is to the left of the first
  double spacing;
  int first, last;
  double least_number; // over the band
} beam;

static double number_at(const beam *x, double frequency) {
  return dc_lossless_number(x->domain, x->medium, frequency);
}

static double size_of(const beam *x, int wave) {
  return exp(-pow(wave * x->spacing * x->waist / 2, 2));
}

// It carries the power 1.
static void sample(const void *context, const dc_contour *contour, double frequency,
                   dc_wave_value *values) {
  const beam *x = context;
  double number = number_at(x, frequency), power = 0,
         weight =
             2 * M_PI * frequency * creal(dc_weight_of(x->domain, x->medium, DC_VECTOR, frequency));
  for (int wave = x->first; wave <= x->last; wave++)
    power += 2 * M_PI / x->spacing * pow(size_of(x, wave), 2) *
             sqrt(number * number - pow(wave * x->spacing, 2)) / weight;
  for (int32_t k = 0; k < contour->point_count; k++)
    values[k] = (dc_wave_value){0};
  for (int wave = x->first; wave <= x->last; wave++) {
    double sideways = wave * x->spacing, forwards = sqrt(number * number - sideways * sideways),
           size = size_of(x, wave) / sqrt(power);
    const double vector[2] = {forwards * x->axis[0] + sideways * x->across[0],
                              forwards * x->axis[1] + sideways * x->across[1]};
    for (int32_t k = 0; k < contour->point_count; k++) {
      const dc_contour_point *p = &contour->points[k];
      double complex h =
          size * cexp((dc_dot(vector, p->x) - dc_dot(vector, x->middle)) * (double complex)I);
      values[k].h += h;
      values[k].e += h * dc_dot(vector, p->normal) / weight;
    }
  }
}

// A tilted line leaves the waist, so the beam is wider at its ends.
static double power_beyond(const void *context, int end, double distance) {
  (void)end;
  const beam *x = context;
  double length = x->half_length + distance,
         ahead = length * dc_dot(x->section.line.along, x->axis),
         width = hypot(x->waist, 2 * ahead / (x->least_number * x->waist));
  return erfc(M_SQRT2 * length * fabs(dc_dot(x->section.line.along, x->across)) / width) / 2;
}

static bool check_medium(const dc_coupler *b, const dc_port *port, const beam *x,
                         int32_t triangle) {
  const dc_triangle *t = &b->domain->triangles[triangle];
  const dc_frequency_band *band = &b->problem->band;
  bool is_plain = dc_same_material(t, x->medium) && !t->grading && !dc_is_anisotropic(b->domain, t);
  for (int f = 0; t == x->medium && f < band->count; f++)
    is_plain &= number_at(x, band->ascending[f]) > 0;
  return is_plain ||
         dc_refuse(
             b->error,
             "%s: a beam needs one constant, isotropic and lossless medium about its line, and "
             "%s breaks that: move the line clear of the device",
             port->name.place, dc_mesh_element_name(b->mesh, triangle).text);
}

static void aim(const dc_port *port, beam *x) {
  const dc_section_of_guide *s = &x->section;
  double turn = port->beam.angle * M_PI / 180, from = s->guide.elements[s->guide.first_inside].from,
         to = s->guide.elements[s->guide.end_inside - 1].to;
  x->axis[0] = x->across[1] = cos(turn) * port->into[0] - sin(turn) * port->into[1];
  x->axis[1] = sin(turn) * port->into[0] + cos(turn) * port->into[1];
  x->across[0] = -x->axis[1];
  x->half_length = (to - from) / 2;
  for (int d = 0; d < 2; d++)
    x->middle[d] = (from + to) / 2 * s->line.along[d] + s->line.level * s->line.normal[d];
}

// Whether a plane wave goes into the device, all through the band.
static bool enters(const beam *x, int wave) {
  const double steepest = 0.95;
  double sine = wave * x->spacing / x->least_number;
  if (fabs(sine) > steepest) return false;
  return sqrt(1 - sine * sine) * dc_dot(x->axis, x->section.line.normal) +
             sine * dc_dot(x->across, x->section.line.normal) >
         0;
}

// The sum repeats itself across the axis, well beyond the line.
static bool choose_waves(const dc_coupler *b, const dc_port *port, beam *x) {
  const double faint = 0.01 * b->problem->accuracy, waists = 16;
  x->spacing = 2 * M_PI / (4 * x->half_length + waists * x->waist);
  double total = sqrt(2 * M_PI) / (x->spacing * x->waist), kept = 1;
  while (size_of(x, x->first) > faint && enters(x, x->first - 1))
    kept += pow(size_of(x, --x->first), 2);
  while (size_of(x, x->last) > faint && enters(x, x->last + 1))
    kept += pow(size_of(x, ++x->last), 2);
  return (enters(x, 0) && 1 - kept / total <= b->problem->accuracy) ||
         dc_refuse(
             b->error,
             "%s: this beam spreads so much that a part of it would not travel into the device: "
             "raise its waist, or lower its angle",
             port->name.place);
}

bool dc_solve_beam(dc_coupler *b, const dc_port *port, dc_port_modes *modes) {
  const double most_cut_off = 0.01, nudge = 1e-6;
  const dc_frequency_band *band = &b->problem->band;
  beam *x = DC_NEW(b->kept, beam, 1);
  *modes = (dc_port_modes){1, DC_NEW(b->kept, double complex, band->count),
                           DC_NEW(b->kept, double, band->count), x};
  if (!dc_pool_ok(b->kept, b->error)) return false;
  *x = (beam){.domain = b->domain, .waist = port->beam.waist};
  if (!dc_cut_section(b, port, &x->section, b->kept, b->error)) return false;
  x->medium = &b->domain->triangles[x->section.line.sides[0] / 3];
  for (int32_t k = 0; k < x->section.line.count; k++)
    if (!check_medium(b, port, x, x->section.line.sides[k] / 3)) return false;
  for (int f = 0; f < band->count; f++) {
    double frequency = band->ascending[f];
    modes->numbers[f] = number_at(x, frequency);
    modes->slowness[f] =
        (number_at(x, frequency * (1 + nudge)) - number_at(x, frequency * (1 - nudge))) /
        (4 * M_PI * nudge * frequency);
  }
  x->least_number = number_at(x, band->low);
  aim(port, x);
  if (!choose_waves(b, port, x)) return false;
  return 2 * power_beyond(x, 0, 0) <= most_cut_off ||
         dc_refuse(
             b->error,
             "%s: the beam does not fit its line, which cuts off %.2g%% of its power: make the "
             "line at least %.3g long, or lower the waist",
             port->name.place, 200 * power_beyond(x, 0, 0),
             4 * x->waist / dc_dot(x->axis, x->section.line.normal));
}

static bool launch(dc_coupler *b, const dc_port *port, const beam *x, const dc_port_path *line) {
  dc_contour contour;
  if (!dc_list_points(b, line->sides, line->count, &b->scratch, &contour)) return false;
  double slowness = x->least_number / (2 * M_PI * b->problem->band.low),
         reach = (x->half_length + fmax(line->reach[0], line->reach[1])) *
                 fabs(dc_dot(x->section.line.along, x->axis)) * slowness,
         origin;
  return dc_launch_known_wave(b, &contour,
                              (dc_known_wave){sample, x, -reach, reach, port->name.place}, &origin);
}

bool dc_tap_beam(dc_coupler *b, const dc_port *port, const dc_port_modes *modes, bool launches,
                 dc_port_taps *taps) {
  const beam *x = modes->shapes;
  const dc_frequency_band *band = &b->problem->band;
  dc_port_path line;
  if (!dc_extend_line(b, &x->section, (dc_tail){power_beyond, x}, &line)) return false;
  double cut_off = power_beyond(x, 0, line.reach[0]) + power_beyond(x, 1, line.reach[1]);
  if (cut_off > b->problem->accuracy)
    dc_warn(
        b->log,
        "%s: the mesh's edge or an object cuts off %.2g of the beam's power, and S may be off by "
        "as much: give the port's line more room",
        port->name.place, cut_off);
  dc_port_path measured = line;
  if (launches && !dc_path_ahead(b, &x->section, &line, &measured)) return false;
  for (int32_t k = 0; k < measured.count; k++)
    if (!check_medium(b, port, x, measured.sides[k] / 3)) return false;
  taps->spectrum =
      dc_begin_spectrum(b, (dc_spectrum){port->name, band->count, .frequencies = band->ascending});
  if (!dc_tap_contour(b, measured.sides, measured.count, &taps->contour)) return false;
  return !launches || launch(b, port, x, &line);
}

// The beam that leaves is the one that enters, with the time reversed.
bool dc_split_beam(const dc_monitors *m, const dc_port_modes *modes, const dc_port_taps *taps,
                   dc_port_waves waves, dc_error *error) {
  const dc_frequency_band *band = &m->problem->band;
  int32_t count = taps->contour.point_count;
  dc_pool pool = {0};
  dc_wave_value *values = DC_NEW(&pool, dc_wave_value, count);
  dc_mode_fields *own = DC_NEW(&pool, dc_mode_fields, count);
  dc_curve_fields fields;
  bool ok = dc_curve_fields_of(m, taps->spectrum, &pool, &fields, error);
  for (int f = 0; ok && f < band->count; f++) {
    sample(modes->shapes, &taps->contour, band->ascending[f], values);
    for (int32_t k = 0; k < count; k++)
      own[k] =
          (dc_mode_fields){{values[k].h, conj(values[k].h)}, {values[k].e, -conj(values[k].e)}};
    dc_split_field(&taps->contour, &fields, (size_t)band->count, (size_t)f, own, waves);
  }
  dc_pool_free(&pool);
  return ok;
}
