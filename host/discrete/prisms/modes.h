// The modes of a closed cavity or a periodic cell of prisms, without losses. No matrix is formed: a
// block of fields h is filtered by Chebyshev's polynomials of the sweep's own operator, and
// Rayleigh and Ritz sort it. Maxwell's static fields are kept out of it.
#ifndef DC_DISCRETE_PRISMS_MODES_H
#define DC_DISCRETE_PRISMS_MODES_H

#include "engine/fields.h"

// It starts zeroed but for the first three, and must be closed. The block of one search starts the
// next.
typedef struct {
  const dc_problem *problem;
  const dc_hardware *hardware; // a CPU in double precision, on one rank
  double near;                 // ω²

  dc_domain domain;
  dc_sweeper sweeper;
  dc_pool pool;
  double highest; // a bound on ω²
  size_t size;    // numbers in a field: [triangle][row][part]
  int count, first;
  double *block, *squares; // ascending
} dc_mode_search;

// Finds the `count` modes that are nearest, at a Bloch vector or with null for real fields. They
// are those of the block from `first` on.
bool dc_search_prism_modes(dc_mode_search *search, const double bloch[2], int count,
                           dc_error *error);

// The ω² of one of those.
double dc_mode_square(const dc_mode_search *search, int mode);

// Its complex records. E or the pressure is about 1 where it is greatest.
bool dc_mode_records(dc_mode_search *search, int mode, dc_pool *pool, dc_chunk *chunk,
                     dc_error *error);

// How far a wave vector is from a zone's centre, as the greatest phase across a period.
double dc_zone_phase(const dc_mesh *mesh, const double k[2]);

void dc_close_mode_search(dc_mode_search *search);

#endif
