#include "plan.h"

dc_block dc_block_of(int name, int n) {
  const dc_block table[DC_BLOCKS] = {{"scalar", dc_scalar_size(n), DC_MEDIA},
                                     {"vector", dc_vector_size(n), DC_MEDIA},
                                     {"layer", dc_layer_size(n), DC_ABSORBING}};
  return table[name];
}

size_t dc_plan_values(const dc_plan *plan, int block) {
  dc_block b = dc_block_of(block, plan->op.n);
  int32_t batches =
      b.medium == DC_MEDIA ? plan->op.batch_count : plan->medium_batch_count[b.medium];
  return (size_t)batches * (size_t)(plan->op.lanes * b.size);
}

void dc_seed_fans(const dc_plan *plan, const void *vector, void *fan_values) {
  size_t lanes = (size_t)plan->op.lanes, cell = (size_t)plan->op.n * (size_t)plan->op.n;
  for (size_t link = 0; link < 6 * dc_plan_slots(plan); link++)
    dc_real_set(fan_values, plan->precision, plan->op.corner[link],
                dc_real_get(vector, plan->precision, link / lanes * cell * lanes + link % lanes));
}
