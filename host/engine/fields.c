#include "fields.h"

#include "bloch.h"
#include "plan/images.h"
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

static bool read_solved(const dc_view *view, int32_t end, dc_visitor *visit, void *context,
                        dc_error *error) {
  dc_sweeper *s = view->sweeper;
  direction way = view->raw ? RAW_OUT : FIELDS_OUT;
  if (view->own.block[DC_SCALAR]) return stream(s, &view->own, end, way, visit, context, error);
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, end, way, visit, context, error);
}

// Each mirror reflects all the images that there are so far.
static void unfold_record(const dc_problem *problem, const double *record, size_t stride,
                          double *first) {
  const dc_discretisation *d = problem->discretisation;
  if (problem->mirrors.walls[2])
    d->mirrors->fill_column(problem, record, first);
  else
    memcpy(first, record, dc_size_of_fields(problem) * sizeof *first);
  for (int axis = 0; axis < 2; axis++)
    for (size_t image = 0, bit = (size_t)dc_mirror_bit(&problem->mirrors, axis); image < bit;
         image++)
      d->mirrors->reflect_record(problem, axis, first + image * stride,
                                 first + (image + bit) * stride);
}

void dc_unfold_chunk(const dc_problem *problem, const dc_chunk *part, const dc_chunk *whole) {
  int images = dc_image_count(&problem->mirrors);
#pragma omp parallel for num_threads(problem->threads ? problem->threads : 1)
  for (int32_t t = part->first; t < part->first + part->count; t++)
    for (int k = 0; k < part->parts; k++)
      unfold_record(problem, dc_part_record(part, t, k), whole->stride,
                    dc_part_record(whole, images * t, k));
}

typedef struct {
  const dc_problem *problem;
  dc_visitor *visit;
  void *context;
  dc_pool pool;
  double *records;
} unfolding;

// No chunk is longer than the first.
static bool visit_images(void *context, const dc_chunk *part, dc_error *error) {
  unfolding *u = context;
  int images = dc_image_count(&u->problem->mirrors);
  dc_chunk whole = {images * part->first, images * part->count,
                    (size_t)part->parts * dc_size_of_fields(u->problem), NULL, part->parts};
  if (!u->records) u->records = DC_NEW(&u->pool, double, (size_t)whole.count *whole.stride);
  if (!dc_pool_ok(&u->pool, error)) return false;
  whole.records = u->records;
  dc_unfold_chunk(u->problem, part, &whole);
  return u->visit(u->context, &whole, error);
}

bool dc_fields_read(const dc_view *view, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error) {
  if (!view->whole || view->raw) return read_solved(view, end, visit, context, error);
  unfolding u = {.problem = view->whole, .visit = visit, .context = context};
  bool ok = read_solved(view, end / dc_image_count(&view->whole->mirrors), visit_images, &u, error);
  dc_pool_free(&u.pool);
  return ok;
}

bool dc_fields_write(dc_sweeper *s, dc_visitor *fill, void *context, dc_error *error) {
  return dc_state_receive(s, error) &&
         stream(s, &s->backend->state, s->triangle_count, RAW_IN, fill, context, error) &&
         dc_state_send(s, error);
}
