// Joins surfaces that touch without sharing nodes.
#ifndef DC_MESH_SEAMS_H
#define DC_MESH_SEAMS_H

#include "mesh.h"

// Each side of a seam gets the other's nodes, by moving one of its own or by a cut. Then the sides
// that lie on each other become neighbours. The mesh has no materials yet.
bool dc_join_seams(dc_mesh *mesh, dc_pool *pool, dc_error *error);

#endif
