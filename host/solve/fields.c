#include "fields.h"

#include <string.h>

enum { CHUNK_NUMBERS = 1 << 19 };

void dc_lane_put(const dc_plan *plan, void *array, int32_t slot, int size, const double *values) {
  size_t lanes = (size_t)plan->op.lanes,
         first = (size_t)slot / lanes * (size_t)size * lanes + (size_t)slot % lanes;
  for (size_t k = 0; k < (size_t)size; k++)
    dc_real_set(array, plan->precision, first + k * lanes, values[k]);
}

static void lane_get(const dc_plan *plan, const void *array, int32_t slot, int size,
                     double *values) {
  size_t lanes = (size_t)plan->op.lanes,
         first = (size_t)slot / lanes * (size_t)size * lanes + (size_t)slot % lanes;
  for (size_t k = 0; k < (size_t)size; k++)
    values[k] = dc_real_get(array, plan->precision, first + k * lanes);
}

// Between the state and the records of this rank's triangles.
static void copy_chunk(const dc_simulation *sim, const dc_chunk *chunk, bool to_state) {
  const dc_layout *layout = &sim->layout;
  const dc_plan *plan = &layout->plan;
  void *arrays[] = {sim->backend->state.scalar, sim->backend->state.vector,
                    sim->backend->state.layer};
  int n = plan->op.n, lanes = plan->op.lanes,
      sizes[] = {dc_scalar_size(n), dc_vector_size(n), dc_layer_size(n)};
  int32_t first = dc_layout_search(layout, chunk->first),
          end = dc_layout_search(layout, chunk->first + chunk->count);
#pragma omp parallel for num_threads(sim->threads)
  for (int32_t k = first; k < end; k++) {
    double *record = dc_record(chunk, layout->owned[k]);
    dc_batch batch = plan->op.batches[layout->slot[k] / lanes];
    for (int part = 0; part < (batch.kind == DC_ABSORBING ? 3 : 2); record += sizes[part++]) {
      int32_t slot = part < 2 ? layout->slot[k] : batch.layer * lanes + layout->slot[k] % lanes;
      if (to_state)
        dc_lane_put(plan, arrays[part], slot, sizes[part], record);
      else
        lane_get(plan, arrays[part], slot, sizes[part], record);
    }
  }
}

static bool next_chunk(const dc_simulation *sim, int32_t end, dc_chunk *chunk) {
  int n = sim->basis.n;
  int32_t inner = sim->mesh.domain.inner_count;
  chunk->first += chunk->count;
  chunk->stride = (size_t)(chunk->first < inner ? 1 : 2) * (size_t)dc_layer_size(n);
  int32_t left = (chunk->first < inner && inner < end ? inner : end) - chunk->first,
          room = (int32_t)(CHUNK_NUMBERS / chunk->stride);
  chunk->count = left < room ? left : room;
  return left > 0;
}

// If rank 0 fails it still takes part, so that no other is left waiting.
static bool stream(dc_simulation *sim, int32_t end, bool to_state, dc_visitor *visit, void *context,
                   dc_error *error) {
  dc_pool pool = {0};
  dc_chunk chunk = {.records = DC_NEW(&pool, double, CHUNK_NUMBERS)};
  bool ready = dc_team_agree(sim->team, dc_pool_ok(&pool, error), error), ok = ready;
  while (ready && next_chunk(sim, end, &chunk)) {
    size_t bytes = (size_t)chunk.count * chunk.stride * sizeof(double);
    if (!to_state) {
      if (sim->team->module) memset(chunk.records, 0, bytes);
      copy_chunk(sim, &chunk, false);
      dc_team_merge(sim->team, chunk.records, bytes);
    }
    ok = ok && (!dc_is_root(sim) || visit(context, &chunk, error));
    if (to_state) {
      dc_team_broadcast(sim->team, chunk.records, bytes);
      copy_chunk(sim, &chunk, true);
    }
  }
  dc_pool_free(&pool);
  return dc_team_agree(sim->team, ok, error);
}

bool dc_fields_request(dc_simulation *sim, dc_error *error) {
  if (!sim->downloaded && !sim->type->download(sim->backend, error))
    return dc_team_abort(sim->team, error);
  sim->downloaded = true;
  return true;
}

bool dc_fields_receive(dc_simulation *sim, dc_error *error) {
  return dc_fields_request(sim, error) &&
         (sim->type->receive(sim->backend, error) || dc_team_abort(sim->team, error));
}

bool dc_fields_read(dc_simulation *sim, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error) {
  return dc_fields_receive(sim, error) && stream(sim, end, false, visit, context, error);
}

bool dc_fields_write(dc_simulation *sim, dc_visitor *fill, void *context, dc_error *error) {
  if (!dc_fields_receive(sim, error) ||
      !stream(sim, sim->mesh.domain.count, true, fill, context, error))
    return false;
  sim->downloaded = false;
  return dc_team_agree(sim->team, sim->type->upload(sim->backend, error), error);
}

bool dc_spectra_read(dc_simulation *sim, dc_pool *pool, double **spectra, dc_error *error) {
  const dc_plan *plan = &sim->layout.plan;
  *spectra = DC_NEW(pool, double, 2 * plan->spectrum_count);
  if (!dc_fields_receive(sim, error) || !dc_team_agree(sim->team, dc_pool_ok(pool, error), error))
    return false;
  for (const dc_transform *t = plan->transforms; t < plan->transforms + plan->transform_count; t++)
    memcpy(*spectra + 2 * t->first_sum, sim->backend->state.spectra + 2 * t->first_sum,
           2 * (size_t)t->count * sizeof(double));
  dc_team_merge(sim->team, *spectra, 2 * (size_t)plan->spectrum_count * sizeof(double));
  return true;
}
