#include "repeats.h"

#include <math.h>
#include <string.h>

enum { MOST_PLACES = 4000000 }; // that are tried

typedef struct {
  int rank;
  double steps[2][2];
  int first[2], last[2]; // of the indices
  double room[2][2];     // the least and the greatest shift
  int left_out_count;
  struct {
    int index[2];
    bool found;
  } * left_out;
} lattice;

// One step needs no list around it.
static bool read_steps(dc_reader *r, const dc_node *node, lattice *l) {
  bool listed = node->type == DC_LIST && node->count > 0 && node->items[0].type == DC_LIST;
  l->rank = listed ? node->count : 1;
  if (l->rank > 2)
    return dc_refuse_node(node, r->error, "give one or two steps, as in [[1, 0], [0, 1]]");
  for (int k = 0; k < l->rank; k++)
    if (!dc_read_point(r, listed ? &node->items[k] : node, l->steps[k])) return false;
  double *a = l->steps[0], *b = l->steps[1];
  if (l->rank == 1) memcpy(b, (double[]){-a[1], a[0]}, sizeof l->steps[1]);
  return fabs(a[0] * b[1] - a[1] * b[0]) > 1e-6 * hypot(a[0], a[1]) * hypot(b[0], b[1]) ||
         dc_refuse_node(node, r->error,
                        "a step is zero, or the two are parallel: give the lattice's vectors");
}

// A number for each step.
static bool read_indices(dc_reader *r, const dc_node *node, int rank, int least, int indices[2]) {
  bool listed = node->type == DC_LIST;
  if ((listed ? node->count : 1) != rank)
    return dc_refuse_node(node, r->error, "give a whole number for each of the %d steps", rank);
  for (int k = 0; k < rank; k++)
    if (!dc_read_integer(r, listed ? &node->items[k] : node, least, MOST_PLACES, &indices[k]))
      return false;
  return true;
}

static bool read_room(dc_reader *r, const dc_node *owner, const dc_node *within,
                      double extent[2][2], lattice *l) {
  const dc_geometry_case *g = &r->c->model.geometry;
  double corners[2][2];
  memcpy(corners[0], g->corners[0], sizeof corners[0]);
  memcpy(corners[1], g->corners[2], sizeof corners[1]);
  if (!within && (!g->place || g->is_lattice))
    return dc_refuse_node(owner, r->error, "there is no 'box' to fill: give 'count' or 'within'");
  if (within && (within->type != DC_LIST || within->count != 2))
    return dc_refuse_node(within, r->error, "give two corners here, as in [[0, 0], [1, 2]]");
  for (int k = 0; within && k < 2; k++)
    if (!dc_read_point(r, &within->items[k], corners[k])) return false;
  double slack = 1e-9 * hypot(l->steps[0][0], l->steps[0][1]);
  for (int d = 0; d < 2; d++) {
    l->room[0][d] = fmin(corners[0][d], corners[1][d]) - extent[0][d] - slack;
    l->room[1][d] = fmax(corners[0][d], corners[1][d]) - extent[1][d] + slack;
  }
  return true;
}

static void span_room(lattice *l) {
  double area = l->steps[0][0] * l->steps[1][1] - l->steps[0][1] * l->steps[1][0];
  for (int k = 0; k < l->rank; k++) {
    const double *other = l->steps[1 - k];
    double low = INFINITY, high = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
      double x = l->room[corner % 2][0], y = l->room[corner / 2][1],
             index = (k ? -1 : 1) * (x * other[1] - y * other[0]) / area;
      low = fmin(low, index);
      high = fmax(high, index);
    }
    l->first[k] = (int)fmax(-MOST_PLACES, fmin(floor(low), MOST_PLACES));
    l->last[k] = (int)fmax(-MOST_PLACES, fmin(ceil(high), MOST_PLACES));
  }
}

static bool read_lattice(dc_reader *r, const dc_node *node, double extent[2][2], lattice *l) {
  enum { STEPS, COUNT, WITHIN, WITHOUT, KEYS };
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node, DC_NAMES("steps", "count", "within", "without"), 1, v)) return false;
  if (!read_steps(r, v[STEPS], l)) return false;
  if ((v[WITHIN] || !v[COUNT]) && !read_room(r, node, v[WITHIN], extent, l)) return false;
  int counts[2] = {1, 1};
  if (v[COUNT] && !read_indices(r, v[COUNT], l->rank, 1, counts)) return false;
  for (int k = 0; k < 2; k++)
    l->last[k] = counts[k] - 1;
  if (!v[COUNT]) span_room(l);
  if (!dc_read_count(r, v[WITHOUT], DC_LIST, DC_MAX_SHAPES, &l->left_out_count)) return false;
  l->left_out = dc_pool_alloc(r->pool, (size_t)l->left_out_count, sizeof *l->left_out);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < l->left_out_count; k++)
    if (!read_indices(r, &v[WITHOUT]->items[k], l->rank, -MOST_PLACES, l->left_out[k].index))
      return false;
  return true;
}

// Gives the shift, if there is a copy at these indices.
static bool has_copy(lattice *l, int i, int j, double shift[2]) {
  for (int d = 0; d < 2; d++) {
    shift[d] = i * l->steps[0][d] + j * l->steps[1][d];
    if (shift[d] < l->room[0][d] || shift[d] > l->room[1][d]) return false;
  }
  bool stays = true;
  for (int k = 0; k < l->left_out_count; k++) {
    if (l->left_out[k].index[0] != i || l->left_out[k].index[1] != j) continue;
    l->left_out[k].found = true;
    stays = false;
  }
  return stays;
}

static bool refuse_many(dc_reader *r, const dc_node *node, int most) {
  return dc_refuse_node(node, r->error,
                        "this makes more than the %d copies that the limit leaves: lower 'count', "
                        "or check 'steps'",
                        most);
}

bool dc_read_repeat(dc_reader *r, const dc_node *node, double extent[2][2], int most,
                    dc_copies *copies) {
  lattice l = {.room = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}}};
  if (node && !read_lattice(r, node, extent, &l)) return false;
  if ((l.last[0] - l.first[0] + 1.0) * (l.last[1] - l.first[1] + 1.0) > MOST_PLACES)
    return refuse_many(r, node, most);
  *copies = (dc_copies){0};
  for (int j = l.first[1]; j <= l.last[1]; j++)
    for (int i = l.first[0]; i <= l.last[0]; i++) {
      double shift[2];
      if (!has_copy(&l, i, j, shift)) continue;
      if (node && copies->count >= most) return refuse_many(r, node, most);
      if (!DC_GROW(r->pool, copies->shifts, copies->count)) return dc_pool_ok(r->pool, r->error);
      memcpy(copies->shifts[copies->count++], shift, sizeof shift);
    }
  for (int k = 0; k < l.left_out_count; k++)
    if (!l.left_out[k].found)
      return dc_refuse_node(node, r->error,
                            "entry %d of 'without' is none of the copies: count the steps from "
                            "the one that is drawn, which is 0",
                            k + 1);
  return copies->count > 0 ||
         dc_refuse_node(
             node, r->error,
             "no copy is left that lies wholly inside: give 'count', or a larger 'within'");
}

static void measure_shape(const dc_shape *shape, double extent[2][2]) {
  double margin = shape->kind == DC_RING ? shape->radii[1] : shape->width / 2;
  for (int d = 0; d < 2; d++) {
    extent[0][d] = INFINITY;
    extent[1][d] = -INFINITY;
    for (int k = 0; k < shape->count; k++) {
      extent[0][d] = fmin(extent[0][d], shape->points[k][d] - margin);
      extent[1][d] = fmax(extent[1][d], shape->points[k][d] + margin);
    }
  }
}

bool dc_repeat_last_shape(dc_reader *r, const dc_node *node) {
  dc_geometry_case *g = &r->c->model.geometry;
  dc_shape drawn = g->shapes[--g->shape_count];
  g->vertex_count -= drawn.count;
  double extent[2][2];
  measure_shape(&drawn, extent);
  dc_copies copies;
  int most = (int)fmin(DC_MAX_SHAPES - g->shape_count,
                       (double)(DC_MAX_VERTICES - g->vertex_count) / drawn.count);
  if (!dc_read_repeat(r, node, extent, most, &copies)) return false;
  for (int k = 0; k < copies.count; k++) {
    dc_shape copy = drawn;
    copy.points = dc_pool_alloc(r->pool, (size_t)copy.count, sizeof *copy.points);
    if (!copy.points || !DC_GROW(r->pool, g->shapes, g->shape_count))
      return dc_pool_ok(r->pool, r->error);
    for (int m = 0; m < 2 * copy.count; m++)
      copy.points[m / 2][m % 2] = drawn.points[m / 2][m % 2] + copies.shifts[k][m % 2];
    g->shapes[g->shape_count++] = copy;
    g->vertex_count += copy.count;
  }
  return true;
}
