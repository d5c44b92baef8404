// The `bench` job: times the steps.
#ifndef DC_BENCH_H
#define DC_BENCH_H

#include "simulation.h"

bool dc_bench(dc_simulation *sim, int steps, int repeat, dc_error *error);

#endif
