// A form's equations, factored, for any number of loads. It is all that a solver of eigenproblems
// or of spectra needs: it condenses once for each frequency, and factors once for each wave vector.
#ifndef DC_SECTION_EQUATIONS_H
#define DC_SECTION_EQUATIONS_H

#include "condense.h"
#include "frontal.h"
#include "local.h"

// It starts zeroed, and must be closed whatever happens.
typedef struct {
  const dc_form *form;
  dc_complex *masses; // D, as last condensed
  dc_pool pool, factor_pool;
  dc_condenser condenser;
  dc_triangle_factors *factors; // [triangle]
  double *work;                 // [thread]
  dc_complex *phases;           // [micro-cell]
  dc_complex *shared, *skeleton;
  dc_complex (*sheets)[3]; // [sheet][node]: its D on the two faces' unknowns; the middle joins them
  dc_sparse *sparse;       // null if the form is swept
  dc_frontal frontal;
} dc_system;

// About what a system and so many arrays of fields take.
double dc_system_bytes(const dc_form *form, bool is_complex, int arrays);

bool dc_system_open(dc_system *s, const dc_form *form, dc_error *error);
void dc_system_close(dc_system *s);

// For ω² = `square`. Only six components use β.
bool dc_system_condense(dc_system *s, dc_complex square, double beta, dc_error *error);

// For this Bloch vector, or null for none.
bool dc_system_factor(dc_system *s, const double bloch[2], dc_error *error);

// Only the `loaded` components of the load count, and only the `wanted` ones of the fields are
// right. Both sets have all the kept components. The transposed equations are those of the opposite
// Bloch vector, and a swept form has none.
typedef struct {
  unsigned loaded, wanted;
  bool transposed;
  const bool *whole; // [triangle]: all its components are loaded and wanted; may be null
} dc_solve_options;

void dc_system_solve(dc_system *s, dc_solve_options options, const dc_complex *load,
                     dc_complex *fields);

// A micro-cell's Bloch phase is the wave vector times this.
void dc_cell_offset(const dc_domain *domain, int32_t cell, double offset[2]);

#endif
