// The runs of a case with ports, and the S-parameters that they give. Only rank 0 calls these.
//
// Each run launches one mode. Those that the case asks for come first. A mode that comes back into
// a port gets a run as well, and then S is exact whatever the ends of the guides reflect.
#ifndef DC_ANALYSIS_PORT_RUNS_H
#define DC_ANALYSIS_PORT_RUNS_H

#include "engine/monitors.h"

// The modes are numbered as in case/waves.h, and the frequencies ascend. A checkpoint needs
// `count`, and that many runs of `launched`, `incoming` and `outgoing`.
typedef struct {
  int mode_count;                      // listed or not
  double complex *numbers;             // [mode][frequency]: wave numbers; 0 where there is no mode
  int count, room;                     // the runs that are done, and the most that there can be
  int *launched;                       // [run]: the mode
  double complex *incoming, *outgoing; // [run][mode][frequency]
  double complex *s; // [excitation][listed mode][frequency]; null until the runs are done
  double *powers;    // [excitation][port][frequency]: what leaves in all the modes that travel
} dc_port_runs;

bool dc_open_runs(const dc_case *c, const dc_instruments *instruments, dc_pool *pool,
                  dc_port_runs *runs, dc_error *error);

// Adds the run that has just ended, which launched the mode of the monitors' case.
bool dc_add_run(const dc_monitors *monitors, const dc_basis *basis, dc_port_runs *runs,
                dc_error *error);

// Gives the mode that the next run must launch. If there is none it gives -1, and finds S.
bool dc_next_launch(const dc_case *c, const dc_log *log, dc_pool *pool, dc_port_runs *runs,
                    int *mode, dc_error *error);

// The power that the first run sent in, at any frequency; NaN where it sent next to none.
double dc_launched_power(const dc_case *c, const dc_port_runs *runs, double frequency);

#endif
