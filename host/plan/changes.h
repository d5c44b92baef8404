// The triangles that each constant of `gradients` moves or gives another material.
#ifndef DC_PLAN_CHANGES_H
#define DC_PLAN_CHANGES_H

#include "case/nudge.h"
#include "mesh/mesh.h"
#include "mesh/shapes/motion.h"
#include "prisms/layers.h"

// A slight change of one triangle.
typedef struct {
  int32_t triangle;
  const dc_displacement *displacement; // or null
  const dc_material *materials[2];     // before and after; null if it stays, or is a column
} dc_variation;

// A constant's variations ascend by their triangles. One that changes the layers has them all.
typedef struct {
  const dc_nudges *nudges;
  int32_t *starts; // [constant + 1]: its first variation
  dc_variation *variations;
  const dc_layers **layers; // [constant]: as it leaves them; null where they stay
} dc_changes;

typedef struct {
  const dc_nudges *nudges;
  const dc_mesh *mesh;
  const bool *held; // [micro-cell]: no corner drags its vertex along, nor those of added triangles
  bool is_periodic; // Those vertices lie on periodic walls, and cannot follow an outline either.
  const bool *acts_otherwise; // [constant]: even if it changes no triangle; may be null

  // Why a triangle cannot be varied, or null. It is null itself if all can.
  const char *(*obstacle)(const dc_domain *domain, int32_t triangle);
} dc_change_request;

bool dc_find_changes(const dc_change_request *request, const dc_log *log, dc_pool *pool,
                     dc_changes *changes, dc_error *error);

#endif
