// What the host asks of the operating system, apart from files.
#ifndef DC_SYSTEM_H
#define DC_SYSTEM_H

#include "pool.h"

// Of a steady clock.
double dc_seconds(void);

// What this process could still take, under the machine's, its control group's and its own limits.
double dc_available_memory(void);

// The path of a helper program or module: in the folder "dualcell-helpers" beside this code.
const char *dc_helper_path(const char *name, dc_pool *pool);

// Binds each OpenMP thread to a core, if they fill the affinity mask and the user has set no
// policy.
void dc_pin_threads(int threads);

#endif
