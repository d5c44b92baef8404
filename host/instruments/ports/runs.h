// The runs of a case with ports, and the S-parameters that they give.
//
// Each run launches one mode. Those that the case asks for come first. A mode that comes back into
// a port gets a run as well, and then S is exact whatever the ends of the guides reflect.
#ifndef DC_PORTS_RUNS_H
#define DC_PORTS_RUNS_H

#include "keys.h"

// The modes are numbered as in keys.h, and the frequencies ascend.
typedef struct {
  const dc_problem *problem;
  const dc_ports *ports;
  int mode_count;                      // listed or not
  double complex *numbers;             // [mode][frequency]: wave numbers; 0 where there is no mode
  int count, room;                     // the runs that are done, and the most that there can be
  int64_t *launched;                   // [run]: the mode
  double complex *incoming, *outgoing; // [run][mode][frequency]
  double complex *s; // [excitation][listed mode][frequency]; null until the runs are done
  double *powers;    // [excitation][port][frequency]: what leaves in all the modes that travel
  double complex *weights; // [frequency][excitation][run]; see dc_share_of_run
} dc_port_runs;

// `modes` is by port.
bool dc_open_runs(const dc_problem *problem, const dc_ports *ports, const dc_port_modes *modes,
                  dc_pool *pool, dc_port_runs *runs, dc_error *error);

dc_port_waves dc_waves_of_run(const dc_port_runs *runs, int run);

// Gives the mode that the next run must launch. If there is none it gives -1, and finds S.
bool dc_next_launch(dc_port_runs *runs, const dc_log *log, dc_pool *pool, int *mode,
                    dc_error *error);

// A run's factor in the sum that sends a unit wave through an excitation's reference plane, and
// none into the other modes. It is known with S.
double complex dc_share_of_run(const dc_port_runs *runs, int excitation, int run, int index);

// The wave that the first run sent in, at one of the band's frequencies; NaN if it does not travel.
double complex dc_launched_wave(const dc_port_runs *runs, int index);

// The power that the first run sent in, at any frequency; NaN where it sent next to none.
double dc_launched_power(const dc_port_runs *runs, double frequency);

#endif
