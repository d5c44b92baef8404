// The parts of a case that say how a run steps and ends, and when it writes.
#ifndef DC_CASE_TIMETABLE_H
#define DC_CASE_TIMETABLE_H

#include <stdbool.h>

enum {
  DC_MAX_SNAPSHOTS = 100000,
  DC_MAX_SLICES = 4,
  DC_LONGEST_SOUND = 3600, // seconds in a wav file
};

typedef enum { DC_ANY_SCHEME, DC_AUTO_SCHEME, DC_PLAIN_SCHEME } dc_scheme;

// In the order of their names in a case. Where only one solver can serve, the reader chooses it.
typedef enum { DC_ANY_SOLVER, DC_TIME_SOLVER, DC_FREQUENCY_SOLVER } dc_solver_kind;

typedef struct {
  dc_solver_kind solver;
  const char *solver_place;
  double end, step; // 0 if not given
  bool open_ended;  // it ends when the spectra are known to the tolerance
  double tolerance;
  dc_scheme scheme;
  bool check;
  const char *place;
} dc_time_keys;

// A plane through a case in 3D, by the axis of its normal.
typedef struct {
  int axis;
  double at;
  const char *place;
} dc_slice;

typedef struct {
  double every, checkpoint; // 0 if not given
  int time_count;
  double *times;
  bool vtu, png, gif, wav, compact;
  int slice_count; // that the pictures show, or 0 to choose
  dc_slice slices[DC_MAX_SLICES];
} dc_output_keys;

#endif
