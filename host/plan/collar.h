// The PML is right only for guides and walls that meet it at a right angle. Where one leaves the
// mesh at a slant, a collar of triangles without loss continues it, and turns it gently to that
// angle. What the bend radiates goes forwards, into the PML. The collar also adds the cladding
// that a port's mode needs beyond the mesh.
#ifndef DC_PLAN_COLLAR_H
#define DC_PLAN_COLLAR_H

#include "case/model.h"
#include "mesh/mesh.h"

// Raises the room that is needed beyond the faces of the mesh's box, counter-clockwise from the
// bottom, to at most `most`.
typedef struct {
  void (*find)(const void *context, double most, double margins[4]);
  const void *context;
} dc_margin_finder;

// The mesh has its walls and materials, but no PML yet. It stays as it is if the outlets have no
// clear continuation, as when they would cross.
bool dc_add_collar(const dc_model *model, dc_margin_finder margins, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error);

#endif
