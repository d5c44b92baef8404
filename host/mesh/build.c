// Makes a mesh from its elements.
#include "elements.h"
#include "folds.h"
#include "mesh.h"
#include "seams.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  dc_elements_block head;
  const int64_t *groups, *elements;
  int width; // of an element, with its tag
} block;

typedef struct {
  dc_mesh *mesh;
  dc_pool *pool, scratch;
  dc_error *error;
  dc_elements_header header;
  double (*nodes)[3];
  block *blocks;
  int32_t bend_count;
  int64_t *vertex;   // [side]: the node where it starts
  int32_t *table;    // a hash table of 1 + side, by the side's two nodes
  size_t table_size; // a power of two
} builder;

static bool unpack(builder *b, dc_bytes elements, int64_t *triangles) {
  const int64_t *at = (const int64_t *)(const void *)elements.data;
  memcpy(&b->header, at, sizeof b->header);
  at += sizeof b->header / sizeof *at;
  b->nodes = (void *)(elements.data + sizeof b->header);
  at += 3 * b->header.node_count;
  b->blocks = DC_NEW(&b->scratch, block, b->header.block_count);
  b->mesh->groups = DC_NEW(b->pool, dc_group, b->header.group_count);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_pool_ok(b->pool, b->error)) return false;
  for (; b->mesh->group_count < b->header.group_count;
       at += sizeof(dc_elements_group) / sizeof *at) {
    const dc_elements_group *g = (const dc_elements_group *)(const void *)at;
    const char *name = dc_pool_print(b->pool, "%s", g->name);
    b->mesh->groups[b->mesh->group_count++] =
        (dc_group){.name = name ? dc_as_utf8(name, b->pool) : NULL,
                   .dimension = g->dimension,
                   .number = g->number};
  }
  for (block *k = b->blocks; k < b->blocks + b->header.block_count; k++) {
    memcpy(&k->head, at, sizeof k->head);
    k->width = 1 + (k->head.dimension == 1 ? 2 : dc_lattice_size((int)k->head.order));
    k->groups = at + sizeof k->head / sizeof *at;
    k->elements = k->groups + k->head.group_count;
    at = k->elements + k->head.count * k->width;
    if (k->head.dimension == 2) *triangles += k->head.count;
  }
  return dc_pool_ok(b->pool, b->error);
}

static int32_t next_side(int32_t side) {
  return side - side % 3 + dc_next(side % 3);
}

// The entry of the side from one node to another, or the empty one where it belongs.
static int32_t *find_side(const builder *b, int64_t from, int64_t to) {
  size_t k =
      (size_t)(((uint64_t)from * 0x9E3779B97F4A7C15U + (uint64_t)to * 0xC2B2AE3D27D4EB4FU) >> 30);
  for (size_t jump = 1;; k += jump++) {
    int32_t *entry = &b->table[k & (b->table_size - 1)];
    if (!*entry || (b->vertex[*entry - 1] == from && b->vertex[next_side(*entry - 1)] == to))
      return entry;
  }
}

// Keeps a bend only if it is more than the round-off of the nodes.
static bool add_bend(builder *b, const int64_t *nodes, int order, bool flipped, dc_triangle *t) {
  dc_bend bend = {.order = order};
  double largest = 0, size = 0, magnitude = 0;
  for (int d = 0; d < 2; d++) {
    double u = t->corner[1][d] - t->corner[0][d], v = t->corner[2][d] - t->corner[0][d];
    size = fmax(size, fmax(fabs(u), fabs(v)));
    magnitude = fmax(magnitude, fabs(t->corner[0][d]));
    for (int j = 0; j <= order; j++)
      for (int i = 0; i + j <= order; i++) {
        const double *node =
            b->nodes[nodes[flipped ? dc_lattice_node(order, j, i) : dc_lattice_node(order, i, j)]];
        double shift = node[d] - t->corner[0][d] - (i * u + j * v) / order;
        bend.shift[dc_lattice_node(order, i, j)][d] = shift;
        largest = fmax(largest, fabs(shift));
      }
  }
  if (largest <= 1e-9 * size + 16 * DBL_EPSILON * magnitude) return true;
  if (!DC_GROW(b->pool, b->mesh->domain.bends, b->bend_count)) return dc_pool_ok(b->pool, b->error);
  t->bend = b->bend_count++;
  b->mesh->domain.bends[t->bend] = bend;
  return true;
}

static bool link_sides(builder *b, int32_t triangle) {
  dc_triangle *triangles = b->mesh->domain.triangles;
  for (int32_t side = 3 * triangle; side < 3 * triangle + 3; side++) {
    int64_t from = b->vertex[side], to = b->vertex[next_side(side)];
    int32_t *entry = find_side(b, from, to), other = *find_side(b, to, from) - 1;
    if (*entry)
      return dc_refuse(b->error,
                       "%s: %s and element %lld %s: remove the overlap, or join the surfaces with "
                       "BooleanFragments",
                       b->mesh->source, dc_mesh_element_name(b->mesh, triangle).text,
                       (long long)b->mesh->tags[(*entry - 1) / 3],
                       other >= 0 ? "lie on an edge with three triangles"
                                  : "lie on the same side of their common edge");
    *entry = side + 1;
    triangles[triangle].across[side % 3] = other >= 0 ? other : DC_FREE_WALL;
    if (other >= 0) triangles[other / 3].across[other % 3] = side;
  }
  return true;
}

// Gives the triangle's index, which is an earlier one's if it stands in the file twice.
static bool add_triangle(builder *b, const block *k, const int64_t *element, int32_t *index) {
  int order = (int)k->head.order;
  int64_t first = element[1], second = element[1 + order], third = element[k->width - 1];
  const double *p = b->nodes[first], *q = b->nodes[second], *r = b->nodes[third];
  bool flipped = (q[0] - p[0]) * (r[1] - p[1]) < (q[1] - p[1]) * (r[0] - p[0]);
  int64_t corners[3] = {first, flipped ? third : second, flipped ? second : third};
  int32_t twin = *find_side(b, corners[0], corners[1]) - 1;
  if (twin >= 0 && b->vertex[next_side(next_side(twin))] == corners[2]) {
    *index = twin / 3;
    return true;
  }
  *index = b->mesh->domain.count++;
  b->mesh->tags[*index] = element[0];
  dc_triangle *t = &b->mesh->domain.triangles[*index];
  *t = (dc_triangle){.bend = -1, .scalar_weight = 1, .vector_weight = 1};
  for (int c = 0; c < 3; c++) {
    b->vertex[3 * *index + c] = corners[c];
    memcpy(t->corner[c], b->nodes[corners[c]], sizeof t->corner[c]);
  }
  if (order > 1 && !add_bend(b, element + 1, order, flipped, t)) return false;
  if (!dc_mesh_check_area(b->mesh, *index, b->error)) return false;
  if (!b->header.flattens_folds && !dc_mesh_check_bend(b->mesh, *index, b->error)) return false;
  return link_sides(b, *index);
}

// The lower of an edge's sides, or -1.
static int32_t find_edge(const builder *b, const int64_t *element) {
  int32_t one = *find_side(b, element[1], element[2]) - 1,
          other = *find_side(b, element[2], element[1]) - 1;
  return one < 0 || (other >= 0 && other < one) ? other : one;
}

static bool add_block(builder *b, const block *k) {
  for (int64_t e = 0; e < k->head.count; e++) {
    const int64_t *element = k->elements + e * k->width;
    int32_t member = k->head.dimension == 1 ? find_edge(b, element) : 0;
    if (k->head.dimension == 2 && !add_triangle(b, k, element, &member)) return false;
    for (int64_t g = 0; g < k->head.group_count; g++) {
      dc_group *group = &b->mesh->groups[k->groups[g]];
      group->strays += member < 0;
      if (member < 0) continue;
      if (!DC_GROW(b->pool, group->members, group->count)) return dc_pool_ok(b->pool, b->error);
      group->members[group->count++] = member;
    }
  }
  return true;
}

static int compare_members(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static void sort_members(dc_group *group) {
  if (group->count == 0) return;
  qsort(group->members, (size_t)group->count, sizeof *group->members, compare_members);
  int32_t kept = 1;
  for (int32_t k = 1; k < group->count; k++)
    if (group->members[k] != group->members[kept - 1]) group->members[kept++] = group->members[k];
  group->count = kept;
}

static bool check_flat(const builder *b) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (const block *k = b->blocks; k < b->blocks + b->header.block_count; k++)
    for (int64_t e = 0; k->head.dimension == 2 && e < k->head.count * k->width; e++)
      for (int d = 0; e % k->width && d < 3; d++) {
        double x = b->nodes[k->elements[e]][d];
        if (!(fabs(x) < 1e30))
          return dc_refuse(
              b->error, "%s: element %lld has a node with the coordinate %g: write the mesh again",
              b->mesh->source, (long long)k->elements[e - e % k->width], x);
        low[d] = x < low[d] ? x : low[d];
        high[d] = x > high[d] ? x : high[d];
      }
  if (high[2] - low[2] <=
      1e-8 * fmax(high[0] - low[0], high[1] - low[1]) + 16 * DBL_EPSILON * fabs(high[2]))
    return true;
  return dc_refuse(b->error,
                   "%s: the surface is not flat: z runs from %g to %g. The solver is "
                   "two-dimensional: draw it in a plane of constant z",
                   b->mesh->source, low[2], high[2]);
}

static bool build(builder *b, dc_bytes elements) {
  dc_mesh *mesh = b->mesh;
  int64_t triangles = 0;
  if (!unpack(b, elements, &triangles)) return false;
  if (triangles == 0)
    return dc_refuse(b->error,
                     "%s: the mesh has no triangles. Once any group exists, Gmsh saves only "
                     "grouped elements: add a Physical Surface",
                     mesh->source);
  if (triangles > DC_MAX_TRIANGLES)
    return dc_refuse(b->error, "%s: %lld triangles are more than the limit of %d", mesh->source,
                     (long long)triangles, DC_MAX_TRIANGLES);
  for (b->table_size = 16; b->table_size < 6 * (size_t)triangles;)
    b->table_size *= 2;
  b->table = DC_NEW(&b->scratch, int32_t, b->table_size);
  b->vertex = DC_NEW(&b->scratch, int64_t, 3 * triangles);
  mesh->domain.triangles = DC_NEW(b->pool, dc_triangle, triangles);
  mesh->tags = DC_NEW(b->pool, int64_t, triangles);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_pool_ok(b->pool, b->error) || !check_flat(b))
    return false;
  for (int dimension = 2; dimension >= 1; dimension--)
    for (const block *k = b->blocks; k < b->blocks + b->header.block_count; k++)
      if (k->head.dimension == dimension && !add_block(b, k)) return false;
  for (int g = 0; g < mesh->group_count; g++)
    sort_members(&mesh->groups[g]);
  mesh->domain.inner_count = mesh->domain.count;
  if (b->header.flattens_folds) dc_flatten_folds(&mesh->domain);
  return true;
}

// In a finished mesh, a seam may be a thin wall that was meant.
static bool treat_seams(const builder *b, const dc_log *log) {
  dc_seam seam;
  if (!dc_find_seam(b->mesh, &seam, b->error)) return false;
  if (!seam.is_found) return true;
  if (!b->header.joins_seams) {
    dc_warn(
        log,
        "%s: two surfaces touch or overlap near (%.5g, %.5g) without sharing nodes, so the seam "
        "acts as a wall. To join them, add 'Coherence;' or BooleanFragments to the geometry",
        b->mesh->source, seam.x[0], seam.x[1]);
    return true;
  }
  if (!dc_join_seams(b->mesh, b->pool, b->error)) return false;
  if (!dc_find_seam(b->mesh, &seam, b->error)) return false;
  return !seam.is_found ||
         dc_refuse(b->error,
                   "%s: two surfaces overlap near (%.5g, %.5g), and it is not clear which is meant "
                   "there: cut one out of the other, with BooleanDifference or BooleanFragments",
                   b->mesh->source, seam.x[0], seam.x[1]);
}

bool dc_mesh_build(dc_bytes elements, const char *source, const dc_log *log, dc_pool *pool,
                   dc_mesh *mesh, dc_error *error) {
  *mesh = (dc_mesh){.source = source};
  builder b = {.mesh = mesh, .pool = pool, .error = error};
  bool ok = build(&b, elements);
  dc_pool_free(&b.scratch);
  if (ok && b.header.quadrilaterals)
    dc_notice(log, "%s: %lld quadrilaterals were split into two triangles each", source,
              (long long)b.header.quadrilaterals);
  if (ok && *b.header.notice) dc_notice(log, "%s: %s", source, b.header.notice);
  if (ok && *b.header.warning) dc_warn(log, "%s: %s", source, b.header.warning);
  mesh->periodic = b.header.periodic;
  mesh->untagged = b.header.untagged;
  return ok && (b.header.cracked || treat_seams(&b, log));
}
