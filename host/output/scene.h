// What a drawing of a case shows: its materials, sources and monitors.
#ifndef DC_OUTPUT_SCENE_H
#define DC_OUTPUT_SCENE_H

#include "plan/instruments.h"
#include "results/tree.h"

typedef enum { DC_MONITOR_MARK, DC_SOURCE_MARK } dc_mark_kind;

// A stroke of a source or a monitor; a point if its ends are the same. The first may have a name.
typedef struct {
  double ends[2][2];
  dc_mark_kind kind;
  const char *name;
} dc_mark;

typedef struct {
  const dc_problem *problem;
  dc_pool *pool;
  dc_box box;
  int16_t *material; // [triangle]: 1 + its index, or 0 for the default
  size_t mark_count;
  dc_mark *marks;
} dc_scene;

bool dc_scene_build(const dc_problem *problem, const dc_instruments *instruments, dc_pool *pool,
                    dc_scene *scene, dc_error *error);

// Fills an empty tree with the scene, as dualcell_layout describes it.
bool dc_report_scene(const dc_problem *problem, const dc_instruments *instruments, dc_tree *tree,
                     dc_error *error);

#endif
