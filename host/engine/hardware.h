// What a simulation runs on.
#ifndef DC_HARDWARE_H
#define DC_HARDWARE_H

#include "backend.h"
#include "ranks/team.h"

typedef struct dc_hardware {
  const dc_team *team;
  const dc_backend_type *type;
  const char *name; // of the back end, without its instruction set
  dc_precision precision;
  int threads, device, depth;
  bool gives_way; // the number of threads is the program's choice, and may fall
} dc_hardware;

// As in dualcell_options. Tests may force a back end; with `auto`, it stands for the GPU.
typedef struct {
  const char *backend, *instruction_set;
  int threads, device, depth;
  dc_precision precision;
  const dc_backend_type *forced;
} dc_hardware_wish;

// Sets all but the back end, which choice.h chooses. Without a wish for threads, takes all that the
// machine offers.
bool dc_open_hardware(const dc_hardware_wish *wish, const dc_team *team, dc_hardware *hardware,
                      dc_error *error);

// Each fails if that back end cannot run here. A null instruction set stands for the best.
bool dc_take_cpu(dc_hardware *hardware, const char *instruction_set, dc_error *error);
bool dc_take_reference(dc_hardware *hardware, const dc_log *log, dc_error *error);
bool dc_take_backend(dc_hardware *hardware, const dc_backend_type *type, dc_error *error);

// Says if the build has not tuned this degree, and what single precision would gain on a card whose
// double precision is slow.
void dc_remark_on_speed(const dc_hardware *hardware, int degree, bool columns, const dc_log *log);

// Keeps only as many threads as a step with so many unknowns on a rank can employ, and lets them
// give way to other processes.
void dc_fit_threads(dc_hardware *hardware, double dofs);

#endif
