// Tells Gmsh the size of the triangles everywhere: each region's own, and less at short sides,
// tight bends, gaps, corners and skins.
#ifndef DC_MESHER_SIZES_H
#define DC_MESHER_SIZES_H

#include "layout.h"

// Refuses sizes that make more triangles than the memory holds.
bool dc_set_sizes(const dc_layout *layout);

#endif
