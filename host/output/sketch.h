// layout.png: the mesh, materials, absorbing layers, sources and monitors of a case.
#ifndef DC_OUTPUT_SKETCH_H
#define DC_OUTPUT_SKETCH_H

#include "folder.h"
#include "scene.h"

bool dc_write_layout(const dc_scene *scene, dc_folder *folder, dc_error *error);

#endif
