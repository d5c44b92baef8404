// What lies beyond a waveguide's box, where its sides are open. A mode is guided if it is slower
// than every wave out there, which may be a mode of a slab.
#ifndef DC_MODES_CLADDING_H
#define DC_MODES_CLADDING_H

#include "enclosure.h"

// The greatest β of a wave beyond each face, or 0 where a face is not open.
bool dc_cladding_betas(const dc_domain *bare, double omega, double betas[DC_FACES],
                       dc_error *error);

// About the share of a mode's energy that would lie beyond each face of the form's box, if it went
// on to decay at these rates.
void dc_estimate_tails(const dc_form *form, const dc_complex *masses, const dc_complex *fields,
                       const double rates[DC_FACES], double tails[DC_FACES]);

#endif
