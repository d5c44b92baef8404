#include "background.h"

#include "axis.h"
#include "plan/layers.h"

#include <math.h>
#include <stdlib.h>

static const double *end_of(const dc_domain *domain, int32_t side, int end) {
  return domain->triangles[side / 3].corner[(side + end) % 3];
}

static int32_t across_of(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3];
}

static bool is_level(const dc_background *g, int32_t side, int axis) {
  return fabs(end_of(g->domain, side, 0)[axis] - end_of(g->domain, side, 1)[axis]) <= g->slack;
}

int dc_face_of_side(const dc_background *g, int32_t side) {
  const double *from = end_of(g->domain, side, 0), *to = end_of(g->domain, side, 1);
  int axis = fabs(to[1] - from[1]) < fabs(to[0] - from[0]);
  return 2 * axis + (2 * from[axis] > g->box.low[axis] + g->box.high[axis]);
}

static bool touches_pml(const dc_domain *domain, int32_t corner) {
  int32_t first = dc_first_of_fan(domain, corner);
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    if (cell / 3 >= domain->inner_count) return true;
  return false;
}

// Whether a side is a wall, a sheet or an interface.
static bool is_outline(const dc_domain *domain, int32_t side) {
  int32_t other = across_of(domain, side);
  if (other >= 3 * domain->inner_count) return false;
  if (other >= 0 && !dc_is_sheet(domain, side) &&
      dc_same_material(&domain->triangles[side / 3], &domain->triangles[other / 3]))
    return false;
  return !dc_is_on_axis(domain, side / 3, end_of(domain, side, 0)[1]) ||
         !dc_is_on_axis(domain, side / 3, end_of(domain, side, 1)[1]);
}

static bool is_endless(const dc_domain *domain, int32_t side) {
  if (!is_outline(domain, side)) return false;
  return touches_pml(domain, side) || touches_pml(domain, side - side % 3 + dc_next(side % 3));
}

typedef struct {
  int32_t count, *items;
} side_list;

typedef struct {
  dc_coupler *b;
  dc_background *g;
  side_list open, endless;
  int32_t culprit; // the triangle that a refusal names
} surveyor;

static bool list_sides(surveyor *s) {
  const dc_domain *domain = s->g->domain;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    side_list *list = dc_is_open_side(domain, side) ? &s->open
                      : is_endless(domain, side)    ? &s->endless
                                                    : NULL;
    if (!list) continue;
    if (!DC_GROW(&s->b->scratch, list->items, list->count))
      return dc_pool_ok(&s->b->scratch, s->b->error);
    list->items[list->count++] = side;
  }
  return true;
}

// All that is endless must lie across one axis, and leave through the faces beside it.
static bool choose_axis(surveyor *s) {
  dc_background *g = s->g;
  g->is_uniform = s->endless.count == 0;
  g->axis = !g->domain->axis.exists && (g->is_uniform || is_level(g, s->endless.items[0], 1));
  for (const int32_t *side = s->endless.items; side < s->endless.items + s->endless.count; side++) {
    double from = end_of(g->domain, *side, 0)[1 - g->axis],
           to = end_of(g->domain, *side, 1)[1 - g->axis];
    bool leaves = fmin(from, to) <= g->box.low[1 - g->axis] + g->slack ||
                  fmax(from, to) >= g->box.high[1 - g->axis] - g->slack;
    s->culprit = *side / 3;
    if (!leaves || !is_level(g, *side, g->axis) || dc_is_sheet(g->domain, *side)) return false;
  }
  return true;
}

// A collar bends what leaves the user's mesh at a slant, and that bend would radiate.
static bool leaves_straight(surveyor *s) {
  const dc_domain *domain = s->b->domain;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    s->culprit = side / 3;
    if (is_endless(domain, side) && !is_level(s->g, side, s->g->axis)) return false;
  }
  return true;
}

// The nearest wall that faces this way, at one side of the box.
static double find_wall(const surveyor *s, int sign, int high, int32_t *kind) {
  const dc_background *g = s->g;
  double nearest = INFINITY, edge = (high ? g->box.high : g->box.low)[1 - g->axis];
  for (const int32_t *side = s->endless.items; side < s->endless.items + s->endless.count; side++) {
    const double *from = end_of(g->domain, *side, 0), *to = end_of(g->domain, *side, 1);
    double depth = -sign * from[g->axis];
    if (across_of(g->domain, *side) >= 0 || depth >= nearest) continue;
    if (-sign * end_of(g->domain, *side, 2)[g->axis] > depth) continue;
    if (fmin(fabs(from[1 - g->axis] - edge), fabs(to[1 - g->axis] - edge)) > g->slack) continue;
    nearest = depth;
    *kind = across_of(g->domain, *side);
  }
  return nearest;
}

static int compare_strata(const void *a, const void *b) {
  return dc_compare_numbers(&((const dc_stratum *)a)->from, &((const dc_stratum *)b)->from);
}

static bool find_stack(surveyor *s, int sign, int high, dc_stack *stack) {
  const dc_background *g = s->g;
  double floor = find_wall(s, sign, high, &stack->wall);
  dc_stratum *strata = stack->strata = DC_NEW(s->b->kept, dc_stratum, s->open.count);
  int count = 0;
  for (const int32_t *side = s->open.items; strata && side < s->open.items + s->open.count;
       side++) {
    double a = -sign * end_of(g->domain, *side, 0)[g->axis],
           b = -sign * end_of(g->domain, *side, 1)[g->axis];
    if (dc_face_of_side(g, *side) == 2 * (1 - g->axis) + high && (a + b) / 2 < floor)
      strata[count++] = (dc_stratum){fmin(a, b), fmax(a, b), &g->domain->triangles[*side / 3]};
  }
  if (count == 0) return false;
  qsort(strata, (size_t)count, sizeof *strata, compare_strata);
  for (int k = 0; k < count; k++) {
    const dc_triangle *t = strata[k].material;
    s->culprit = (int32_t)(t - g->domain->triangles);
    if (t->grading || dc_is_anisotropic(g->domain, t)) return false;
    if (k > 0 && dc_same_material(t, strata[stack->count - 1].material))
      strata[stack->count - 1].to = strata[k].to;
    else
      strata[stack->count++] = strata[k];
  }
  return true;
}

static bool are_alike(const dc_stack *a, const dc_stack *b, double slack) {
  if (a->count != b->count || a->wall != b->wall) return false;
  for (int k = 0; k < a->count; k++)
    if (!dc_same_material(a->strata[k].material, b->strata[k].material) ||
        fabs(a->strata[k].to - b->strata[k].to) > slack)
      return false;
  return true;
}

static bool add_outlook(surveyor *s, int sign) {
  dc_background *g = s->g;
  bool is_open = false;
  for (const int32_t *side = s->open.items; side < s->open.items + s->open.count; side++)
    is_open |= dc_face_of_side(g, *side) == 2 * g->axis + (sign > 0);
  if (!is_open) return true;
  dc_outlook *o = &g->outlooks[g->count++];
  o->sign = sign;
  if (!find_stack(s, sign, 1, &o->stacks[1])) return false;
  if (g->domain->axis.exists)
    o->stacks[0] = o->stacks[1];
  else if (!find_stack(s, sign, 0, &o->stacks[0]))
    return false;
  o->alike = are_alike(&o->stacks[0], &o->stacks[1], g->slack);
  return true;
}

bool dc_find_background(dc_coupler *b, const char *place, const char *what, dc_background *g) {
  dc_domain *domain = DC_NEW(b->kept, dc_domain, 1);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  *domain = *b->domain;
  domain->inner_count = dc_first_of_pml(domain);
  *g = (dc_background){.domain = domain, .box = dc_inner_box(domain)};
  g->slack = 1e-7 * hypot(g->box.high[0] - g->box.low[0], g->box.high[1] - g->box.low[1]);
  surveyor s = {.b = b, .g = g};
  if (!list_sides(&s)) return false;
  if (s.open.count == 0)
    return dc_refuse(b->error, "%s: %s needs absorbing layers all round: make the sides pml", place,
                     what);
  bool is_flat = choose_axis(&s) && leaves_straight(&s);
  is_flat = is_flat && add_outlook(&s, 1) && add_outlook(&s, -1) && g->count > 0;
  if (!dc_pool_ok(b->kept, b->error)) return false;
  return is_flat ||
         dc_refuse(
             b->error,
             "%s: %s needs an open space, with no more than flat, parallel layers or walls of "
             "constant, isotropic materials%s. Something else reaches the absorbing layers, by "
             "%s: make the box's sides pml, and leave room between them and the objects",
             place, what, g->domain->axis.exists ? " across the axis" : "",
             dc_mesh_element_name(b->mesh, s.culprit).text);
}

int dc_stratum_at(const dc_stack *stack, double depth) {
  for (int k = 0; k < stack->count; k++)
    if (depth <= stack->strata[k].to) return k;
  return stack->wall ? -1 : stack->count - 1;
}

const dc_triangle *dc_layer_of(const dc_background *g, const dc_triangle *t) {
  for (const dc_outlook *o = g->outlooks; o < g->outlooks + g->count; o++) {
    int k = dc_stratum_at(o->stacks, -o->sign * dc_centroid_along(t, g->axis));
    if (k < 0) continue;
    const dc_stratum *layer = &o->stacks->strata[k];
    for (int corner = 0; corner < 3; corner++) {
      double depth = -o->sign * t->corner[corner][g->axis];
      if (k > 0 && depth < layer->from - g->slack) return NULL;
      if (dc_stratum_at(o->stacks, depth - g->slack) > k) return NULL;
      if (dc_stratum_at(o->stacks, depth - g->slack) < 0) return NULL;
    }
    return layer->material;
  }
  return NULL;
}

// The kind of the background's wall there, or 0.
static int32_t wall_at(const dc_background *g, int32_t side) {
  for (const dc_outlook *o = g->outlooks; o < g->outlooks + g->count; o++) {
    double floor = o->stacks->strata[o->stacks->count - 1].to;
    if (o->stacks->wall && is_level(g, side, g->axis) &&
        fabs(floor + o->sign * end_of(g->domain, side, 0)[g->axis]) <= g->slack &&
        -o->sign * end_of(g->domain, side, 2)[g->axis] < floor)
      return o->stacks->wall;
  }
  return 0;
}

bool dc_is_at_wall(const dc_background *g, int32_t side) {
  return wall_at(g, side) != 0;
}

bool dc_is_endless_wall(const dc_background *g, int32_t side) {
  return across_of(g->domain, side) < 0 && wall_at(g, side) == across_of(g->domain, side);
}
