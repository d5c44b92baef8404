// Each open side from A to B gets the triangles (B, A, A') and (A', B', B). The rows of x come
// first, so that those of y run past them and fill the corners.
#include "surround.h"

#include "case/material.h"
#include "layout.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { INNER, AT_A, DIAGONAL, OUTER, AT_B, OTHER_DIAGONAL };

static int32_t *across(const dc_domain *domain, int32_t side) {
  return &domain->triangles[side / 3].across[side % 3];
}

int dc_face_of(const dc_domain *domain, dc_box box, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  dc_frame middle = dc_cell_frame(domain, side, 1, 0);
  const double *points[] = {t->corner[side % 3], t->corner[dc_next(side % 3)], middle.x};
  for (int face = 0; face < DC_FACES; face++) {
    double line = (face % 2 ? box.high : box.low)[face / 2], farthest = 0;
    for (int k = 0; k < 3; k++)
      farthest = fmax(farthest, fabs(points[k][face / 2] - line));
    if (farthest <= 1e-6 * dc_side_length(t, side % 3) + 8 * DBL_EPSILON * fabs(line)) return face;
  }
  return -1;
}

int32_t dc_wall_beside(const dc_domain *domain, int32_t side, bool at_start) {
  int32_t cell = at_start ? side : side - side % 3 + dc_next(side % 3);
  while (dc_cell_across(domain, cell, at_start) >= 0)
    cell = dc_cell_across(domain, cell, at_start);
  return at_start ? cell - cell % 3 + dc_previous(cell % 3) : cell;
}

static void add_pair(dc_domain *domain, int32_t side, int axis, double line, double sigma) {
  const dc_triangle *t = &domain->triangles[side / 3];
  const double *a = t->corner[side % 3], *b = t->corner[dc_next(side % 3)];
  const double *corners[6] = {b, a, a, a, b, b};
  dc_triangle *pair = &domain->triangles[domain->count];
  for (int k = 0; k < 2; k++) {
    pair[k] = (dc_triangle){.bend = -1,
                            .scalar_weight = t->scalar_weight,
                            .vector_weight = t->vector_weight,
                            .medium = t->medium,
                            .stack = t->stack};
    pair[k].sigma[axis] = sigma;
    pair[k].sigma[1 - axis] = t->sigma[1 - axis];
    pair[k].zone = sigma > 0 || t->sigma[1 - axis] > 0 ? DC_ABSORBING : DC_UNSTRETCHED;
  }
  for (int k = 0; k < 6; k++) {
    pair[k / 3].corner[k % 3][1 - axis] = corners[k][1 - axis];
    pair[k / 3].corner[k % 3][axis] = k >= 2 && k <= 4 ? line : corners[k][axis];
  }
  domain->count += 2;
}

// `pairs` is for each side 0, or the first side of the pair that it gets.
static void add_row(dc_domain *domain, dc_box *box, int face, double width, double sigma,
                    int32_t *pairs) {
  int32_t sides = 3 * domain->count;
  double *line = &(face % 2 ? box->high : box->low)[face / 2],
         next = *line + (face % 2 ? width : -width);
  for (int32_t side = 0; side < sides; side++) {
    bool grows =
        *across(domain, side) == DC_OPEN_BOUNDARY && dc_face_of(domain, *box, side) == face;
    pairs[side] = grows ? 3 * domain->count : 0;
    if (grows) add_pair(domain, side, face / 2, next, sigma);
  }
  *line = next;
  for (int32_t side = 0; side < sides; side++) {
    int32_t first = pairs[side];
    if (!first) continue;
    int32_t before = dc_wall_beside(domain, side, true),
            after = dc_wall_beside(domain, side, false);
    *across(domain, first + INNER) = side;
    *across(domain, first + AT_A) = pairs[before] ? pairs[before] + AT_B : *across(domain, before);
    *across(domain, first + AT_B) = pairs[after] ? pairs[after] + AT_A : *across(domain, after);
    *across(domain, first + DIAGONAL) = first + OTHER_DIAGONAL;
    *across(domain, first + OTHER_DIAGONAL) = first + DIAGONAL;
    *across(domain, first + OUTER) = DC_OPEN_BOUNDARY;
  }
  for (int32_t side = 0; side < sides; side++)
    if (pairs[side]) *across(domain, side) = pairs[side] + INNER;
}

bool dc_surround(dc_domain *domain, const dc_surrounding_rows rows[DC_FACES], int wall,
                 dc_pool *pool, dc_error *error) {
  dc_box box = dc_inner_box(domain);
  size_t most = (size_t)domain->count +
                2 * (size_t)((rows[0].count + rows[1].count) * (rows[2].count + rows[3].count));
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    int face = *across(domain, side) == DC_OPEN_BOUNDARY ? dc_face_of(domain, box, side) : -1;
    if (face >= 0) most += 2 * (size_t)rows[face].count;
  }
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, most);
  int32_t *pairs = DC_NEW(pool, int32_t, 3 * most);
  if (!dc_pool_ok(pool, error)) return false;
  domain->triangles =
      memcpy(triangles, domain->triangles, (size_t)domain->count * sizeof *triangles);
  for (int face = 0; face < DC_FACES; face++)
    for (int k = 0; k < rows[face].count; k++)
      add_row(domain, &box, face, rows[face].widths[k], rows[face].sigmas[k], pairs);
  for (int32_t side = 0; side < 3 * domain->count; side++)
    if (*across(domain, side) == DC_OPEN_BOUNDARY) *across(domain, side) = wall;
  return true;
}

int32_t dc_origin_of(const dc_domain *domain, int32_t triangle) {
  while (triangle >= domain->inner_count)
    triangle = *across(domain, 3 * (triangle - (triangle - domain->inner_count) % 2) + INNER) / 3;
  return triangle;
}
