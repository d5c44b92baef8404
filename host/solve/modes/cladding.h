// What lies beyond a waveguide's box, where its sides are open. A mode is guided if it is slower
// than every wave out there, which may be a mode of a slab.
#ifndef DC_MODES_CLADDING_H
#define DC_MODES_CLADDING_H

#include "enclosure.h"

// The greatest β of a wave beyond each face, or 0 where a face is not open.
bool dc_cladding_betas(const dc_domain *bare, double omega, double betas[DC_FACES],
                       dc_error *error);

// A substrate that is as dense as the core takes the guiding from every mode. This gives each
// region that reaches an open side and is denser than `square`, a squared wave number, the lightest
// material there. Gives the number of triangles that it has changed. `stack` has room for all.
int32_t dc_lighten_substrates(const dc_domain *bare, double omega, double square, int32_t *stack);

// The wave number of the densest material that stays off the open sides, or else of the densest of
// all. It is where a guide without guided modes is likely to have leaky ones.
double dc_guess_core(const dc_domain *bare, double omega);

// About the share of a mode's energy that would lie beyond each face of the form's box, if it went
// on to decay at these rates.
void dc_estimate_tails(const dc_form *form, const dc_complex *masses, const dc_complex *fields,
                       const double rates[DC_FACES], double tails[DC_FACES]);

#endif
