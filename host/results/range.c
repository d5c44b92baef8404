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
  const char *where = band->unit ? dc_pool_print(&t->pool, "at %s", band->unit) : NULL;
  if (!where) where = band->by_wavelength ? "at wavelength" : "at frequency";
  dc_add_number(t, row, where, dc_as_written(band, band->ascending[most]));
}
