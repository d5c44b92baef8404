// Fills the tables of a waveguide's modes between the frequencies at which they are known.
#ifndef DC_MODES_DISPERSION_H
#define DC_MODES_DISPERSION_H

#include "guided.h"
#include "progress.h"

typedef struct {
  int count;
  double near; // an index, or 0 for the highest
  bool leaks;  // The open sides are a PML, and not walls that are to be far away.
  int frequency_count, centre;
  const double *frequencies; // ascending
  dc_progress progress;
} dc_waveguide_request;

// The tables are [mode][frequency], with NaN where a mode is cut off.
typedef struct {
  int count;
  double *index, *extinction, *group_index, *te_fraction;
  double *slopes;      // [constant][mode][frequency]: of the index, if the enclosure has changes
  dc_complex **fields; // [mode] at the centre, of unit power; see physical.h
} dc_waveguide_modes;

// With more of its energy beyond the box than this, a mode belongs to the box.
#define DC_BOX_MODE_TAIL 0.05

// A smaller Im β, relative to β, is round-off.
#define DC_LEAST_LOSS 1e-14

double dc_greatest_tail(const dc_guided_mode *mode);

// `known` are the modes at the band's low end, centre and high end. The tables are for the first
// of them.
bool dc_trace_dispersion(dc_guide_section *section, const dc_waveguide_request *request,
                         const dc_guided_modes *known[3], dc_waveguide_modes *tables,
                         dc_error *error);

#endif
