// Builds a drawing's faces with OpenCASCADE, and embeds its lines.
#ifndef DC_MESHER_FACES_H
#define DC_MESHER_FACES_H

#include "layout.h"

// Leaves the layout surveyed.
bool dc_build_faces(dc_layout *layout);

#endif
