#include "faces.h"

#include <gmshc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CURE "Move shapes and lines that only just touch or overlap"

static bool gmsh_ok(const dc_layout *l, int failed) {
  return dc_gmsh_ok(l->job, failed, l->job->path, CURE) &&
         dc_pool_ok(&l->job->pool, &l->job->error);
}

static void add_entity(const dc_layout *l, dc_entities *list, int dimension, int tag) {
  for (int k = 0; k < 2 && l->job->pool.refused == 0; k++)
    if (DC_GROW(&l->job->pool, list->pairs, list->values))
      list->pairs[list->values++] = k ? tag : dimension;
}

static int add_point(const double x[2]) {
  int ignored; // the log has any failure
  return gmshModelOccAddPoint(x[0], x[1], 0, 0, -1, &ignored);
}

static int add_side(const dc_layout *l, const dc_vertex *from, const dc_vertex *to, int start,
                    int end, dc_entities *centres) {
  int ignored;
  if (from->turn == 0) return gmshModelOccAddLine(start, end, -1, &ignored);
  double rise = 0.5 / tan(from->turn / 2);
  int centre = add_point((double[]){(from->x[0] + to->x[0]) / 2 - rise * (to->x[1] - from->x[1]),
                                    (from->x[1] + to->x[1]) / 2 + rise * (to->x[0] - from->x[0])});
  add_entity(l, centres, 0, centre);
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 12
  return gmshModelOccAddCircleArc(start, centre, end, -1, &ignored);
#else
  return gmshModelOccAddCircleArc(start, centre, end, -1, 1, &ignored);
#endif
}

static void add_face(const dc_layout *l, const dc_vertex *v, int count, dc_entities *faces,
                     dc_entities *centres) {
  int *sides = DC_NEW(&l->job->pool, int, count), first = add_point(v->x), ignored;
  for (int k = 0, start = first; sides && k < count; k++) {
    int end = k + 1 < count ? add_point(v[k + 1].x) : first;
    sides[k] = add_side(l, &v[k], &v[(k + 1) % count], start, end, centres);
    start = end;
  }
  int loop = sides ? gmshModelOccAddCurveLoop(sides, (size_t)count, -1, &ignored) : 0;
  add_entity(l, faces, 2, gmshModelOccAddPlaneSurface(&loop, 1, -1, &ignored));
}

// What became of each entity that was cut by the others.
typedef struct {
  dc_entities all;
  int **pieces;
  size_t *values, count;
} fragments;

static bool cut(const dc_layout *l, dc_entities given, fragments *f) {
  int failed = 0;
  if (!gmsh_ok(l, !given.pairs) || !given.pairs) return false;
  if (given.values > 2) {
    gmshModelOccFragment(given.pairs, 2, given.pairs + 2, given.values - 2, &f->all.pairs,
                         &f->all.values, &f->pieces, &f->values, &f->count, -1, 1, 1, &failed);
    return gmsh_ok(l, failed || f->count != given.values / 2);
  }
  *f = (fragments){given, DC_NEW(&l->job->pool, int *, 1), DC_NEW(&l->job->pool, size_t, 1), 1};
  if (!gmsh_ok(l, 0)) return false;
  *f->pieces = given.pairs;
  *f->values = 2;
  return true;
}

// The region of each face, by its tag: -1 outside the box. Later shapes cover earlier ones.
static bool paint(const dc_layout *l, const fragments *f, int *regions, bool *odd) {
  for (size_t k = 1; k < f->values[0]; k += 2)
    regions[f->pieces[0][k]] = 0;
  bool inside = false;
  for (int64_t first = 0, end = 0; first < l->drawing->loop_count; first = end) {
    const dc_loop *loop = &l->loops[first];
    for (; end < l->drawing->loop_count && l->loops[end].shape == loop->shape; end++)
      for (size_t k = 1; k < f->values[end + 1]; k += 2)
        odd[f->pieces[end + 1][k]] ^= true;
    for (int64_t index = first + 1; index <= end; index++)
      for (const int *tag = f->pieces[index] + 1; tag < f->pieces[index] + f->values[index];
           tag += 2) {
        inside |= odd[*tag] && regions[*tag] >= 0;
        if (odd[*tag] && regions[*tag] >= 0) regions[*tag] = loop->region;
        odd[*tag] = false;
      }
    if (end < l->drawing->loop_count && l->loops[end].number == loop->number) continue;
    if (loop->number && !inside)
      return dc_refuse(&l->job->error,
                       "%s: shape %d lies outside the box: move it inside, or enlarge the box",
                       l->job->path, loop->number);
    inside = false;
  }
  return true;
}

static void keep_face(dc_layout *l, int tag, int region) {
  if (l->job->pool.refused == 0 && DC_GROW(&l->job->pool, l->face_regions, l->faces.values / 2))
    l->face_regions[l->faces.values / 2] = region;
  add_entity(l, &l->faces, 2, tag);
}

static int greatest_tag(dc_entities list) {
  int most = 0;
  for (size_t k = 1; k < list.values; k += 2)
    most = list.pairs[k] > most ? list.pairs[k] : most;
  return most;
}

// Marks the faces that share a side with one of the same region.
static bool find_seams(const dc_layout *l, dc_entities faces, const int *regions, bool *has_seam) {
  int failed;
  dc_entities curves = {0};
  gmshModelOccSynchronize(&failed);
  gmshModelGetEntities(&curves.pairs, &curves.values, 1, &failed);
  int *first_face = DC_NEW(&l->job->pool, int, greatest_tag(curves) + 1);
  if (!gmsh_ok(l, failed)) return false;
  for (size_t k = 1; k < faces.values; k += 2) {
    int tag = faces.pairs[k];
    dc_entities sides = regions[tag] < 0 ? (dc_entities){0} : dc_boundary_of(2, tag);
    for (size_t m = 1; m < sides.values; m += 2) {
      int *other = &first_face[abs(sides.pairs[m])];
      if (*other && *other != tag && regions[*other] == regions[tag])
        has_seam[tag] = has_seam[*other] = true;
      *other = tag;
    }
  }
  return true;
}

// The outlines of covered shapes would leave slivers, so a region's faces are joined.
static bool keep_faces(dc_layout *l, dc_entities faces, const int *regions, const bool *has_seam,
                       bool *joined) {
  int failed = 0;
  dc_entities outside = {0}, *parts = DC_NEW(&l->job->pool, dc_entities, l->drawing->region_count);
  for (size_t k = 1; parts && k < faces.values; k += 2) {
    int tag = faces.pairs[k];
    if (regions[tag] >= 0 && !has_seam[tag])
      keep_face(l, tag, regions[tag]);
    else
      add_entity(l, regions[tag] < 0 ? &outside : &parts[regions[tag]], 2, tag);
  }
  if (outside.values) gmshModelOccRemove(outside.pairs, outside.values, 1, &failed);
  dc_set_option("Geometry.OCCBooleanPreserveNumbering", 0); // or Gmsh 4.8 keeps the parts too
  for (int region = 0; parts && !failed && region < l->drawing->region_count; region++) {
    fragments whole = {0};
    if (parts[region].values == 0) continue;
    *joined = true;
    gmshModelOccFuse(parts[region].pairs, 2, parts[region].pairs + 2, parts[region].values - 2,
                     &whole.all.pairs, &whole.all.values, &whole.pieces, &whole.values,
                     &whole.count, -1, 1, 1, &failed);
    for (size_t k = 1; k < whole.all.values; k += 2)
      keep_face(l, whole.all.pairs[k], region);
  }
  dc_set_option("Geometry.OCCBooleanPreserveNumbering", 1);
  return gmsh_ok(l, failed);
}

static bool build_faces(dc_layout *l, bool *joined) {
  dc_entities faces = {0}, centres = {0};
  dc_vertex box[4] = {0};
  fragments f;
  int failed = 0;
  for (int k = 0; k < 4; k++)
    memcpy(box[k].x, l->drawing->corners[k], sizeof box[k].x);
  add_face(l, box, 4, &faces, &centres);
  for (int64_t k = 0; k < l->drawing->loop_count; k++)
    add_face(l, l->vertices + l->loops[k].first, l->loops[k].count, &faces, &centres);
  if (centres.values) gmshModelOccRemove(centres.pairs, centres.values, 0, &failed);
  if (!cut(l, faces, &f)) return false;
  size_t tags = (size_t)greatest_tag(f.all) + 1;
  int *regions = DC_NEW(&l->job->pool, int, tags);
  bool *odd = DC_NEW(&l->job->pool, bool, tags), *has_seam = DC_NEW(&l->job->pool, bool, tags);
  if (!gmsh_ok(l, failed)) return false;
  memset(regions, -1, tags * sizeof *regions);
  return paint(l, &f, regions, odd) && find_seams(l, f.all, regions, has_seam) &&
         keep_faces(l, f.all, regions, has_seam, joined);
}

// Cuts the faces and the lines by each other, and by some points.
static bool embed(dc_layout *l, dc_entities points) {
  dc_entities given = {0}, faces = l->faces;
  const int *regions = l->face_regions;
  fragments f;
  for (size_t k = 1; k < faces.values; k += 2)
    add_entity(l, &given, 2, faces.pairs[k]);
  for (int64_t line = 0; line < l->drawing->line_count; line++)
    for (size_t k = 1; k < l->embedded[line].values; k += 2)
      add_entity(l, &given, 1, l->embedded[line].pairs[k]);
  for (size_t k = 1; k < points.values; k += 2)
    add_entity(l, &given, 0, points.pairs[k]);
  if (!cut(l, given, &f)) return false;
  l->faces = (dc_entities){0};
  l->face_regions = NULL;
  size_t index = 0;
  for (; index < faces.values / 2; index++)
    for (size_t k = 1; k < f.values[index]; k += 2)
      keep_face(l, f.pieces[index][k], regions[index]);
  for (int64_t line = 0; line < l->drawing->line_count; line++) {
    size_t end = index + l->embedded[line].values / 2;
    for (l->embedded[line] = (dc_entities){0}; index < end; index++)
      for (size_t k = 1; k < f.values[index]; k += 2)
        add_entity(l, &l->embedded[line], 1, f.pieces[index][k]);
  }
  int failed;
  gmshModelOccSynchronize(&failed);
  return gmsh_ok(l, failed);
}

// Opposite periodic sides must be divided at the same places.
static dc_entities missing_translates(const dc_layout *l) {
  dc_entities points = {0};
  for (const dc_drawn_curve *c = l->curves; c < l->curves + l->curve_count; c++) {
    if (c->side < 0 || !l->drawing->periodic[(c->side + 1) % 2] || c->partner >= 0) continue;
    const double *from = l->drawing->corners[c->side], *to = l->drawing->corners[(c->side + 3) % 4],
                 *ends = dc_sample_curve(c->tag, 2, &l->job->pool);
    for (size_t k = 0; ends && k < 2; k++)
      add_entity(
          l, &points, 0,
          add_point((double[]){ends[3 * k] + to[0] - from[0], ends[3 * k + 1] + to[1] - from[1]}));
  }
  return points;
}

bool dc_build_faces(dc_layout *l) {
  bool joined = false;
  int failed;
  l->embedded = DC_NEW(&l->job->pool, dc_entities, l->drawing->line_count);
  if (!build_faces(l, &joined)) return false;
  for (int64_t k = 0; k < l->drawing->line_count; k++)
    add_entity(l, &l->embedded[k], 1,
               gmshModelOccAddLine(add_point(l->lines[k].ends[0]), add_point(l->lines[k].ends[1]),
                                   -1, &failed));
  if ((joined || l->drawing->line_count) && !embed(l, (dc_entities){0})) return false;
  gmshModelOccSynchronize(&failed);
  if (!gmsh_ok(l, failed) || !dc_survey_layout(l)) return false;
  dc_entities points = missing_translates(l);
  return points.values == 0 || (embed(l, points) && dc_survey_layout(l));
}
