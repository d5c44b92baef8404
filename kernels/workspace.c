#include "workspace.h"

#include <string.h>

static dc_array *add(dc_workspace *space, const char *name, dc_array_role role, void *place,
                     size_t bytes) {
  dc_array *array = &space->arrays[space->count++];
  *array = (dc_array){.name = name, .role = role, .bytes = bytes, .place = place};
  memcpy(&array->host, place, sizeof array->host);
  return array;
}

// An array of numbers in the plan's precision, and a constant one that has a type.
#define NUMBERS(role, array, count)                                                                \
  add(space, #array, role, &(array), (size_t)(count)*plan->precision)
#define CONSTANT(array, count)                                                                     \
  add(space, #array, DC_ARRAY_CONSTANT, &(array), (size_t)(count) * sizeof *(array))

static void list_rows(dc_workspace *space, dc_rows *rows, int32_t batch_count) {
  CONSTANT(rows->first_row, batch_count + 1);
  CONSTANT(rows->first_entry, rows->row_count + 1);
  CONSTANT(rows->batch_entry, batch_count + 1);
  CONSTANT(rows->target, rows->row_count);
  CONSTANT(rows->column, rows->entry_count);
  CONSTANT(rows->weight, rows->entry_count);
}

static void list_constants(const dc_plan *plan, dc_workspace *space) {
  dc_operator *op = &space->sweep.op;
  dc_fans *fans = &op->fans;
  int64_t lanes = op->lanes, slots = lanes * op->batch_count;
  NUMBERS(DC_ARRAY_CONSTANT, op->tables, plan->table_size);
  NUMBERS(DC_ARRAY_CONSTANT, op->coefficients, lanes * plan->coefficient_rows);
  if (op->columns.rows) {
    CONSTANT(op->columns.rows, DC_BLOCKS * op->batch_count);
    CONSTANT(op->columns.planes, (int64_t)dc_plane_count(op->columns.shape) * op->batch_count);
    CONSTANT(op->columns.fan_set, op->trace_planes);
  } else {
    NUMBERS(DC_ARRAY_CONSTANT, op->corner_mass, DC_CORNER_SIZE * slots);
  }
  NUMBERS(DC_ARRAY_CONSTANT, fans->factors,
          DC_FAN_FACTORS * lanes * fans->row_count * fans->set_count);
  NUMBERS(DC_ARRAY_CONSTANT, fans->rim_shares,
          (int64_t)fans->set_count * fans->rim_count * (op->n - 1));
  CONSTANT(op->batches, op->batch_count);
  CONSTANT(op->responses, op->response_count);
  CONSTANT(op->neighbour, 3 * slots);
  CONSTANT(op->corner, 6 * slots);
  CONSTANT(fans->first_row, fans->batch_count + 1);
  CONSTANT(fans->first_rim, fans->batch_count + 1);
  CONSTANT(fans->rims, fans->rim_count);
  for (int field = 0; field < 2; field++) {
    list_rows(space, &op->loads[field], op->batch_count);
    list_rows(space, &op->taps[field], op->batch_count);
  }
  for (dc_reach *reach = space->reach; reach <= &space->reach[op->deepest]; reach++) {
    CONSTANT(reach->fan_terms, 2 * lanes * fans->first_row[reach->fan_batch_count]);
    CONSTANT(reach->halo.send, reach->halo.send_count);
    CONSTANT(reach->halo.receive, reach->halo.receive_count);
  }
}

// With levels, the fans keep the vector's values at the vertices. Behind a surface, a fan holds
// what the triangle shows its neighbour; see surface.h.
static void seed_fans(const dc_plan *plan, void *const blocks[DC_BLOCKS], void *fan_values) {
  const dc_operator *op = &plan->op;
  size_t lanes = (size_t)op->lanes;
  for (size_t link = 0; link < 6 * dc_plan_slots(plan); link++) {
    int32_t batch = (int32_t)(link / lanes / 6);
    int half_edge = (int)(link / lanes % 6), component = half_edge / 3,
        side = dc_edge_of(component, half_edge % 3);
    const dc_response *r = dc_batch_kind(op, batch);
    int block = r->surfaces >> side & 1 ? DC_RESPONSE : DC_VECTOR;
    int row = block == DC_VECTOR
                  ? half_edge * op->n * op->n
                  : dc_surface_state(r, op->n, dc_surface_node(r, op->n, side, component, 0)) +
                        DC_SHOWN + component;
    size_t place = (size_t)(dc_batch_rows(op, batch, block).first + row) * lanes + link % lanes;
    dc_real_set(fan_values, plan->precision, op->corner[link],
                dc_real_get(blocks[block], plan->precision, place));
  }
}

// Both half-edges of a micro-cell hold a scalar's one value.
static void seed_fans_of_columns(const dc_plan *plan, void *const blocks[DC_BLOCKS],
                                 void *fan_values) {
  const dc_operator *op = &plan->op;
  dc_column_shape shape = op->columns.shape;
  size_t lanes = (size_t)op->lanes;
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    if (!dc_is_dual(shape, DC_VECTOR, plane)) continue;
    size_t first = (size_t)dc_trace_plane(shape, plane) * dc_plan_fan_values(plan);
    int second = (dc_components_on(shape, DC_VECTOR, plane) - 1) * op->n * op->n;
    for (size_t link = 0; link < 6 * dc_plan_slots(plan); link++) {
      int half_edge = (int)(link / lanes % 6);
      int64_t row = dc_batch_rows(op, (int32_t)(link / lanes / 6), DC_VECTOR).first +
                    dc_cell_row(shape, DC_VECTOR, plane, half_edge % 3) + half_edge / 3 * second;
      dc_real_set(
          fan_values, plan->precision, first + op->corner[link],
          dc_real_get(blocks[DC_VECTOR], plan->precision, (size_t)row * lanes + link % lanes));
    }
  }
}

void dc_list_arrays(const dc_plan *plan, const dc_state *state, dc_workspace *space) {
  *space = (dc_workspace){.sweep = {.op = plan->op,
                                    .state = *state,
                                    .signal_count = plan->signal_count,
                                    .tap_count = plan->tap_count},
                          .trace_bytes = dc_plan_traces(plan) * plan->precision};
  memcpy(space->reach, plan->reach, sizeof space->reach);
  dc_sweep *sweep = &space->sweep;
  for (int block = 0; block < DC_BLOCKS; block++)
    add(space, dc_block_name(block), DC_ARRAY_STATE, &sweep->state.block[block],
        dc_plan_values(plan, block) * plan->precision);
  list_constants(plan, space);
  NUMBERS(DC_ARRAY_SCRATCH, space->traces, 2 * dc_plan_traces(plan));
  NUMBERS(DC_ARRAY_SCRATCH, space->send, plan->reach[0].halo.send_count);
  NUMBERS(DC_ARRAY_SCRATCH, space->receive, plan->reach[0].halo.receive_count);
  size_t fan_values = dc_plan_fan_values(plan) * (size_t)plan->op.trace_planes;
  dc_array *fans = NUMBERS(DC_ARRAY_CARRIED, sweep->fan_values, fan_values);
  bool has_columns = plan->op.columns.rows;
  if (has_columns || plan->op.deepest)
    NUMBERS(DC_ARRAY_SPILLED, sweep->operand,
            dc_plan_slots(plan) * (size_t)(has_columns ? dc_column_room_rows(plan->op.columns.shape)
                                                       : plan->block_width[DC_SCALAR]));
  if (!plan->op.deepest) return;
  fans->derive = has_columns ? seed_fans_of_columns : seed_fans;
  NUMBERS(DC_ARRAY_SCRATCH, sweep->fan_scratch, fan_values);
  NUMBERS(DC_ARRAY_SCRATCH, sweep->saved,
          (int64_t)plan->saved_count * plan->op.lanes * plan->block_width[DC_SCALAR]);
}

void dc_place_array(dc_array *array, void *data) {
  array->data = data;
  memcpy(array->place, &data, sizeof data);
}

// Under plain leapfrog the buffers of traces take turns. With levels, each triangle writes the
// first buffer in its even sweeps, and the second in its odd ones, which are those of its own
// level.
void dc_aim_sweep(dc_sweep *sweep, const dc_sweeps *launch, const dc_workspace *space, int index) {
  void *buffers[2] = {space->traces, space->traces + space->trace_bytes};
  int deepest = sweep->op.deepest, j = index & ((1 << deepest) - 1);
  int old = !deepest ? (space->newest + index) % 2 : index ? 1 : space->newest;
  sweep->old_traces = buffers[old];
  sweep->new_traces = buffers[deepest ? 0 : 1 - old];
  sweep->second_traces = buffers[1];
  sweep->step = index >> deepest;
  sweep->level = dc_sweep_level(deepest, j);
  sweep->slot = __builtin_popcount((unsigned)j);
  sweep->stages = j ? (unsigned)DC_EXTRA_SWEEP : launch->stages;
  sweep->fan_terms = space->reach[sweep->level].fan_terms;
}

void dc_turn_traces(dc_workspace *space, const dc_sweeps *launch) {
  if (launch->stages & DC_PUBLISH)
    space->newest = space->sweep.op.deepest ? (launch->stages & DC_DRIFT) != 0
                                            : (space->newest + launch->count) % 2;
}
