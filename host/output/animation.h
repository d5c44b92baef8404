// fields.gif, from the snapshots' pictures. The one user of giflib.
#ifndef DC_OUTPUT_ANIMATION_H
#define DC_OUTPUT_ANIMATION_H

#include "folder.h"

// The pictures are read back, so those of the run's earlier parts are in it too.
bool dc_write_animation(dc_folder *folder, int count, dc_error *error);

#endif
