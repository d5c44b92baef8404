// A .pvd file, by which ParaView opens a series of .vtu files.
#ifndef DC_OUTPUT_COLLECTION_H
#define DC_OUTPUT_COLLECTION_H

#include "folder.h"

// Lists STEM_NNNN.vtu, at times[k] or without those at k.
bool dc_vtk_collection(dc_folder *folder, const char *name, const char *stem, const double *times,
                       int count, dc_error *error);

#endif
