// Runs the mesher, which is a program of its own.
#ifndef DC_MESH_REQUEST_H
#define DC_MESH_REQUEST_H

#include "case/model.h"

// How large a mesh may be, for the mesher to refuse a size before it spends hours on it.
typedef struct {
  double available_bytes, bytes_per_triangle;
} dc_mesh_budget;

typedef struct {
  const char *kind; // "geo", "msh" or "shapes"
  dc_bytes input;   // the definitions for a script, or a drawing
  bool verbatim;    // a script or a binary mesh goes to Gmsh as it is
  double size;      // for a script, or 0 for its own
  int order;        // or one of the DC_GUESS values of elements.h
  dc_mesh_budget budget;
} dc_mesher_request;

// The case gives the file, and the places for messages.
bool dc_ask_mesher(const dc_model *model, const dc_mesher_request *request, dc_pool *pool,
                   dc_bytes *elements, dc_error *error);

#endif
