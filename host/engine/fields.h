// The fields as the host sees them: triangle by triangle in the mesh's order, in double precision,
// whatever the back end, lanes and ranks. They stream by in chunks, so no second copy is ever
// whole.
#ifndef DC_FIELDS_H
#define DC_FIELDS_H

#include "sweeper.h"

// A triangle's record has each block of state that any triangle has, in their order: so its scalar
// first, and then its vector. What it lacks is zeros. With complex fields, such a record of
// the imaginary part follows.
typedef struct dc_chunk {
  int32_t first, count;
  size_t stride;
  double *records;
  int parts;
} dc_chunk;

static inline double *dc_record(const dc_chunk *chunk, int32_t triangle) {
  return chunk->records + (size_t)(triangle - chunk->first) * chunk->stride;
}

static inline double *dc_part_record(const dc_chunk *chunk, int32_t triangle, int part) {
  return dc_record(chunk, triangle) + (size_t)part * (chunk->stride / (size_t)chunk->parts);
}

// The same records, as those of the plan's own triangles.
static inline dc_chunk dc_twins_chunk(const dc_chunk *c) {
  return (dc_chunk){c->parts * c->first, c->parts * c->count, c->stride / (size_t)c->parts,
                    c->records, 1};
}

// Adds the first numbers of each record to `sums`, in the triangles' order.
static inline void dc_add_records(const dc_chunk *chunk, int count, long double *sums) {
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    for (int k = 0; k < count; k++)
      sums[k] += dc_record(chunk, t)[k];
}

typedef bool dc_visitor(void *context, const dc_chunk *chunk, dc_error *error);

// Where a block begins in a record. DC_BLOCKS gives the size of one part's record.
size_t dc_record_offset(const dc_plan *plan, int block);

// The fields at one time: the sweeper's present state, or else one of the view's own.
typedef struct dc_view {
  dc_sweeper *sweeper;
  double time;
  dc_state own; // null pointers if it has none
  bool raw;     // it is shown as it is held, without images or the phases of bloch.h
  const dc_problem
      *whole; // null, or one with mirrors, whose triangles are shown with only their two fields
  dc_pool pool;
  dc_state room, kept; // in the pool, once they are needed: for `own`, and for looking ahead
} dc_view;

// Shows rank 0 the fields of the triangles below `end`.
bool dc_fields_read(const dc_view *view, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error);

// Fills in the two fields of all the images of the part's triangles. `whole` has their room.
void dc_unfold_chunk(const dc_problem *problem, const dc_chunk *part, const dc_chunk *whole);

// Has rank 0 fill in every triangle's raw record, and uploads them.
bool dc_fields_write(dc_sweeper *sweeper, dc_visitor *fill, void *context, dc_error *error);

// One slot's numbers in a block of the state.
void dc_slot_put(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 const double *values);
void dc_slot_get(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 double *values);

#endif
