#include "segments.h"

#include <math.h>
#include <stdlib.h>

static int compare_along(const dc_segment *a, const dc_segment *b, int d) {
  double p = a->ends[0][d] + a->ends[1][d], q = b->ends[0][d] + b->ends[1][d];
  return (p > q) - (p < q);
}
static int compare_x(const void *a, const void *b) {
  return compare_along(a, b, 0);
}
static int compare_y(const void *a, const void *b) {
  return compare_along(a, b, 1);
}

// The node has room for `width` segments from `first` on.
static void build(dc_segment_tree *tree, int32_t node, int32_t first, int32_t width) {
  dc_segment_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, INFINITY};
  int32_t end = first + width < tree->count ? first + width : tree->count;
  for (int32_t k = first; k < end; k++) {
    const dc_segment *s = &tree->segments[k];
    box.size = fmin(box.size, s->size);
    for (int d = 0; d < 2; d++) {
      box.low[d] = fmin(box.low[d], fmin(s->ends[0][d], s->ends[1][d]));
      box.high[d] = fmax(box.high[d], fmax(s->ends[0][d], s->ends[1][d]));
    }
  }
  tree->boxes[node] = box;
  if (width == 1 || first >= end) return;
  qsort(tree->segments + first, (size_t)(end - first), sizeof(dc_segment),
        box.high[0] - box.low[0] > box.high[1] - box.low[1] ? compare_x : compare_y);
  build(tree, 2 * node, first, width / 2);
  build(tree, 2 * node + 1, first + width / 2, width / 2);
}

bool dc_segment_tree_build(dc_segment *segments, int32_t count, dc_pool *pool,
                           dc_segment_tree *tree, dc_error *error) {
  *tree = (dc_segment_tree){count, 1, segments, NULL};
  while (tree->leaves < count)
    tree->leaves *= 2;
  tree->boxes = DC_NEW(pool, dc_segment_box, 2 * tree->leaves);
  if (!dc_pool_ok(pool, error)) return false;
  build(tree, 1, 0, tree->leaves);
  return true;
}

static double box_bound(const dc_segment_box *box, const dc_segment_query *q) {
  double square = 0;
  if (box->low[0] > box->high[0]) return INFINITY;
  for (int d = 0; d < 2; d++)
    square += pow(fmax(0, fmax(box->low[d] - q->point[d], q->point[d] - box->high[d])), 2);
  return q->weight * box->size + q->slope * sqrt(square);
}

static double distance_to(const dc_segment *s, const double point[2]) {
  double dx = s->ends[1][0] - s->ends[0][0], dy = s->ends[1][1] - s->ends[0][1],
         x = point[0] - s->ends[0][0], y = point[1] - s->ends[0][1];
  double along = dx == 0 && dy == 0 ? 0 : fmax(0, fmin(1, (x * dx + y * dy) / (dx * dx + dy * dy)));
  return hypot(x - along * dx, y - along * dy);
}

static double least_under(const dc_segment_tree *tree, int32_t node, const dc_segment_query *q,
                          double bound) {
  if (node >= tree->leaves) {
    const dc_segment *s = &tree->segments[node - tree->leaves];
    return !q->counts || q->counts(s, q->context)
               ? fmin(bound, q->weight * s->size + q->slope * distance_to(s, q->point))
               : bound;
  }
  const double bounds[2] = {box_bound(&tree->boxes[2 * node], q),
                            box_bound(&tree->boxes[2 * node + 1], q)};
  for (int k = 0, child = bounds[1] < bounds[0]; k < 2; k++, child = !child)
    if (bounds[child] < bound) bound = least_under(tree, 2 * node + child, q, bound);
  return bound;
}

double dc_least_over_segments(const dc_segment_tree *tree, const dc_segment_query *query,
                              double bound) {
  return tree->count ? least_under(tree, 1, query, bound) : bound;
}

// Whether b's ends lie on both sides of a's line.
static bool straddles(const dc_segment *a, const dc_segment *b) {
  double sides[2], dx = a->ends[1][0] - a->ends[0][0], dy = a->ends[1][1] - a->ends[0][1],
                   noise = 1e-10 * (dx * dx + dy * dy);
  for (int k = 0; k < 2; k++)
    sides[k] = dx * (b->ends[k][1] - a->ends[0][1]) - dy * (b->ends[k][0] - a->ends[0][0]);
  return fmin(sides[0], sides[1]) < -noise && fmax(sides[0], sides[1]) > noise;
}

bool dc_segments_cross(const dc_segment *a, const dc_segment *b) {
  return straddles(a, b) && straddles(b, a);
}

// Gives the segment's place in the tree.
static int32_t next_leaf(dc_search *search) {
  const dc_segment_tree *tree = search->tree;
  const double *low = search->box.ends[0], *high = search->box.ends[1];
  while (search->node) {
    int32_t node = search->node;
    const dc_segment_box *box = &tree->boxes[node];
    bool meets = box->low[0] <= high[0] && low[0] <= box->high[0] && box->low[1] <= high[1] &&
                 low[1] <= box->high[1];
    if (meets && node < tree->leaves) {
      search->node *= 2;
      continue;
    }
    while (search->node % 2)
      search->node /= 2;
    if (search->node) search->node++;
    if (meets) return node - tree->leaves;
  }
  return -1;
}

int32_t dc_next_found(dc_search *search) {
  int32_t leaf = next_leaf(search);
  return leaf < 0 ? -1 : search->tree->segments[leaf].owner;
}

const dc_segment *dc_find_crossing(const dc_segment_tree *tree) {
  for (int32_t k = 0; k < tree->count; k++) {
    const dc_segment_box *box = &tree->boxes[tree->leaves + k];
    dc_search search = {
        tree, {.ends = {{box->low[0], box->low[1]}, {box->high[0], box->high[1]}}}, 1};
    for (int32_t other; (other = next_leaf(&search)) >= 0;)
      if (dc_segments_cross(&tree->segments[k], &tree->segments[other])) return &tree->segments[k];
  }
  return NULL;
}
