// Sources, probes and fluxes as weights on the unknowns, before any choice of lanes or ranks.
#ifndef DC_INSTRUMENTS_H
#define DC_INSTRUMENTS_H

#include "coupler.h"

// The lists of taps go into `pool`. The caller frees `coupling_pool`, whatever happens.
bool dc_instruments_build(const dc_problem *problem, const dc_log *log, dc_pool *pool,
                          dc_instruments *instruments, dc_error *error);

#endif
