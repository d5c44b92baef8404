#include "block_edges.h"

#include "case/material.h"
#include "cutting.h"
#include "prisms/layers.h"

#include <math.h>

// A row's width, in the thickness of the layers at its edge. Both then allow about the same step.
#define ROW_WIDTH 1.2

static int count_blocks(const dc_layers *layers, int stack, int height) {
  return dc_filling_of(layers, stack, height - 1)->is_block +
         dc_filling_of(layers, stack, height)->is_block;
}

static bool has_plate(const dc_layers *layers, int stack, int height) {
  int sheet = layers->sheets[stack * (layers->count + 1) + height];
  return sheet && layers->fillings[sheet - 1].is_block;
}

// Whether the first column has a block's face or a plate at a height, and the second is open there.
static bool juts_out(const dc_layers *layers, int stack, int other, int height) {
  int blocks = count_blocks(layers, stack, height);
  return (blocks == 1 || (blocks == 0 && has_plate(layers, stack, height))) &&
         count_blocks(layers, other, height) == 0 && !has_plate(layers, other, height);
}

// The width of the rows that the edges over a side ask for, or infinity if it has none.
static double width_at_side(const dc_domain *domain, int32_t side) {
  const dc_layers *layers = domain->layers;
  int32_t other = domain->triangles[side / 3].across[side % 3];
  double width = INFINITY;
  if (other < 0) return width;
  int a = domain->triangles[side / 3].stack, b = domain->triangles[other / 3].stack;
  for (int k = 1; a != b && k < layers->count; k++)
    if (juts_out(layers, a, b, k) || juts_out(layers, b, a, k))
      width = fmin(width, ROW_WIDTH * (layers->heights[k + 1] - layers->heights[k - 1]) / 2);
  return width;
}

static double width_at_vertex(const dc_domain *domain, int32_t cell) {
  int32_t first = dc_first_of_fan(domain, cell);
  double width = INFINITY;
  for (cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    width = fmin(width, width_at_side(domain, cell));
  return width;
}

// Only the sides that the mesh began with are cut. Those on a periodic wall must stay like their
// partners.
static bool cut_side(dc_cutter *cutter, int32_t side) {
  const dc_domain *domain = &cutter->mesh->domain;
  const dc_triangle *t = &domain->triangles[side / 3];
  if (cutter->lineages[side / 3].sides[side % 3] < 0 ||
      t->across[side % 3] == DC_PERIODIC_BOUNDARY || isfinite(width_at_side(domain, side)))
    return false;
  for (int end = 0; end < 2; end++) {
    double share =
        width_at_vertex(domain, side - side % 3 + (side + end) % 3) / dc_side_length(t, side % 3);
    if (share < 0.45) return dc_cut_side(cutter, side, end ? 1 - share : share) >= 0;
  }
  return false;
}

bool dc_grade_block_edges(dc_mesh *mesh, dc_pool *pool, dc_error *error) {
  bool has_edges = false;
  for (int32_t side = 0; side < 3 * mesh->domain.count; side++)
    has_edges |= isfinite(width_at_side(&mesh->domain, side));
  if (!has_edges) return true;
  dc_cutter cutter;
  bool ok = dc_start_cutting(mesh, &cutter, error);
  for (int32_t side = 0; ok && side < 3 * mesh->domain.count; side++)
    while (cut_side(&cutter, side))
      continue;
  return dc_end_cutting(&cutter, pool, error) && ok;
}
