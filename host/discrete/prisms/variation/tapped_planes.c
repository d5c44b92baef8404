#include "tapped_planes.h"

#include "discrete/prisms/couplings.h"
#include "discrete/prisms/reflection.h"
#include "plan/images.h"

static int count_rows(dc_column_shape shape, dc_field field, int plane) {
  return 3 * shape.n * shape.n * dc_components_on(shape, field, plane);
}

static int plane_in_part(const dc_problem *problem, int plane) {
  int image = dc_plane_count(dc_shape_in(problem)) - 1 - plane;
  return problem->mirrors.walls[2] && image > plane ? image : plane;
}

static int32_t *first_of(const dc_tapped_planes *t, dc_column_plane p) {
  int64_t column = p.triangle / dc_image_count(&t->problem->mirrors);
  return t->firsts + (2 * column + p.field) * dc_plane_count(dc_shape_in(t->problem)) +
         plane_in_part(t->problem, p.plane);
}

dc_tapped_planes dc_open_tapped_planes(const dc_problem *problem, dc_pool *pool) {
  int64_t columns = problem->mesh.domain.count / dc_image_count(&problem->mirrors);
  return (dc_tapped_planes){
      problem, .firsts = DC_NEW(pool, int32_t, 2 * columns * dc_plane_count(dc_shape_in(problem)))};
}

void dc_want_plane(dc_tapped_planes *t, dc_column_plane p) {
  int32_t *first = first_of(t, p);
  if (*first) return;
  *first = (int32_t)(t->counts[p.field] + 1); // A count beyond that range is refused.
  t->counts[p.field] += count_rows(dc_shape_in(t->problem), p.field, p.plane);
}

void dc_tap_planes(dc_coupler *b, const dc_tapped_planes *t, dc_field field) {
  dc_column_shape shape = dc_shape_in(t->problem);
  for (int32_t triangle = 0; triangle < b->domain->count;
       triangle += dc_image_count(&t->problem->mirrors))
    for (int plane = 0; plane < dc_plane_count(shape); plane++) {
      int32_t first = *first_of(t, (dc_column_plane){triangle, field, plane});
      if (!first || plane != plane_in_part(t->problem, plane)) continue;
      dc_patch_coupling c = {false, field, plane, 3 * triangle, b->wiring->tap_count + first - 1,
                             0};
      for (int row = 0; row < count_rows(shape, field, plane); row++, c.channel++)
        dc_couple_row(b, c, row, 1);
    }
  b->wiring->tap_count += (int32_t)t->counts[field];
}

// Two reflections give the rows their order back.
int dc_find_plane_taps(const dc_tapped_planes *t, dc_column_plane p,
                       int32_t taps[DC_MOST_ON_A_PLANE]) {
  dc_column_shape shape = dc_shape_in(t->problem);
  int image = p.triangle % dc_image_count(&t->problem->mirrors),
      count = count_rows(shape, p.field, p.plane),
      components = dc_components_on(shape, p.field, p.plane);
  int32_t first = *first_of(t, p) - 1;
  for (int row = 0; row < count; row++)
    taps[row] =
        first + (image == 1 || image == 2 ? dc_row_in_image(shape.n, components, row) : row);
  return count;
}
