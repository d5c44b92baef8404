#include "units.h"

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
