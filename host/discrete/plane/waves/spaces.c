#include "spaces.h"

#include "plan/added_weight.h"

#include <math.h>

static int32_t across_of(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3];
}

static bool touches_pml(const dc_domain *domain, int32_t corner) {
  int32_t first = dc_first_of_fan(domain, corner);
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    if (cell / 3 >= domain->inner_count) return true;
  return false;
}

// Whether this side is a wall or a sheet that goes on in the PML.
static bool is_endless_wall(const dc_domain *domain, int32_t side) {
  if (across_of(domain, side) >= 0 && !dc_is_sheet(domain, side)) return false;
  return touches_pml(domain, side) || touches_pml(domain, side - side % 3 + dc_next(side % 3));
}

// Of corner k of the side's triangle, counted from the side's start.
static double height_of(const dc_domain *domain, const dc_open_space *s, int32_t side, int k) {
  return s->sign * domain->triangles[side / 3].corner[(side + k) % 3][s->axis];
}

// The highest of the endless walls must be one flat wall with two ends, which faces upwards.
static bool find_wall(const dc_domain *domain, const int32_t *walls, int32_t count, double slack,
                      dc_open_space *s) {
  double top = -INFINITY;
  for (int32_t k = 0; k < 2 * count; k++)
    top = fmax(top, height_of(domain, s, walls[k / 2], k % 2));
  int pinned = 0, unpinned = 0;
  for (const int32_t *side = walls; side < walls + count; side++) {
    double from = height_of(domain, s, *side, 0), to = height_of(domain, s, *side, 1);
    if (fmax(from, to) < top - slack) continue;
    if (fabs(from - to) > slack) return false;
    if (height_of(domain, s, *side, 2) < top) continue; // the back of a thin wall
    int32_t kind = across_of(domain, *side);
    if (kind != DC_PINNED_WALL && kind != DC_FREE_WALL) return false;
    *(kind == DC_PINNED_WALL ? &pinned : &unpinned) += 1;
  }
  s->level = s->sign * top;
  s->image = pinned ? 1 : -1;
  return (pinned == 2 && unpinned == 0) || (pinned == 0 && unpinned == 2);
}

static bool is_plain(const dc_coupler *b, const dc_triangle *t) {
  const dc_frequency_band *band = &b->problem->band;
  for (int k = 0; k < 2 * band->count; k++) {
    double complex weight = dc_weight_of(b->domain, t, (dc_field)(k % 2), band->ascending[k / 2]);
    if (cimag(weight) != 0 || creal(weight) <= 0) return false;
  }
  return !t->grading && !dc_is_anisotropic(b->domain, t);
}

static bool tap_space(dc_coupler *b, const char *place, double slack, int32_t *sides,
                      dc_open_space *s) {
  const dc_domain *domain = b->domain;
  int32_t count = 0;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    double top = fmax(height_of(domain, s, side, 0), height_of(domain, s, side, 1));
    if (across_of(domain, side) < 3 * domain->inner_count) continue;
    if (s->image && top < s->sign * s->level + slack) continue;
    sides[count++] = side;
    const dc_triangle *t = &domain->triangles[side / 3];
    if (count == 1 ? !is_plain(b, t) : !dc_same_material(t, &domain->triangles[sides[0] / 3]))
      return dc_refuse(
          b->error,
          "%s: a far field needs one constant, isotropic and lossless medium along the "
          "PML, and %s breaks that: end guides and substrates inside the box",
          place, dc_mesh_element_name(b->mesh, side / 3).text);
  }
  if (count == 0)
    return dc_refuse(b->error, "%s: nothing radiates from between closed walls: make the sides pml",
                     place);
  s->spectrum = dc_begin_spectrum(b, (dc_spectrum){.name = {"far_field", place},
                                                   .count = b->problem->band.count,
                                                   .frequencies = b->problem->band.ascending});
  return dc_tap_contour(b, sides, count, &s->contour);
}

bool dc_tap_spaces(dc_coupler *b, const char *place, dc_open_space spaces[DC_MOST_SPACES],
                   int *count) {
  const dc_domain *domain = b->domain;
  dc_box box = dc_inner_box(domain);
  double slack = 1e-9 * hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]);
  int32_t *sides = DC_NEW(&b->scratch, int32_t, 3 * domain->inner_count), walls = 0;
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++)
    if (is_endless_wall(domain, side)) sides[walls++] = side;
  *count = 0;
  if (walls == 0) spaces[(*count)++] = (dc_open_space){0};
  for (int k = 0; walls && k < DC_MOST_SPACES; k++) {
    dc_open_space s = {.axis = k % 2, .sign = k < 2 ? 1 : -1};
    if (find_wall(domain, sides, walls, slack, &s)) spaces[(*count)++] = s;
  }
  if (*count == 0)
    return dc_refuse(
        b->error,
        "%s: a far field needs pml all round, or all round before one flat wall that "
        "reflects fully, and a wall by %s reaches the PML otherwise: end it inside the "
        "box, or make that side pml",
        place, dc_mesh_element_name(b->mesh, sides[0] / 3).text);
  for (int k = 0; k < *count; k++)
    if (!tap_space(b, place, slack, sides, &spaces[k])) return false;
  return true;
}
