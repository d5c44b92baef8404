// What a drawing of a case shows: its materials, sources and monitors.
#ifndef DC_OUTPUT_SCENE_H
#define DC_OUTPUT_SCENE_H

#include "mesh/locate.h"
#include "plan/problem.h"
#include "results/tree.h"

enum { DC_BLOCK = -1 };

typedef enum { DC_MONITOR_MARK, DC_SOURCE_MARK } dc_mark_kind;

// A stroke of a source or a monitor; a point if its ends are the same. The first may have a name.
typedef struct {
  double ends[2][2];
  dc_mark_kind kind;
  const char *name;
} dc_stroke;

typedef struct dc_scene {
  const dc_problem *problem;
  dc_pool *pool;
  dc_box box;
  int16_t *material; // [triangle]: 1 + its index, 0 for the default, or DC_BLOCK
  size_t mark_count;
  dc_stroke *marks;
} dc_scene;

// It has no marks yet. If the memory for those runs out, `pool` says so.
bool dc_scene_begin(const dc_problem *problem, dc_pool *pool, dc_scene *scene, dc_error *error);

void dc_mark_stroke(dc_scene *scene, const double from[2], const double to[2], dc_mark_kind kind,
                    const char *name);

// A curve or a region, which the mesh has.
void dc_mark_group(dc_scene *scene, const dc_name *group, int dimension, dc_mark_kind kind,
                   const char *name);

// Fills an empty tree with the scene, as dualcell_layout describes it.
void dc_report_scene(const dc_scene *scene, dc_tree *tree);

#endif
