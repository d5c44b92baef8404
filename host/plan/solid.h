// The mesh of a case in three dimensions, before and after its triangles are made.
#ifndef DC_PLAN_SOLID_H
#define DC_PLAN_SOLID_H

#include "layering.h"
#include "mesh/mesh.h"

typedef struct {
  dc_model meshed; // the copy that the mesher gets
  dc_layering layering;
} dc_solid;

bool dc_begin_solid(const dc_model *model, const dc_log *log, dc_pool *pool, dc_solid *solid,
                    dc_error *error);

// Gives the loaded mesh its layers, stacks, walls and PML.
bool dc_finish_solid(const dc_solid *solid, const dc_log *log, dc_pool *pool, dc_mesh *mesh,
                     dc_error *error);

#endif
