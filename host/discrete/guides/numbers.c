#include "numbers.h"

#include <math.h>

bool dc_list_modes(dc_coupler *b, const dc_mode_table *table, const void *shapes,
                   dc_port_modes *modes) {
  int frequencies = b->problem->band.count, count = table->mode_count * frequencies;
  *modes = (dc_port_modes){table->mode_count, DC_NEW(b->kept, double complex, count),
                           DC_NEW(b->kept, double, count), shapes};
  if (!dc_pool_ok(b->kept, b->error)) return false;
  for (int k = 0; k < count; k++) {
    double complex row[DC_UNKNOWNS];
    dc_interpolate_mode(table, k / frequencies, k % frequencies, DC_UNKNOWNS, row);
    modes->numbers[k] = dc_wave_number(row);
    if (creal(row[DC_SQUARE]) > 0)
      modes->slowness[k] = creal(row[DC_SQUARE_SLOPE] / modes->numbers[k]) / (4 * M_PI);
  }
  return true;
}

// At its cut-on a mode stands still, so no PML absorbs it. What is not yet known of it is a wave
// that comes into the port, and a further run takes that out of S.
static const double *needs_to_converge(const dc_coupler *b, const dc_port_modes *m) {
  const double near = 0.05; // an index's square, over that of the first mode at the band's top
  const dc_frequency_band *band = &b->problem->band;
  if (b->problem->experiment.choices.tolerance >= 1) return NULL;
  double *needs = DC_NEW(b->kept, double, band->count);
  for (int f = 0; needs && f < band->count; f++) {
    double usual = cabs(m->numbers[band->count - 1]) * band->ascending[f] / band->high;
    needs[f] = 1;
    for (int mode = 0; mode < m->count; mode++) {
      double ratio = cabs(m->numbers[mode * band->count + f]) / usual;
      if (ratio > 0) needs[f] = fmin(needs[f], ratio * ratio / near);
    }
  }
  return needs;
}

int dc_begin_port_spectrum(dc_coupler *b, const dc_port *port, const dc_port_modes *modes) {
  const dc_frequency_band *band = &b->problem->band;
  return dc_begin_spectrum(b, (dc_spectrum){port->name, band->count, band->ascending,
                                            .needs = needs_to_converge(b, modes)});
}
