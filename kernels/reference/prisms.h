// The reference back end on prisms. Its masses are assembled over the mesh, plane by plane, and all
// else is taken straight from the formulas of docs/prisms.md. The fields stay in `state`.
#ifndef DC_REFERENCE_PRISMS_H
#define DC_REFERENCE_PRISMS_H

#include "backend.h"

dc_backend *dc_create_prism_reference(const dc_plan *plan, const dc_backend_options *options,
                                      dc_error *error);

#endif
