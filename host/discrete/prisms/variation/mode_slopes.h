// The derivatives of a closed cavity's eigenvalues, on prisms.
#ifndef DC_PRISMS_VARIATION_MODE_SLOPES_H
#define DC_PRISMS_VARIATION_MODE_SLOPES_H

#include "discrete/prisms/modes.h"
#include "plan/changes.h"

#include <complex.h>

// Gives dω² / d constant as slopes[mode][constant], for so many of the modes that were found.
bool dc_find_prism_slopes(dc_mode_search *search, int count, const dc_changes *changes,
                          const dc_log *log, double complex *slopes, dc_error *error);

#endif
