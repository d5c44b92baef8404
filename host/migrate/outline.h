// Turns shapes into loops of straight sides and arcs.
#ifndef DC_MIGRATE_OUTLINE_H
#define DC_MIGRATE_OUTLINE_H

#include "case/case.h"
#include "mesher/released/drawing.h"

typedef struct {
  dc_pool *pool;
  int32_t vertex_count, loop_count;
  dc_vertex *vertices;
  dc_loop *loops;
  dc_loop next; // the shape, region and number of the loops to come
} dc_outlines;

// If the memory runs out, the pool says so.
void dc_add_vertex(dc_outlines *outlines, const double x[2], double turn);
void dc_close_loop(dc_outlines *outlines);

void dc_add_circle(dc_outlines *outlines, const double centre[2], double radius);

// Each straight and each bend becomes a shape of its own.
bool dc_add_path(dc_outlines *outlines, const dc_shape *path, dc_error *error);

#endif
