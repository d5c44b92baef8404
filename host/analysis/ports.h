// Splits the fields on the ports into modes that enter and leave. Only rank 0 calls these.
#ifndef DC_ANALYSIS_PORTS_H
#define DC_ANALYSIS_PORTS_H

#include "engine/monitors.h"

// Both are [mode][frequency], with the modes numbered as in case/waves.h. The frequencies ascend.
bool dc_split_modes(const dc_monitors *monitors, const dc_basis *basis, double complex *incoming,
                    double complex *outgoing, dc_error *error);

// How much, from 0 to 1, it matters that a spectrum is known at its frequency f.
double dc_need_to_settle(const dc_monitors *monitors, int spectrum, int f);

#endif
