// A checked mesh: counter-clockwise triangles that know their neighbours, and its groups.
#ifndef DC_MESH_H
#define DC_MESH_H

#include "case/material.h"
#include "domain.h"
#include "layout.h"

enum { DC_MAX_TRIANGLES = INT32_MAX / 6 };

typedef struct {
  const char *name; // "" if it has only a number
  int dimension, number;
  int32_t count;
  int32_t *members; // ascending: triangles, or one side of each edge
  int32_t strays;   // lines of it that are no edge of a triangle
} dc_group;

typedef struct {
  const char *source;
  dc_domain domain; // with unit weights, and free walls all round
  int64_t *tags;    // [triangle]
  int group_count;
  dc_group *groups;
  bool untagged, periodic; // see elements.h
  int period_count;        // of the walls that have been joined
  double periods[2][2];
  // One over the least cosine at which a wave leaves between walls, or 0. It serves only to choose
  // the corners' sizes and the step.
  double grazing;
} dc_mesh;

// `elements` is as elements.h describes, and its indices are in range.
bool dc_mesh_build(dc_bytes elements, const char *source, const dc_log *log, dc_pool *pool,
                   dc_mesh *mesh, dc_error *error);

// The group of this name or number, which is not empty; or null, and a list of those that exist.
const dc_group *dc_mesh_group(const dc_mesh *mesh, const dc_name *name, int dimension,
                              dc_error *error);

// "element TAG at (X, Y)"
typedef struct {
  char text[96];
} dc_element_name;
dc_element_name dc_mesh_element_name(const dc_mesh *mesh, int32_t triangle);

// Refuses two groups that share a triangle or an edge, and are given different `what`.
bool dc_refuse_overlap(const dc_mesh *mesh, const dc_name *first, const dc_name *second,
                       int32_t triangle, const char *what, dc_error *error);

// These refuse a triangle without area, and a curved one whose map folds.
bool dc_mesh_check_area(const dc_mesh *mesh, int32_t triangle, dc_error *error);
bool dc_mesh_check_bend(const dc_mesh *mesh, int32_t triangle, dc_error *error);

// A place where pieces touch or overlap without sharing nodes.
typedef struct {
  bool is_found;
  double x[2];
} dc_seam;
bool dc_find_seam(const dc_mesh *mesh, dc_seam *seam, dc_error *error);

#endif
