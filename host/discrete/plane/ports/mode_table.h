// The modes of a guide across the band. They are solved at a few frequencies, and interpolated
// wherever that is sure to be good enough.
#ifndef DC_PLANE_PORTS_MODE_TABLE_H
#define DC_PLANE_PORTS_MODE_TABLE_H

#include "guide_modes.h"

// The samples whose polynomial serves one frequency of the band.
typedef struct {
  int first, count;
} dc_stencil;

typedef struct {
  int mode_count, sample_count;
  size_t row_length;
  const double *band;   // ascending
  dc_stencil *stencils; // [frequency of the band]
  double *frequencies;  // [sample]; the first is the top of the band, and the last its bottom
  double complex *rows; // [sample][mode]
} dc_mode_table;

// The solver has the modes at the top of the band.
bool dc_tabulate_modes(dc_mode_solver *solver, const double *band, int count, double tolerance,
                       dc_pool *pool, dc_mode_table *table, dc_error *error);

static inline double complex *dc_sample_of(const dc_mode_table *table, int sample, int mode) {
  return table->rows + (size_t)(sample * table->mode_count + mode) * table->row_length;
}

// Gives the first `length` numbers of a mode's row, at a frequency of the band.
void dc_interpolate_mode(const dc_mode_table *table, int mode, int f, size_t length,
                         double complex *row);

// Solves for the solver's modes, which are the table's first ones, at any frequency.
bool dc_solve_modes_at(dc_mode_solver *solver, const dc_mode_table *table, double frequency,
                       dc_error *error);

#endif
