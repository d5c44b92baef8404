#include "fields.h"

#include <string.h>

enum { CHUNK_NUMBERS = 1 << 19 };

static size_t first_element(const dc_plan *plan, dc_block block, int32_t slot) {
  int32_t lanes = plan->op.lanes,
          batch = block.medium == DC_MEDIA ? slot / lanes : plan->op.batches[slot / lanes].state;
  return (size_t)batch * (size_t)(block.size * lanes) + (size_t)(slot % lanes);
}

void dc_slot_put(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 const double *values) {
  dc_block b = dc_block_of(block, plan->op.n);
  size_t first = first_element(plan, b, slot);
  for (int k = 0; k < b.size; k++)
    dc_real_set(state->block[block], plan->precision, first + (size_t)(k * plan->op.lanes),
                values[k]);
}

void dc_slot_get(const dc_plan *plan, const dc_state *state, int block, int32_t slot,
                 double *values) {
  dc_block b = dc_block_of(block, plan->op.n);
  size_t first = first_element(plan, b, slot);
  for (int k = 0; k < b.size; k++)
    values[k] =
        dc_real_get(state->block[block], plan->precision, first + (size_t)(k * plan->op.lanes));
}

size_t dc_record_offset(const dc_plan *plan, int block) {
  size_t offset = 0;
  for (int k = 0; k < block; k++) {
    dc_block b = dc_block_of(k, plan->op.n);
    if (b.medium == DC_MEDIA || plan->has_medium[b.medium]) offset += (size_t)b.size;
  }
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
      if (!dc_has_block(plan->op.batches[slot / plan->op.lanes].medium,
                        dc_block_of(block, plan->op.n)))
        continue;
      if (to_state)
        dc_slot_put(plan, state, block, slot, values);
      else
        dc_slot_get(plan, state, block, slot, values);
    }
}

// If rank 0 fails it still takes part, so that no other is left waiting.
static bool stream(const dc_sweeper *s, const dc_state *state, int32_t end, bool to_state,
                   dc_visitor *visit, void *context, dc_error *error) {
  const dc_team *team = s->hardware->team;
  dc_pool pool = {0};
  dc_chunk chunk = {.stride = dc_record_offset(&s->placement.plan, DC_BLOCKS)};
  int32_t room = (int32_t)(CHUNK_NUMBERS / chunk.stride);
  chunk.records = DC_NEW(&pool, double, (size_t)(end < room ? end : room) * chunk.stride);
  bool ready = dc_team_agree(team, dc_pool_ok(&pool, error), error), ok = ready,
       has_gaps =
           team->module || chunk.stride > dc_record_offset(&s->placement.plan, DC_VECTOR + 1);
  for (; ready && chunk.first < end; chunk.first += chunk.count) {
    chunk.count = end - chunk.first < room ? end - chunk.first : room;
    size_t bytes = (size_t)chunk.count * chunk.stride * sizeof(double);
    if (!to_state) {
      if (has_gaps) memset(chunk.records, 0, bytes);
      copy_chunk(s, state, &chunk, false);
      dc_team_merge(team, chunk.records, bytes);
    }
    ok = ok && (!dc_is_root(team) || visit(context, &chunk, error));
    if (to_state) {
      dc_team_broadcast(team, chunk.records, bytes);
      copy_chunk(s, state, &chunk, true);
    }
  }
  dc_pool_free(&pool);
  return dc_team_agree(team, ok, error);
}

bool dc_fields_read(const dc_view *view, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error) {
  dc_sweeper *s = view->sweeper;
  if (view->own.block[DC_SCALAR]) return stream(s, &view->own, end, false, visit, context, error);
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, end, false, visit, context, error);
}

bool dc_fields_write(dc_sweeper *s, dc_visitor *fill, void *context, dc_error *error) {
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, s->triangle_count, true, fill, context, error) &&
         dc_state_send(s, error);
}
