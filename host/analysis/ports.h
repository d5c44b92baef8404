// Splits the fields on the ports into modes that enter and leave. Only rank 0 calls these.
#ifndef DC_ANALYSIS_PORTS_H
#define DC_ANALYSIS_PORTS_H

#include "engine/monitors.h"

// Each array is [excitation][mode][frequency], and the frequencies ascend.
typedef struct {
  double complex *incoming, *outgoing;
  double complex *s; // null until all the runs are done
} dc_port_waves;

// Fills one excitation's part of both.
bool dc_split_modes(const dc_monitors *monitors, const dc_basis *basis, double complex *incoming,
                    double complex *outgoing, dc_error *error);

// With every mode excited, S is exact whatever the guides send back into the ports.
bool dc_find_s(const dc_case *c, const dc_log *log, dc_pool *pool, dc_port_waves *waves,
               dc_error *error);

#endif
