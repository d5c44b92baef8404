// Whether a domain with layers can trap a wave whose tail reaches into its PML.
#ifndef DC_PLAN_TRAPS_H
#define DC_PLAN_TRAPS_H

#include "prisms/layers.h"

// In a box that is open along all three axes, whatever reaches the PML radiates. A wave is trapped
// between two opposite walls or periodic sides, or between blocks that run into the PML. The open
// faces have no PML yet.
bool dc_can_trap_waves(const dc_domain *domain);

#endif
