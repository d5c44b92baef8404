#include "range.h"

#include <math.h>

void dc_add_range(const dc_frequency_band *band, const char *name, const double *values, dc_tree *t,
                  dc_value *parent) {
  int least = 0, most = 0;
  for (int f = 0; f < band->count; f++) {
    least = values[f] < values[least] || isnan(values[least]) ? f : least;
    most = values[f] > values[most] || isnan(values[most]) ? f : most;
  }
  dc_value *row = dc_add_map(t, parent, name);
  row->audience = DC_FOR_PEOPLE;
  dc_add_number(t, row, "from", values[least]);
  dc_add_number(t, row, "to", values[most]);
  dc_add_number(t, row, band->by_wavelength ? "at wavelength" : "at frequency",
                band->by_wavelength ? 1 / band->ascending[most] : band->ascending[most]);
}
