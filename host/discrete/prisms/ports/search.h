// Finds the modes of a section, and follows them from one frequency to the next.
#ifndef DC_DISCRETE_PRISMS_PORTS_SEARCH_H
#define DC_DISCRETE_PRISMS_PORTS_SEARCH_H

#include "discrete/guides/mode_table.h"
#include "equations.h"

#include <math.h>

// After β² and its slope, a mode's row has the product of x and ω β y. Then come x, whose product
// with itself is 1, and the shape of y, whose product with x is 1. All are smooth at a cut-on.
enum { DC_ADMITTANCE = DC_UNKNOWNS, DC_SHAPES };

static inline size_t dc_section_row_length(const dc_port_section *s) {
  return DC_SHAPES + 2 * (size_t)s->size;
}

// For unit power, x is multiplied by this, and the shape of y is divided by it.
static inline double complex dc_mode_scale(const double complex *row, double frequency) {
  return csqrt(2 * M_PI * frequency * dc_wave_number(row) / row[DC_ADMITTANCE]);
}

typedef struct {
  dc_section_equations equations;
  double accuracy;
  int count;
  double complex *rows; // [mode]
} dc_section_solver;

// Finds up to so many of the modes with the greatest β². They are those that an open section
// guides, or those of a closed one that travel or decay slowly. The equations are open.
bool dc_search_section(dc_section_solver *solver, double frequency, int most, dc_pool *pool,
                       dc_error *error);

// Solves for the table's modes from `first` on, at any frequency. The solver has their count, and
// room for their rows.
bool dc_follow_section(dc_section_solver *solver, const dc_mode_table *table, int first,
                       double frequency, dc_error *error);

// The solver has the modes at the top of the band.
dc_mode_source dc_source_of_section(dc_section_solver *solver, const dc_frequency_band *band);

// The share of a mode's power that lies beyond a node of an axis: below it for the end 0.
double dc_share_beyond(const dc_port_section *section, const double complex *row, int axis, int end,
                       int node);

// The share that lies outside the aperture.
double dc_share_outside(const dc_port_section *section, const double complex *row);

#endif
