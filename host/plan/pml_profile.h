// The open sides of a mesh, and the layers that stand on them.
#ifndef DC_PLAN_PML_PROFILE_H
#define DC_PLAN_PML_PROFILE_H

#include "case/model.h"

enum { DC_FACES = 4 }; // of the mesh's box: left, right, bottom and top

// A side of a triangle that opens into the PML.
typedef struct {
  int32_t side;
  double normal[2];
  int32_t beside[2]; // the kinds of boundary that meet its start and its end
  int32_t first;     // of its column's triangles, which those of its corner follow
} dc_opening;

typedef struct {
  const dc_domain *domain;
  int32_t count;
  dc_opening *items;
  bool damped[DC_FACES]; // the poles there take the layers' σ as damping
} dc_open_sides;

// The layers on one face. σ is constant in each, or long runs blow up.
typedef struct {
  int count;
  double *starts; // [count + 1]: from the mesh to where each layer begins
  double *sigmas; // [count]
  double grazing; // see dc_mesh
} dc_pml_profile;

// Gives a profile to each face that has an open side. If the memory runs out, `pool` says so.
typedef void dc_pml_chooser(const dc_model *model, const dc_open_sides *open, dc_pool *pool,
                            dc_pml_profile profiles[DC_FACES]);

static inline int dc_face_of(const dc_opening *o) {
  int axis = o->normal[1] != 0;
  return 2 * axis + (o->normal[axis] > 0);
}

#endif
