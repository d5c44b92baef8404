// The layers continue every material and wall straight outwards. So one that meets them at a slant
// gets a bend there, which echoes.
#ifndef DC_OUTLETS_H
#define DC_OUTLETS_H

#include "mesh/mesh.h"

// Warns of the worst such place. The mesh has its walls and materials, but no layers yet.
void dc_check_outlets(const dc_mesh *mesh, const dc_log *log);

#endif
