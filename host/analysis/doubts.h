// Warns, after a run, of what its end shows to be wrong. Only rank 0 calls this.
#ifndef DC_DOUBTS_H
#define DC_DOUBTS_H

#include "engine/band.h"
#include "engine/engine.h"
#include "resonances.h"

#define DC_LAYERS_GAIN                                                                             \
  "the absorbing layers (pml) are giving energy back. That happens when a trapped or evanescent "  \
  "field reaches far into "                                                                        \
  "them: leave more room between the structure and the open sides, raise pml.thickness, and keep " \
  "pml.backing on"

typedef struct {
  const dc_engine *engine;
  const dc_band *band;
  double initial_energy;
  int mark_count;
  const double
      *marks;       // [mark][2]: a time after the sources have ended, or 0 for none; and its energy
  dc_energy energy; // at the end
  const dc_resonances *resonances;
} dc_ending;

// A probe's or a flux's record from this step on, for dc_find_resonances.
dc_signal_record dc_record_from(const dc_engine *engine, const double *column, int columns,
                                int64_t first);

bool dc_raise_doubts(const dc_ending *ending, const dc_log *log, dc_error *error);

#endif
