#include "patch.h"

#include <stddef.h>

void dc_patch_grow(dc_patch *p, int rings) {
  p->count = 0;
  for (int32_t t = 0; t < p->whole->count; t++)
    if (p->ring[t] > 0) p->queue[p->count++] = t;
  for (int32_t k = 0; k < p->count && p->ring[p->queue[k]] <= rings; k++)
    for (int side = 0; side < 3; side++) {
      int32_t across = p->whole->triangles[p->queue[k]].across[side];
      if (across < 0 || p->ring[across / 3]) continue;
      p->ring[across / 3] = p->ring[p->queue[k]] + 1;
      p->queue[p->count++] = across / 3;
    }
}

dc_domain dc_patch_cut(const dc_patch *p, dc_triangle *triangles) {
  dc_domain part = {.triangles = triangles,
                    .bends = p->whole->bends,
                    .media = p->whole->media,
                    .walls = p->whole->walls,
                    .gradings = p->whole->gradings,
                    .axis = p->whole->axis};
  int32_t *number = p->queue;
  for (int32_t t = 0; t < p->whole->count; t++) {
    if (p->ring[t] <= 0) continue;
    number[t] = part.count;
    triangles[part.count++] = p->whole->triangles[t];
    part.inner_count += t < p->whole->inner_count;
  }
  for (int32_t side = 0; side < 3 * part.count; side++) {
    int32_t *across = &triangles[side / 3].across[side % 3];
    if (*across >= 0)
      *across = p->ring[*across / 3] > 0 ? 3 * number[*across / 3] + *across % 3 : DC_FREE_WALL;
  }
  return part;
}
