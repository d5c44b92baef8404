// Who shares each unknown of a form.
//
// A micro-cell's matrix has all its kept unknowns, and those of the others that it shares. The rest
// go node by node, as their masses are blocks of at most 2×2. The matrix's own unknowns come first.
// Then come those that only the triangle shares, and then the rim, which other triangles share. The
// rims together are the skeleton.
#ifndef DC_SECTION_NUMBERING_H
#define DC_SECTION_NUMBERING_H

#include "front.h"
#include "pool.h"

typedef struct {
  int cell_size, cell_own, cell_rim; // of a micro-cell's matrix
  int triangle_size, triangle_own;
  int place[DC_MAX_FRONT];                  // [a micro-cell's unknown]: in its fields
  int unknown[DC_COMPONENTS * DC_MAX_CELL]; // the reverse, or -1
  int in_triangle[3][DC_MAX_FRONT];         // [micro-cell][its unknown], unless that is its own
  int32_t skeleton_size;
  int32_t *rims; // [micro-cell][cell_rim]: in the skeleton, or -1 where a wall or the axis pins it

  // The rims of a triangle are one block. Each sheet has a further one, which joins the unknowns on
  // its two faces, node by node. Only a form of one scalar has sheets.
  int32_t block_count;
  int32_t *sheets; // their sides
} dc_numbering;

bool dc_number(const dc_form *form, dc_pool *pool, dc_numbering *numbering, dc_error *error);

#endif
