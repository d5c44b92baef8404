// Couples signals and samples to the unknowns of columns.
#ifndef DC_DISCRETE_PRISMS_COUPLINGS_H
#define DC_DISCRETE_PRISMS_COUPLINGS_H

#include "evaluate.h"
#include "plan/coupler.h"

// One entry of the loads or the taps, on a micro-cell of a plane. A load is for the whole of the
// plane's weight in z.
typedef struct {
  bool is_load;
  dc_field field;
  int plane;
  int32_t cell, channel;
  double phase; // by which the field there is ahead of the channel
} dc_patch_coupling;

void dc_couple_row(dc_coupler *b, dc_patch_coupling c, int row, double weight);

// A physical component on one plane, at a hit of the mesh, times the hit's share.
void dc_couple_on_plane(dc_coupler *b, dc_patch_coupling c, const dc_component_home *home,
                        dc_hit hit);

// These are the members of dc_coupling_methods.
void dc_couple_in_column(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                         int32_t channel);
bool dc_load_prism_sources(dc_coupler *b);
bool dc_tap_prism_source(dc_coupler *b, const dc_source *source);

#endif
