// The modes of a guide across the band. They are solved at a few frequencies, and interpolated
// wherever that is sure to be good enough.
#ifndef DC_DISCRETE_GUIDES_MODE_TABLE_H
#define DC_DISCRETE_GUIDES_MODE_TABLE_H

#include "pool.h"

#include <complex.h>

// A mode is a row of numbers: β², its derivative by the frequency, and those of its shape. The row
// is zero where an open guide does not bind the mode.
enum { DC_SQUARE, DC_SQUARE_SLOPE, DC_UNKNOWNS };

// The β of the wave that goes, or decays, forwards.
double complex dc_wave_number(const double complex *row);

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

// What finds the modes for a table.
typedef struct {
  void *solver;
  // Follows the modes from the table's samples to a frequency. Before the first sample, the solver
  // has those at the top of the band.
  bool (*solve)(void *solver, const dc_mode_table *table, double frequency, dc_error *error);
  const double complex *rows; // where that leaves them
  const double *top;          // and the greatest β² of a plane wave in any of the materials
  int count;
  size_t row_length, first_unknown;
  int nodes;                          // Chebyshev's, of a part of the band
  double tolerance, square_tolerance; // of a shape, and of β² over `top`
} dc_mode_source;

bool dc_tabulate_modes(dc_mode_source source, const double *band, int count, dc_pool *pool,
                       dc_mode_table *table, dc_error *error);

// Null if the memory runs out.
void *dc_kept_copy(dc_pool *pool, const void *items, size_t count, size_t size);

// Gives a table arrays of its own. If the memory runs out, the pool says so.
void dc_keep_table(dc_mode_table *table, int frequencies, dc_pool *pool);

// The nearest sample above a frequency. It has every mode that can be found there.
int dc_sample_above(const dc_mode_table *table, double frequency);

static inline double complex *dc_sample_of(const dc_mode_table *table, int sample, int mode) {
  return table->rows + (size_t)(sample * table->mode_count + mode) * table->row_length;
}

// Gives the first `length` numbers of a mode's row, at a frequency of the band.
void dc_interpolate_mode(const dc_mode_table *table, int mode, int f, size_t length,
                         double complex *row);

// The same at any frequency that a stencil serves.
void dc_interpolate_between(const dc_mode_table *table, dc_stencil stencil, int mode,
                            double frequency, size_t length, double complex *row);

#endif
