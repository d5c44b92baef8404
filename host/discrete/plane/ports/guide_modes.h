// Refines the modes of a guide, and follows them from one frequency to the next.
#ifndef DC_PLANE_PORTS_GUIDE_MODES_H
#define DC_PLANE_PORTS_GUIDE_MODES_H

#include "discrete/guides/mode_table.h"
#include "guide.h"

// A mode's row has the unknowns of h, scaled so that hᵀ mass h = 1.
static inline size_t dc_row_length(const dc_guide *guide) {
  return (size_t)dc_guide_size(guide) + DC_UNKNOWNS;
}

// The share of a mode's power that lies more than `distance` beyond an open end of the section.
double dc_power_beyond(const dc_guide *guide, const double complex *row, double frequency, int end,
                       double distance);

typedef struct {
  const dc_guide *guide;
  int size, width;
  int count;            // of modes
  double complex *rows; // [mode]
  double frequency;
  double top; // the greatest β² of a plane wave in any of the materials
  double complex *stiffness, *mass, *factors;
  double complex *weighted; // [mode][unknown]: mass × h
  double complex *earlier;  // the rows at the last frequency
  double complex *work;
  int *pivots;
} dc_mode_solver;

// With room for so many modes, and none yet.
bool dc_open_solver(dc_mode_solver *solver, const dc_guide *guide, int room, dc_pool *pool,
                    dc_error *error);

static inline double complex *dc_row_of(const dc_mode_solver *solver, int mode) {
  return solver->rows + (size_t)mode * dc_row_length(solver->guide);
}

// Makes the matrices of a frequency, and leaves the rows as they are.
void dc_set_frequency(dc_mode_solver *solver, double frequency);

// Factors stiffness - shift × mass, and then replaces x by its inverse times mass × x.
bool dc_factor_shifted(const dc_mode_solver *solver, double complex shift, dc_error *error);
void dc_apply_shifted(const dc_mode_solver *solver, double complex *x);

// Finds the mode nearest a guess at its β² that is none of those before it.
bool dc_mode_near(const dc_mode_solver *solver, int mode, double complex square, dc_error *error);

// Whether the mode decays beyond the open ends.
bool dc_is_bound(const dc_mode_solver *solver, int mode);

// Turns rows that are near the modes of the present frequency into those modes.
bool dc_refine_modes(const dc_mode_solver *solver, dc_error *error);

// Goes from the present frequency to another, in steps that keep each mode and its sign. A mode
// that an open guide loses does not come back, so follow them downwards.
bool dc_follow_modes(dc_mode_solver *solver, double frequency, dc_error *error);

// Solves for the solver's modes, which are the table's first ones, at any frequency.
bool dc_solve_modes_at(dc_mode_solver *solver, const dc_mode_table *table, double frequency,
                       dc_error *error);

// The solver has the modes at the top of the band.
dc_mode_source dc_source_of_line(dc_mode_solver *solver, double tolerance);

#endif
