#include "sizes.h"

#include "mesh/segments.h"

#include <gmshc.h>
#include <math.h>
#include <stdlib.h>

#define GROWTH 0.6 // of the size, with the distance from a feature

// Segments of the curves, and points at the corners, each with the size that it asks for.
typedef struct {
  const dc_layout *layout;
  int32_t count;
  dc_segment *features;
  dc_segment_tree tree;
  double *face_sizes, largest; // the first by their tags
  double triangles;            // about
} field;

static void add_feature(field *f, const double *from, const double *to, double size, int owner) {
  dc_pool *pool = &f->layout->job->pool;
  if (pool->refused == 0 && DC_GROW(pool, f->features, f->count))
    f->features[f->count++] = (dc_segment){{{from[0], from[1]}, {to[0], to[1]}}, size, owner};
}

static double size_along(const dc_layout *l, const dc_drawn_curve *c) {
  double size = 1.5 * c->length;
  for (int k = 0; k < 2; k++) {
    if (!dc_is_material(l, c->regions[k])) continue;
    const dc_region *region = &l->regions[c->regions[k]];
    bool is_surface = c->regions[0] != c->regions[1] && c->side < 0;
    size = fmin(size, fmin(is_surface ? region->surface_size : region->size,
                           1.001 * 2 * M_PI * c->radius / region->per_turn));
  }
  return size;
}

static void add_curve(field *f, int index) {
  enum { MOST = 4096 };
  const dc_drawn_curve *c = &f->layout->curves[index];
  double size = size_along(f->layout, c);
  int count = isinf(c->radius) ? 1 : (int)fmin(MOST, ceil(8 * c->length / size));
  const double *x = dc_sample_curve(c->tag, count + 1, &f->layout->job->pool);
  f->triangles += 8 * c->length / size;
  for (size_t k = 0; x && k < (size_t)count; k++)
    add_feature(f, x + 3 * k, x + 3 * k + 3, size, index);
}

static bool touch(const double a[2], const double b[2]) {
  return fabs(a[0] - b[0]) < DC_TOUCHING && fabs(a[1] - b[1]) < DC_TOUCHING;
}

typedef struct {
  const dc_drawn_curve *curves, *own;
} neighbourhood;

static bool is_apart(const dc_segment *segment, const void *context) {
  const neighbourhood *n = context;
  for (int k = 0; k < 4; k++)
    if (touch(n->own->ends[k / 2], n->curves[segment->owner].ends[k % 2])) return false;
  return true;
}

// Beside an arc, a gap doubles its width within √(2 R gap). A longer triangle would fold there.
static void refine_gaps(field *f) {
  for (dc_segment *s = f->features; s < f->features + f->count; s++) {
    neighbourhood n = {f->layout->curves, &f->layout->curves[s->owner]};
    if (isinf(n.own->radius)) continue;
    dc_segment_query query = {{s->ends[0][0], s->ends[0][1]}, 0, 1, is_apart, &n};
    double gap = dc_least_over_segments(&f->tree, &query, s->size * s->size / n.own->radius);
    s->size = fmax(s->size / 30, sqrt(n.own->radius * gap));
  }
}

typedef struct {
  double x[2], heading, size;
} curve_end;

static int compare_ends(const void *a, const void *b) {
  const curve_end *p = a, *q = b;
  double gap = p->x[0] - q->x[0] + M_SQRT2 * (p->x[1] - q->x[1]);
  return (gap > 0) - (gap < 0);
}

static bool is_inside(const dc_layout *l, const double x[2]) {
  for (int side = 0; side < 4; side++) {
    const double *a = l->drawing->corners[side], *b = l->drawing->corners[(side + 1) % 4];
    if ((b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]) <=
        DC_TOUCHING * hypot(b[0] - a[0], b[1] - a[1]))
      return false;
  }
  return true;
}

// The field is singular where a wall, or an interface of the vector's weight, turns or branches.
static void add_corners(field *f) {
  const dc_layout *l = f->layout;
  curve_end *ends = DC_NEW(&l->job->pool, curve_end, 2 * l->curve_count);
  size_t count = 0;
  if (!ends || l->drawing->corner_share == 1) return;
  for (const dc_drawn_curve *c = l->curves; c < l->curves + l->curve_count; c++)
    for (int k = 0; k < 2 && c->regions[1] >= 0 &&
                    l->regions[c->regions[0]].contrast != l->regions[c->regions[1]].contrast;
         k++)
      if (is_inside(l, c->ends[k]))
        ends[count++] =
            (curve_end){{c->ends[k][0], c->ends[k][1]}, c->headings[k], size_along(l, c)};
  qsort(ends, count, sizeof *ends, compare_ends);
  for (size_t k = 1; k < count; k++)
    if (touch(ends[k - 1].x, ends[k].x) &&
        fabs(remainder(ends[k].heading - ends[k - 1].heading - M_PI, 2 * M_PI)) > M_PI / 9) {
      add_feature(f, ends[k].x, ends[k].x,
                  fmin(ends[k - 1].size, ends[k].size) * l->drawing->corner_share, -1);
      f->triangles += 30;
    }
}

static double size_near(const field *f, double x, double y, double bound) {
  return dc_least_over_segments(&f->tree, &(dc_segment_query){{x, y}, 1, GROWTH, NULL, NULL},
                                bound);
}

// A periodic side also has the sizes of its translate.
static double size_at(int dimension, int tag, double x, double y, double z,
#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 9
                      double proposed __attribute__((unused)),
#endif
                      void *context) {
  (void)z;
  const field *f = context;
  const dc_drawn_curve *c = dimension == 1 ? dc_find_curve(f->layout, tag) : NULL;
  double size = size_near(f, x, y, dimension == 2 ? f->face_sizes[tag] : f->largest);
  if (!c || c->partner < 0) return size;
  const dc_drawn_curve *other = &f->layout->curves[c->partner];
  return size_near(f, x + other->middle[0] - c->middle[0], y + other->middle[1] - c->middle[1],
                   size);
}

static bool size_faces(field *f) {
  const dc_layout *l = f->layout;
  int most = 0, failed;
  double least = INFINITY, area = 0;
  for (size_t k = 1; k < l->faces.values; k += 2)
    most = l->faces.pairs[k] > most ? l->faces.pairs[k] : most;
  f->face_sizes = DC_NEW(&l->job->pool, double, most + 1);
  for (size_t k = 0; f->face_sizes && k < l->faces.values / 2; k++) {
    if (!dc_is_material(l, l->face_regions[k])) continue;
    double size = f->face_sizes[l->faces.pairs[2 * k + 1]] =
        fmin(l->regions[l->face_regions[k]].size, DC_BOX_SIZE);
    gmshModelOccGetMass(2, l->faces.pairs[2 * k + 1], &area, &failed);
    f->triangles += fabs(area) / (sqrt(3) / 4 * size * size);
    f->largest = fmax(f->largest, size);
    least = fmin(least, l->regions[l->face_regions[k]].surface_size);
  }
  return dc_pool_ok(&l->job->pool, &l->job->error) &&
         dc_check_triangle_count(l->job, f->triangles, least * l->job->scale);
}

bool dc_set_sizes(const dc_layout *l) {
  dc_mesh_job *job = l->job;
  field *f = DC_NEW(&job->pool, field, 1);
  if (!dc_pool_ok(&job->pool, &job->error)) return false;
  f->layout = l;
  for (int k = 0; k < l->curve_count; k++)
    if (dc_is_meshed(l, &l->curves[k])) add_curve(f, k);
  if (!size_faces(f) ||
      !dc_segment_tree_build(f->features, f->count, &job->pool, &f->tree, &job->error))
    return false;
  refine_gaps(f);
  add_corners(f);
  if (!dc_pool_ok(&job->pool, &job->error) ||
      !dc_segment_tree_build(f->features, f->count, &job->pool, &f->tree, &job->error))
    return false;
  int failed;
  dc_set_option("Mesh.MeshSizeFromPoints", 0);
  dc_set_option("Mesh.MeshSizeExtendFromBoundary", 0);
  dc_set_option("Mesh.MinimumCirclePoints", 2);
  dc_set_option("Mesh.MinimumCurvePoints", 2);
  dc_set_option("Mesh.LcIntegrationPrecision", 1e-4);
  gmshModelMeshSetSizeCallback(size_at, f, &failed);
  return dc_gmsh_ok(job, failed, job->path, "Correct the shapes");
}
