// The sheet of current, or of force, that launches a plane wave.
#ifndef DC_PRISMS_WAVES_SHEET_H
#define DC_PRISMS_WAVES_SHEET_H

#include "wave.h"

// Takes the loads, and tells the wiring the wave's size at the maps' frequencies.
bool dc_load_sheet(dc_coupler *b, const dc_cell_wave *wave);

#endif
