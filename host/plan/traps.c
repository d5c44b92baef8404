#include "traps.h"

#include "mesh/mesh.h"
#include "surround.h"

static bool stack_has_block(const dc_layers *layers, int stack) {
  const uint16_t *sheets = layers->sheets + stack * (layers->count + 1);
  for (int k = 0; k <= layers->count; k++) {
    if (k < layers->count && dc_filling_of(layers, stack, k)->is_block) return true;
    if (sheets[k] && layers->fillings[sheets[k] - 1].is_block) return true;
  }
  return false;
}

static bool block_meets_open_end(const dc_layers *layers) {
  for (int end = 0; end < 2; end++)
    for (int stack = 0; layers->ends[end] == DC_OPEN_BOUNDARY && stack < layers->stack_count;
         stack++)
      if (dc_filling_of(layers, stack, end * (layers->count - 1))->is_block) return true;
  return false;
}

bool dc_can_trap_waves(const dc_domain *domain) {
  const dc_layers *layers = domain->layers;
  dc_box box = dc_inner_box(domain);
  bool is_open[2] = {false, false};
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    if (t->across[side % 3] >= 0) continue;
    int face = dc_face_of(domain, box, side);
    if (face < 0) return true; // the outline of a block that has no end along z
    if (t->across[side % 3] != DC_OPEN_BOUNDARY) continue;
    if (stack_has_block(layers, t->stack)) return true;
    is_open[face / 2] = true;
  }
  if (layers->ends[0] != DC_OPEN_BOUNDARY && layers->ends[1] != DC_OPEN_BOUNDARY) return true;
  return !is_open[0] || !is_open[1] || block_meets_open_end(layers);
}
