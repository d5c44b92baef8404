#include "revolution.h"

#include "layout.h"
#include "mesh/segments.h"
#include "surround.h"

#include <math.h>

// A radius below this share of the box's is zero.
#define NO_RADIUS 1e-9

bool dc_check_radii(const dc_model *model, const dc_domain *domain, dc_error *error) {
  dc_box box = dc_inner_box(domain);
  return box.low[1] >= -NO_RADIUS * (box.high[1] - box.low[1]) ||
         dc_refuse(error,
                   "%s: the mesh reaches below the axis, to y = %.6g. y is the radius: draw only "
                   "the half with y >= 0",
                   model->revolve.place, box.low[1]);
}

bool dc_wall_off_axis(dc_domain *domain, int radial, double axis, const char *place,
                      dc_error *error) {
  dc_box box = dc_inner_box(domain);
  double near = NO_RADIUS * (box.high[radial] - box.low[radial]);
  bool touches = box.low[radial] - axis < near;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    dc_triangle *t = &domain->triangles[side / 3];
    int32_t *across = &t->across[side % 3];
    int face = *across < 0 ? dc_face_of(domain, box, side) : -1;
    if (t->corner[side % 3][radial] - axis < near) t->corner[side % 3][radial] = axis;
    if (touches && face == 2 * radial) *across = DC_PINNED_WALL;
    if (face >= 0 && face / 2 == radial && *across == DC_PERIODIC_BOUNDARY)
      return dc_refuse(
          error,
          "%s: nothing repeats along the radius, but the side '%s' is periodic: make it "
          "a wall or 'pml'",
          place, (const char *[]){"left", "right", "bottom", "top"}[face]);
  }
  return true;
}

static dc_axis axis_of(const dc_model *model) {
  return (dc_axis){.exists = true,
                   .scaled = model->physics->kind == DC_ACOUSTIC ? DC_VECTOR : DC_SCALAR,
                   .m = model->revolve.m};
}

// A wave that goes towards the axis comes back, so no PML can stand for what lies there.
bool dc_settle_axis(const dc_model *model, dc_domain *domain, dc_error *error) {
  enum { BOTTOM = 2 };
  const char *place = model->revolve.place;
  if (!place) return true;
  if (!dc_check_radii(model, domain, error) || !dc_wall_off_axis(domain, 1, 0, place, error))
    return false;
  dc_box box = dc_inner_box(domain);
  for (int32_t side = 0; side < 3 * domain->count; side++)
    if (domain->triangles[side / 3].across[side % 3] == DC_OPEN_BOUNDARY &&
        dc_face_of(domain, box, side) == BOTTOM)
      return dc_refuse(error,
                       "%s: the side 'bottom', at y = %.6g, faces the axis and cannot be open: "
                       "draw the box down to y = 0, or make that side a wall",
                       place, box.low[1]);
  domain->axis = axis_of(model);
  return true;
}

static dc_pml_ring ring_of(const dc_triangle *t) {
  return (dc_pml_ring){fmin(t->corner[0][1], fmin(t->corner[1][1], t->corner[2][1])),
                       fmax(t->corner[0][1], fmax(t->corner[1][1], t->corner[2][1])), t->sigma[1]};
}

bool dc_revolve_domain(const dc_model *model, dc_domain *domain, dc_pool *pool, dc_error *error) {
  if (!model->revolve.place) return true;
  dc_axis *axis = &domain->axis;
  dc_pml_ring *rings = NULL;
  *axis = axis_of(model);
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
    dc_pml_ring own = ring_of(t);
    double middle = (own.from + own.to) / 2;
    if (own.from < -NO_RADIUS * (own.to - own.from))
      return dc_refuse(error,
                       "%s: near x = %.6g, a wall or interface leaves through a pml side towards "
                       "the axis, and would cross it: let it leave at a right angle to the side",
                       model->revolve.place, t->corner[0][0]);
    t->revolved = true;
    int known = 0;
    while (known < axis->ring_count && !(middle > rings[known].from && middle < rings[known].to))
      known++;
    if (own.sigma > 0 && known == axis->ring_count) DC_APPEND(pool, rings, axis->ring_count, own);
  }
  axis->rings = rings;
  return dc_pool_ok(pool, error);
}
