// The wall time of a simulation, by what it was spent on.
#ifndef DC_STOPWATCH_H
#define DC_STOPWATCH_H

typedef enum {
  DC_IDLE, // between a program's calls, which counts for nothing
  DC_MESHING,
  DC_SETTING_UP,
  DC_SOLVING,
  DC_ANALYSING,
  DC_WRITING,
  DC_PHASES
} dc_phase;

// Zeroed, it is idle.
typedef struct {
  dc_phase phase;
  double since, seconds[DC_PHASES];
} dc_stopwatch;

// Gives the phase that this ends, to go back to.
dc_phase dc_enter_phase(dc_stopwatch *watch, dc_phase phase);

#endif
