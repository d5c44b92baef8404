// Which way a flux crosses each edge of its curve.
#ifndef DC_FLUXES_ORIENT_H
#define DC_FLUXES_ORIENT_H

#include "keys.h"
#include "mesh/mesh.h"

// For each edge of a flux's curve, 1 if the flux leaves the triangle of the group's side, or -1.
bool dc_orient_flux(const dc_mesh *mesh, const dc_flux *flux, const dc_group *curve, int8_t *signs,
                    dc_error *error);

#endif
