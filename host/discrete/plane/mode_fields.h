// The fields of modes as files: mode_NNNN.vtu and .png, and modes.pvd for them.
#ifndef DC_PLANE_MODE_FIELDS_H
#define DC_PLANE_MODE_FIELDS_H

#include "discrete/section/shown.h"
#include "output/snapshot.h"

// Each mode's caption follows the name of the component that its picture shows. Modes of one scalar
// have imaginary parts only if they are `complex`.
bool dc_write_mode_fields(const dc_gallery *gallery, const dc_shown_modes *modes,
                          const char *const *captions, bool is_complex, dc_error *error);

#endif
