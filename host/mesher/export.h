// Writes Gmsh's present model as mesh/elements.h describes.
#ifndef DC_EXPORT_H
#define DC_EXPORT_H

#include "session.h"

// What Gmsh allocates is not freed: the process ends right after.
bool dc_export_elements(dc_mesh_job *job, FILE *out);

// Of the triangles and quadrilaterals so far, with straight sides.
typedef struct {
  double area, longest; // of their sides
  int order;            // the highest, or 0 if there are none
  bool incomplete;      // some lack their inner nodes
} dc_mesh_survey;

bool dc_survey_mesh(const char *path, dc_pool *pool, dc_mesh_survey *survey, dc_error *error);

#endif
