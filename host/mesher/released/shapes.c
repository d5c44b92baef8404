#include "shapes.h"

#include "faces.h"
#include "sizes.h"

#include <gmshc.h>
#include <math.h>
#include <sys/resource.h>

static dc_layout unpack(dc_mesh_job *job, dc_bytes bytes) {
  dc_layout l = {.job = job, .drawing = (void *)bytes.data};
  l.vertices = (void *)(l.drawing + 1);
  l.loops = (void *)(l.vertices + l.drawing->vertex_count);
  l.regions = (void *)(l.loops + l.drawing->loop_count);
  l.lines = (void *)(l.regions + l.drawing->region_count);
  return l;
}

// By a power of two, which changes no digit.
static void rescale(const dc_layout *l) {
  double(*corners)[2] = l->drawing->corners;
  double scale = l->job->scale = exp2(round(
      log2(hypot(corners[2][0] - corners[0][0], corners[2][1] - corners[0][1]) / DC_BOX_SIZE)));
  for (int k = 0; k < 8; k++)
    corners[k / 2][k % 2] /= scale;
  for (int64_t k = 0; k < 2 * l->drawing->vertex_count; k++)
    l->vertices[k / 2].x[k % 2] /= scale;
  for (int64_t k = 0; k < 4 * l->drawing->line_count; k++)
    l->lines[k / 4].ends[k / 2 % 2][k % 2] /= scale;
  for (int64_t k = 0; k < l->drawing->region_count; k++) {
    l->regions[k].size /= scale;
    l->regions[k].surface_size /= scale;
  }
}

static void add_group(int dimension, const char *name, int *tags, size_t count) {
  int ignored; // the log has any failure
  if (count == 0) return;
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 10
  gmshModelSetPhysicalName(
      dimension, gmshModelAddPhysicalGroup(dimension, tags, count, -1, &ignored), name, &ignored);
#else
  gmshModelAddPhysicalGroup(dimension, tags, count, -1, name, &ignored);
#endif
}

// `tags` has room for all faces and curves.
static void name_regions(const dc_layout *l, int *tags) {
  for (int region = 0; region < l->drawing->region_count; region++) {
    bool is_hole = l->regions[region].is_hole;
    size_t count = 0;
    for (size_t k = 0; !is_hole && k < l->faces.values / 2; k++)
      if (l->face_regions[k] == region) tags[count++] = l->faces.pairs[2 * k + 1];
    for (const dc_drawn_curve *c = l->curves; is_hole && c < l->curves + l->curve_count; c++)
      if ((c->regions[0] == region || c->regions[1] == region) && dc_is_meshed(l, c))
        tags[count++] = c->tag;
    add_group(is_hole ? 1 : 2, l->regions[region].name, tags, count);
  }
}

static void name_curves(const dc_layout *l, int *tags) {
  static const char *const sides[] = {"bottom", "right", "top", "left"};
  for (int side = 0; side < 4; side++) {
    size_t count = 0;
    for (const dc_drawn_curve *c = l->curves; c < l->curves + l->curve_count; c++)
      if (c->side == side && dc_is_meshed(l, c)) tags[count++] = c->tag;
    add_group(1, sides[side], tags, count);
  }
  for (int64_t line = 0; line < l->drawing->line_count; line++) {
    size_t count = 0;
    for (size_t k = 1; k < l->embedded[line].values; k += 2) {
      const dc_drawn_curve *c = dc_find_curve(l, l->embedded[line].pairs[k]);
      if (c && dc_is_meshed(l, c)) tags[count++] = c->tag;
    }
    add_group(1, l->lines[line].name, tags, count);
  }
}

// The right side follows the left, and the top the bottom.
static void tie_periodic_sides(const dc_layout *l) {
  for (dc_drawn_curve *c = l->curves; c < l->curves + l->curve_count; c++) {
    if (c->partner < 0 || (c->side != 1 && c->side != 2)) continue;
    dc_drawn_curve *master = &l->curves[c->partner];
    double move[16] = {1, 0, 0, c->middle[0] - master->middle[0],
                       0, 1, 0, c->middle[1] - master->middle[1],
                       0, 0, 1, 0,
                       0, 0, 0, 1};
    int ignored;
    if (dc_is_meshed(l, c) && dc_is_meshed(l, master))
      gmshModelMeshSetPeriodic(1, &c->tag, 1, &master->tag, 1, move, 16, &ignored);
  }
}

// Gives whether any curve that is left is round.
static bool remove_holes(const dc_layout *l) {
  int ignored;
  bool round = false;
  for (size_t k = 0; k < l->faces.values / 2; k++)
    if (!dc_is_material(l, l->face_regions[k]))
      gmshModelRemoveEntities(l->faces.pairs + 2 * k, 2, 0, &ignored);
  for (const dc_drawn_curve *c = l->curves; c < l->curves + l->curve_count; c++) {
    round |= dc_is_meshed(l, c) && isfinite(c->radius);
    if (!dc_is_meshed(l, c)) gmshModelRemoveEntities((int[]){1, c->tag}, 2, 0, &ignored);
  }
  return round;
}

static bool has_material(const dc_layout *l) {
  for (size_t k = 0; k < l->faces.values / 2; k++)
    if (dc_is_material(l, l->face_regions[k])) return true;
  return false;
}

bool dc_mesh_shapes(dc_mesh_job *job, dc_bytes drawing) {
  static dc_layout l; // Gmsh asks it for sizes
  l = unpack(job, drawing);
  dc_limit(RLIMIT_DATA, job->available_bytes + 1e9);
  rescale(&l);
  if (!dc_build_faces(&l) || !dc_set_sizes(&l)) return false;
  int *tags = DC_NEW(&job->pool, int, l.faces.values + (size_t)l.curve_count), failed;
  if (!dc_pool_ok(&job->pool, &job->error)) return false;
  if (!has_material(&l))
    return dc_refuse(&job->error, "%s: the holes cover the whole box: make them smaller",
                     job->path);
  name_regions(&l, tags);
  name_curves(&l, tags);
  tie_periodic_sides(&l);
  bool round = remove_holes(&l);
  dc_set_option("Mesh.ElementOrder", job->order > 0 ? job->order : round ? dc_guess_order(job) : 1);
  gmshModelMeshGenerate(2, &failed);
  if (!failed && job->order == DC_GUESS_AND_UNTANGLE)
    gmshModelMeshOptimize("HighOrder", 0, 1, NULL, 0, &failed);
  return dc_gmsh_ok(job, failed, job->path,
                    "Move shapes and lines that only just touch or overlap");
}
