// layout.png: the mesh, materials, absorbing layers, sources and monitors of a case.
#ifndef DC_OUTPUT_SKETCH_H
#define DC_OUTPUT_SKETCH_H

#include "folder.h"
#include "plan/instruments.h"

bool dc_write_layout(const dc_problem *problem, const dc_instruments *instruments,
                     dc_folder *folder, dc_error *error);

#endif
