// The launched mode changes over the band. It is taken as a polynomial in the frequency, each of
// whose terms has a signal of its own. What that misses goes backwards, or is radiated.
#ifndef DC_DISCRETE_GUIDES_EXPANSION_H
#define DC_DISCRETE_GUIDES_EXPANSION_H

#include "mode_table.h"
#include "plan/coupler.h"

enum { DC_FEWEST_POWERS = 4, DC_MOST_POWERS = 8 };

// The polynomial goes through the mode at Chebyshev's frequencies, one for each of its terms.
typedef struct {
  int count;
  double frequencies[DC_MOST_POWERS];
  double shares[DC_MOST_POWERS][DC_MOST_POWERS]; // [frequency][term]
} dc_expansion;

// Over the part of the band that has the mode.
dc_expansion dc_expand_band(const dc_problem *problem, const dc_mode_table *table, int mode,
                            int count);

// The polynomial's variable; see pulse.h.
double dc_expansion_variable(const dc_problem *problem, double frequency);

// The table's last sample that has the mode.
int dc_lowest_sample(const dc_mode_table *table, int mode);

bool dc_crosses_cut_on(const dc_mode_table *table, int mode);

// Gives the channels, by dc_field, for the real or the imaginary part of a term.
void dc_add_term(dc_coupler *b, int term, bool imaginary, int32_t channels[2]);

#endif
