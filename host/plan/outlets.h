// An outlet is a vertex of the open sides at which an interface or a wall leaves the mesh.
#ifndef DC_OUTLETS_H
#define DC_OUTLETS_H

#include "mesh/mesh.h"

typedef struct {
  int count;      // of the interfaces and walls that end there
  double slope;   // of the most slanted: how far it moves along the side, for a unit outwards
  bool is_wall;   // that one
  int32_t beyond; // the kind of the next side without a neighbour
  bool is_corner; // that side is open too, and turns away
} dc_outlet;

// At the start, 0, or the end of an open side.
dc_outlet dc_outlet_at(const dc_domain *domain, int32_t side, int end);

// The PML continues every material and wall straight outwards, so one that meets it at a slant gets
// a kink, which echoes. This warns of the worst such place that collar.h could not cure.
void dc_check_outlets(const dc_mesh *mesh, const dc_log *log);

#endif
