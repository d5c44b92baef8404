#include "units.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

// The first has the micro sign, and the second the Greek letter.
static const struct {
  double metres;
  const char *names[10];
} lengths[] = {{1e-6,
                {"µm", "μm", "um", "micron", "microns", "micrometre", "micrometres", "micrometer",
                 "micrometers"}},
               {1e-9, {"nm", "nanometre", "nanometres", "nanometer", "nanometers"}},
               {1e-10, {"Å", "angstrom", "angstroms"}},
               {1e-3, {"mm", "millimetre", "millimetres", "millimeter", "millimeters"}},
               {1e-2, {"cm", "centimetre", "centimetres", "centimeter", "centimeters"}},
               {1, {"m", "metre", "metres", "meter", "meters"}},
               {0.0254, {"in", "inch", "inches"}},
               {2.54e-5, {"mil", "mils"}}};

double dc_metres_in(const char *unit) {
  for (size_t k = 0; unit && k < sizeof lengths / sizeof *lengths; k++)
    for (const char *const *name = lengths[k].names; *name; name++)
      if (dc_same_name(unit, *name)) return lengths[k].metres;
  return 0;
}

// Light's speed is 1 in the case's unit of length. Sound's speed is the case's own, for a second.
double dc_hertz_in(const dc_model *model) {
  const double speed_of_light = 299792458;
  double metres = dc_metres_in(model->unit);
  if (metres == 0) return 0;
  return model->physics->kind == DC_ACOUSTIC ? 1 : speed_of_light / metres;
}

// A unit follows a whole value, so it is no constant's name and no factor.
static bool ends_in_unit(const char *text, const char *unit) {
  if (strlen(text) <= strlen(unit)) return false;
  const char *start = text + strlen(text) - strlen(unit), *end = start;
  if (strcmp(start, unit) != 0) return false;
  while (end > text && end[-1] == ' ')
    end--;
  if (end == text) return false;
  const char *word = end;
  while (word > text && (isalnum((unsigned char)word[-1]) || word[-1] == '_' || word[-1] == '.'))
    word--;
  if (word == end) return end[-1] == ')';
  if (end < start) return true;
  return !isalpha((unsigned char)end[-1]) && !isalpha((unsigned char)*word) && *word != '_';
}

bool dc_read_frequency(dc_reader *r, const dc_node *node, dc_written_frequency *frequency) {
  static const char *const units[] = {"Hz", "kHz", "MHz", "GHz", "THz"};
  *frequency = (dc_written_frequency){.unit_size = 1};
  dc_node number = *node;
  for (int k = 0; node->type == DC_TEXT && k < (int)(sizeof units / sizeof *units); k++) {
    if (!ends_in_unit(node->text, units[k])) continue;
    if (r->c->model.band.hertz == 0)
      return dc_refuse_node(node, r->error,
                            "a frequency in %s needs the case's unit of length: put 'unit: m', or "
                            "another of nm, µm, mm and cm, at the top of the case",
                            units[k]);
    frequency->unit = units[k];
    frequency->unit_size = pow(1000, k) / r->c->model.band.hertz;
    number.text =
        dc_pool_print(r->pool, "%.*s", (int)(strlen(node->text) - strlen(units[k])), node->text);
  }
  if (!dc_pool_ok(r->pool, r->error)) return false;
  if (!dc_read_number(r, &number, &frequency->value)) return false;
  frequency->value *= frequency->unit_size;
  return true;
}

bool dc_read_attenuation(dc_reader *r, const dc_node *node, const dc_node *power, double speed,
                         dc_attenuation *a) {
  const double most_ratio = 0.1; // Beyond it, a power law has no passive form.
  double decibels = 0, centimetres = 100 * dc_metres_in(r->c->model.unit);
  if (!dc_read_nonnegative(r, node, &decibels)) return false;
  *a = (dc_attenuation){.power = 1, .frequency = dc_band_centre(&r->c->model.band)};
  if (!dc_read_number(r, power, &a->power)) return false;
  if (a->power < 0 || a->power > 2)
    return dc_refuse_node(power, r->error, "give a power of the frequency from 0 to 2");
  if (centimetres == 0)
    return dc_refuse_node(node, r->error,
                          "an attenuation in dB/cm/MHz needs the case's unit of length: put 'unit: "
                          "m', or another of µm, mm and cm, at the top of the case");
  double nepers = decibels * M_LN10 / 20 * centimetres * pow(a->frequency / 1e6, a->power);
  a->ratio = nepers * speed / (2 * M_PI * a->frequency);
  return a->ratio <= most_ratio ||
         dc_refuse_node(node, r->error,
                        "this takes %.3g dB in a wavelength, and the limit is %.2g: give it in "
                        "dB/cm/MHz, with the frequencies in hertz",
                        40 * M_PI / M_LN10 * a->ratio, 40 * M_PI / M_LN10 * most_ratio);
}

// The length of the weight's unit in the case's.
static bool read_ratio(dc_reader *r, const dc_node *unit, double *ratio) {
  *ratio = 1;
  if (!unit) return true;
  if (r->c->model.physics->kind == DC_ACOUSTIC)
    return dc_refuse_node(unit, r->error, "only for light is a length a time: remove this key");
  double own = dc_metres_in(unit->text), cases = dc_metres_in(r->c->model.unit);
  if (own == 0)
    return dc_refuse_node(unit, r->error, "'%.80s' is no known length: give nm, µm, mm, cm or m",
                          unit->text);
  if (!r->c->model.unit) return true;
  if (cases == 0)
    return dc_refuse_node(unit, r->error,
                          "this material is in %s, and cannot be converted to the case's unit "
                          "'%.80s': make that nm, µm, mm, cm or m",
                          unit->text, r->c->model.unit);
  *ratio = own / cases;
  return true;
}

static bool check_range(dc_reader *r, const dc_node *range, double ratio) {
  const double rounding = 1e-3; // A table in eV misses a round wavelength by about this share.
  const dc_case *c = r->c;
  double shortest = 0, longest = 0;
  if (!range) return true;
  if (range->type != DC_LIST || range->count != 2)
    return dc_refuse_node(range, r->error, "give two wavelengths, as in [0.4, 1.6]");
  if (!dc_read_positive(r, &range->items[0], &shortest)) return false;
  if (!dc_read_positive(r, &range->items[1], &longest)) return false;
  shortest *= ratio;
  longest *= ratio;
  if (!c->model.band.place) return true;
  if (c->model.band.high * shortest <= 1 + rounding && c->model.band.low * longest >= 1 - rounding)
    return true;
  return dc_refuse_node(range, r->error,
                        "the band, at wavelengths from %.6g to %.6g, goes beyond this material's "
                        "table, from %.6g to %.6g: check that the table and the case state their "
                        "units, or remove 'range' to extrapolate",
                        1 / c->model.band.high, 1 / c->model.band.low, shortest, longest);
}

bool dc_read_unit_and_range(dc_reader *r, const dc_node *unit, const dc_node *range,
                            dc_dispersion *dispersion) {
  double ratio;
  if (!read_ratio(r, unit, &ratio)) return false;
  dispersion->conductivity /= ratio;
  for (int k = 0; k < dispersion->pole_count; k++) {
    dispersion->poles[k].frequency /= ratio;
    dispersion->poles[k].damping /= ratio;
    dispersion->poles[k].time *= ratio;
  }
  return check_range(r, range, ratio);
}
