// Packs a program's arrays as elements. Triangles are tagged with their indices.
#include "elements.h"
#include "load.h"

#include <stdio.h>
#include <string.h>

static bool check_indices(const int32_t *indices, size_t count, size_t bound, const char *what,
                          dc_error *error) {
  if (count && !indices) return dc_refuse(error, "mesh: %s: the array is null", what);
  for (size_t k = 0; k < count; k++)
    if (indices[k] < 0 || (size_t)indices[k] >= bound)
      return dc_refuse(error, "mesh: %s: entry %zu is %d, and must be at least 0 and below %zu",
                       what, k, indices[k], bound);
  return true;
}

static bool check_arrays(const dualcell_mesh *mesh, int order, dc_error *error) {
  if (order < 1 || order > DC_MAX_ORDER)
    return dc_refuse(error, "mesh: the order must be 1 to %d", DC_MAX_ORDER);
  if (!mesh->nodes || (mesh->group_count && !mesh->groups))
    return dc_refuse(error, "mesh: the array of nodes or groups is null");
  if (!check_indices(mesh->triangles, mesh->triangle_count * (size_t)dc_lattice_size(order),
                     mesh->node_count, "triangles", error))
    return false;
  for (size_t k = 0; k < mesh->group_count; k++) {
    const dualcell_group *g = &mesh->groups[k];
    if (!g->name || strlen(g->name) >= sizeof((dc_elements_group *)NULL)->name ||
        g->dimension < 1 || g->dimension > 2)
      return dc_refuse(
          error, "mesh: group %zu needs a name of under 256 bytes, and the dimension 1 or 2", k);
    bool edges = g->dimension == 1;
    if (!check_indices(g->members, edges ? 2 * g->count : g->count,
                       edges ? mesh->node_count : mesh->triangle_count, g->name, error))
      return false;
  }
  return true;
}

// Counts, and writes if there is somewhere to write.
static void put(dc_bytes *out, const void *data, size_t size) {
  if (out->data) memcpy(out->data + out->size, data, size);
  out->size += size;
}

static void put_element(dc_bytes *out, size_t tag, const int32_t *nodes, size_t width) {
  put(out, &(int64_t){(int64_t)tag}, sizeof(int64_t));
  for (size_t k = 0; k < width; k++)
    put(out, &(int64_t){nodes[tag * width + k]}, sizeof(int64_t));
}

// A group lists its triangles a second time, as MSH 2.2 does.
static void pack(const dualcell_mesh *mesh, int order, dc_bytes *out) {
  size_t width = (size_t)dc_lattice_size(order);
  dc_elements_header header = {.node_count = (int64_t)mesh->node_count,
                               .group_count = (int64_t)mesh->group_count,
                               .block_count = (int64_t)mesh->group_count + 1};
  put(out, &header, sizeof header);
  for (size_t k = 0; k < mesh->node_count; k++)
    put(out, (double[]){mesh->nodes[2 * k], mesh->nodes[2 * k + 1], 0}, 3 * sizeof(double));
  for (size_t k = 0; k < mesh->group_count; k++) {
    dc_elements_group group = {mesh->groups[k].dimension, (int32_t)k + 1, ""};
    snprintf(group.name, sizeof group.name, "%s", mesh->groups[k].name);
    put(out, &group, sizeof group);
  }
  put(out, &(dc_elements_block){2, order, (int64_t)mesh->triangle_count, 0},
      sizeof(dc_elements_block));
  for (size_t t = 0; t < mesh->triangle_count; t++)
    put_element(out, t, mesh->triangles, width);
  for (size_t k = 0; k < mesh->group_count; k++) {
    const dualcell_group *g = &mesh->groups[k];
    put(out, &(dc_elements_block){g->dimension, order, (int64_t)g->count, 1},
        sizeof(dc_elements_block));
    put(out, &(int64_t){(int64_t)k}, sizeof(int64_t));
    for (size_t m = 0; m < g->count; m++)
      if (g->dimension == 1)
        put_element(out, m, g->members, 2);
      else
        put_element(out, (size_t)g->members[m], mesh->triangles, width);
  }
}

bool dc_elements_from_arrays(const dualcell_mesh *mesh, dc_pool *pool, dc_bytes *elements,
                             dc_error *error) {
  int order = mesh->order ? mesh->order : 1;
  if (!check_arrays(mesh, order, error)) return false;
  dc_bytes out = {0};
  pack(mesh, order, &out);
  out = (dc_bytes){DC_NEW(pool, char, out.size + 1), 0};
  if (!dc_pool_ok(pool, error)) return false;
  pack(mesh, order, &out);
  *elements = out;
  return true;
}
