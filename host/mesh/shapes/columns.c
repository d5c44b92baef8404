#include "columns.h"

#include "mesh/elements.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SHOWN = 40 }; // whose numbers fit into a group's name

static bool spans(const dc_shape *shape, const double z[2]) {
  return shape->z[0] <= z[0] && shape->z[1] >= z[1];
}

// Shapes of one group and the same heights are painted alike.
static int32_t first_alike(const dc_geometry_case *g, int32_t index) {
  const dc_shape *own = &g->shapes[index];
  for (const dc_shape *s = g->shapes; s < own; s++)
    if (s->is_hole == own->is_hole && spans(s, own->z) && spans(own, s->z) &&
        dc_same_name(s->group.name, own->group.name))
      return (int32_t)(s - g->shapes);
  return index;
}

// Lists the covers that no later one hides, from the last to the first. The box is the first cover.
static int list_shown(const dc_drawing *drawing, const int32_t *covers, int32_t count,
                      dc_drawn_shape *shown) {
  const dc_shape *shapes = drawing->geometry->shapes;
  int found = 0;
  for (int32_t k = count - 1; k >= 0 && found <= MOST_SHOWN; k--) {
    dc_drawn_shape own = drawing->shapes[covers[k]];
    double z[2] = {drawing->heights[0], drawing->heights[1]};
    for (int end = 0; k && end < 2; end++)
      z[end] = (end ? fmin : fmax)(z[end], shapes[own.source].z[end]);
    bool hidden = false;
    for (int later = 0; later < found; later++)
      hidden |= spans(&shapes[shown[later].source], z) &&
                (z[0] < z[1] || shapes[shown[later].source].z[0] < z[0]);
    if (!hidden) shown[found++] = own;
  }
  return found;
}

bool dc_column_region(dc_drawing *drawing, const int32_t *covers, int32_t count, dc_pool *pool,
                      int32_t *result, dc_error *error) {
  dc_drawn_shape shown[MOST_SHOWN + 1] = {{0}};
  int found = list_shown(drawing, covers, count, shown), length = 0;
  char name[sizeof(dc_elements_group){0}.name] = "";
  *result = shown[0].region;
  if (found == 1 && (shown[0].source < 0 || !dc_is_meshed(drawing, shown[0].region))) return true;
  if (found > MOST_SHOWN)
    return dc_refuse(error, "%s: more than %d shapes lie above each other here: use fewer heights",
                     drawing->geometry->shapes[shown[0].source].group.place, MOST_SHOWN);
  dc_region region = drawing->regions[0];
  region.size = region.surface_size = drawing->extent;
  for (int k = found - 1; k >= 0; k--) {
    const dc_region *own = &drawing->regions[shown[k].region];
    if (shown[k].source >= 0)
      length += snprintf(name + length, sizeof name - (size_t)length, " %d",
                         first_alike(drawing->geometry, shown[k].source));
    if (own->material && own->surface_size <= region.surface_size) region = *own;
  }
  for (*result = drawing->first_column; *result < drawing->region_count; ++*result)
    if (!strcmp(drawing->regions[*result].name, name + 1)) return true;
  region.name = dc_pool_print(pool, "%s", name + 1);
  DC_APPEND(pool, drawing->regions, drawing->region_count, region);
  return dc_pool_ok(pool, error);
}
