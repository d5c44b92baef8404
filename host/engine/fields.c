#include "fields.h"

#include "bloch.h"
#include "plan/rows.h"

#include <string.h>

enum { CHUNK_NUMBERS = 1 << 19 };

void dc_slot_put(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 const double *values) {
  dc_row_range range = dc_batch_rows(&plan->op, slot / plan->op.lanes, block);
  lane_rows rows = rows_of(plan, state->block[block], range.first, slot);
  for (int k = 0; k < range.count; k++)
    put(rows, k, values[k]);
}

void dc_slot_get(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 double *values) {
  dc_row_range range = dc_batch_rows(&plan->op, slot / plan->op.lanes, block);
  lane_rows rows = rows_of(plan, state->block[block], range.first, slot);
  size_t lanes = (size_t)plan->op.lanes, count = (size_t)range.count;
  if (plan->precision == DC_DOUBLE)
    for (size_t k = 0; k < count; k++)
      values[k] = ((const double *)rows.array)[rows.first + k * lanes];
  else
    for (size_t k = 0; k < count; k++)
      values[k] = ((const float *)rows.array)[rows.first + k * lanes];
}

size_t dc_record_offset(const dc_plan *plan, int block) {
  size_t offset = 0;
  for (int k = 0; k < block; k++)
    offset += (size_t)plan->block_width[k];
  return offset;
}

// Between the state and the records of this rank's triangles.
static void copy_chunk(const dc_sweeper *s, const dc_state *state, const dc_chunk *chunk,
                       bool to_state) {
  const dc_placement *placement = &s->placement;
  const dc_plan *plan = &placement->plan;
  int32_t first = dc_placement_search(placement, chunk->first),
          end = dc_placement_search(placement, chunk->first + chunk->count);
#pragma omp parallel for num_threads(s->hardware->threads)
  for (int32_t k = first; k < end; k++)
    for (int block = 0; block < DC_BLOCKS; block++) {
      int32_t slot = placement->slot[k];
      double *values = dc_record(chunk, placement->owned[k]) + dc_record_offset(plan, block);
      if (to_state)
        dc_slot_put(plan, state, block, slot, values);
      else
        dc_slot_get(plan, state, block, slot, values);
    }
}

typedef enum { FIELDS_OUT, RAW_OUT, RAW_IN } direction;

// If rank 0 fails it still takes part, so that no other is left waiting.
static bool stream(const dc_sweeper *s, const dc_state *state, int32_t end, direction way,
                   dc_visitor *visit, void *context, dc_error *error) {
  const dc_team *team = s->hardware->team;
  dc_pool pool = {0};
  dc_chunk chunk = {.stride = (size_t)s->parts * dc_record_offset(&s->placement.plan, DC_BLOCKS),
                    .parts = s->parts};
  int32_t room = 1 + (int32_t)(CHUNK_NUMBERS / chunk.stride);
  chunk.records = DC_NEW(&pool, double, (size_t)(end < room ? end : room) * chunk.stride);
  bool ready = dc_team_agree(team, dc_pool_ok(&pool, error), error), ok = ready,
       has_gaps =
           team->module ||
           chunk.stride > (size_t)s->parts * dc_record_offset(&s->placement.plan, DC_VECTOR + 1);
  for (; ready && chunk.first < end; chunk.first += chunk.count) {
    chunk.count = end - chunk.first < room ? end - chunk.first : room;
    size_t bytes = (size_t)chunk.count * chunk.stride * sizeof(double);
    dc_chunk twins = dc_twins_chunk(&chunk);
    if (way != RAW_IN) {
      if (has_gaps) memset(chunk.records, 0, bytes);
      copy_chunk(s, state, &twins, false);
      dc_team_merge(team, chunk.records, bytes);
    }
    if (way == FIELDS_OUT && s->parts > 1 && dc_is_root(team))
      s->discretisation->steps.show_phases(&s->placement.plan, &twins);
    ok = ok && (!dc_is_root(team) || visit(context, &chunk, error));
    if (way == RAW_IN) {
      dc_team_broadcast(team, chunk.records, bytes);
      copy_chunk(s, state, &twins, true);
    }
  }
  dc_pool_free(&pool);
  return dc_team_agree(team, ok, error);
}

bool dc_fields_read(const dc_view *view, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error) {
  dc_sweeper *s = view->sweeper;
  direction way = view->raw ? RAW_OUT : FIELDS_OUT;
  if (view->own.block[DC_SCALAR]) return stream(s, &view->own, end, way, visit, context, error);
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, end, way, visit, context, error);
}

bool dc_fields_write(dc_sweeper *s, dc_visitor *fill, void *context, dc_error *error) {
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, s->triangle_count, RAW_IN, fill, context, error) &&
         dc_state_send(s, error);
}
