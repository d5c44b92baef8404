#include "mirror_layers.h"

#include "image_fillings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

// The layer below a height for 0, and that above it for 1; or null.
static const dc_filling *beside(const dc_layers *layers, int stack, int height, int side) {
  int layer = height - 1 + side;
  return layer < 0 || layer == layers->count ? NULL : dc_filling_of(layers, stack, layer);
}

// The first height at which something ends that does not end at its image too; or -1.
static int find_lone_height(const dc_layers *layers, int stack, double at, double slack) {
  for (int k = 0; k <= layers->count; k++) {
    const dc_filling *below = beside(layers, stack, k, 0), *above = beside(layers, stack, k, 1);
    if (!dc_sheet_at(layers, stack, k) && dc_are_image_fillings(below, above, 1)) continue;
    int other = dc_height_near(layers, 2 * at - layers->heights[k]);
    if (fabs(layers->heights[other] + layers->heights[k] - 2 * at) > slack ||
        !dc_are_image_fillings(below, beside(layers, stack, other, 1), 1) ||
        !dc_are_image_fillings(above, beside(layers, stack, other, 0), 1) ||
        !dc_are_image_fillings(dc_sheet_at(layers, stack, k), dc_sheet_at(layers, stack, other), 1))
      return k;
  }
  return -1;
}

static bool check_columns(const dc_domain *domain, const dc_mirrors *m, double slack,
                          dc_error *error) {
  const dc_layers *layers = domain->layers;
  for (int32_t t = 0; t < domain->count; t++) {
    int stack = domain->triangles[t].stack;
    if (t > 0 && stack == domain->triangles[t - 1].stack) continue;
    int lone = find_lone_height(layers, stack, m->at[2], slack);
    if (lone < 0 && layers->ends[0] == layers->ends[1]) continue;
    char what[128] = "its boundary differs";
    if (lone >= 0)
      snprintf(what, sizeof what, "its material differs next to z = %.6g and %.6g,",
               layers->heights[lone], 2 * m->at[2] - layers->heights[lone]);
    return dc_refuse_asymmetry(m, 2, dc_cell_frame(domain, 3 * t, 1, 1).x, what, error);
  }
  return true;
}

static bool make_room(dc_layers *layers, dc_pool *pool) {
  layers->heights = DC_NEW(pool, double, layers->count + 1);
  layers->stacks = DC_NEW(pool, uint16_t, layers->stack_count * layers->count);
  layers->sheets = DC_NEW(pool, uint16_t, layers->stack_count * (layers->count + 1));
  return pool->refused == 0;
}

// What lies below the mirror keeps its own groups.
bool dc_mirror_layers(const dc_domain *domain, const dc_mirrors *m, double slack, dc_pool *pool,
                      dc_layers *layers, dc_error *error) {
  const dc_layers old = *layers;
  if (!check_columns(domain, m, slack, error)) return false;
  int middle = dc_height_near(&old, m->at[2]), half = old.count - middle, count = 2 * half;
  layers->count = layers->inner[1] = count;
  if (!make_room(layers, pool)) return dc_pool_ok(pool, error);
  for (int k = 0; k <= half; k++) {
    double rise = k ? old.heights[middle + k] - m->at[2] : 0;
    layers->heights[half - k] = m->at[2] - rise;
    layers->heights[half + k] = m->at[2] + rise;
  }
  for (int k = 0; k <= count; k++) {
    double z = layers->heights[k], within = k < count ? (z + layers->heights[k + 1]) / 2 : z;
    int height = dc_height_near(&old, z), layer = dc_place_height(&old, within).layers[0];
    for (int stack = 0; stack < old.stack_count; stack++) {
      if (k < count) layers->stacks[stack * count + k] = old.stacks[stack * old.count + layer];
      if (dc_height_near(layers, old.heights[height]) == k)
        layers->sheets[stack * (count + 1) + k] = old.sheets[stack * (old.count + 1) + height];
    }
  }
  return true;
}

// Half of a sheet on the mirror is the part's. Such fillings follow the others, in their order.
const dc_layers *dc_upper_layers(const dc_layers *whole, int wall, dc_pool *pool) {
  dc_layers *upper = DC_NEW(pool, dc_layers, 1);
  if (!upper) return NULL;
  *upper = *whole;
  int half = upper->count = whole->count / 2;
  upper->inner[0] = 0;
  upper->inner[1] -= half;
  upper->sigmas[0] = 0;
  upper->ends[0] = wall;
  upper->filling_count *= 2;
  upper->fillings = DC_NEW(pool, dc_filling, upper->filling_count);
  if (!make_room(upper, pool)) return NULL;
  for (int k = 0; k < upper->filling_count; k++) {
    upper->fillings[k] = whole->fillings[k % whole->filling_count];
    if (k >= whole->filling_count) upper->fillings[k].thickness /= 2;
  }
  memcpy(upper->heights, whole->heights + half, (size_t)(half + 1) * sizeof *upper->heights);
  for (int stack = 0; stack < whole->stack_count; stack++) {
    uint16_t *sheets = upper->sheets + stack * (half + 1);
    memcpy(upper->stacks + stack * half, whole->stacks + stack * whole->count + half,
           (size_t)half * sizeof *sheets);
    memcpy(sheets, whole->sheets + stack * (whole->count + 1) + half,
           (size_t)(half + 1) * sizeof *sheets);
    if (*sheets) *sheets = (uint16_t)(*sheets + whole->filling_count);
  }
  return upper;
}
