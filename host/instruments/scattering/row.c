#include "row.h"

#include "plan/added_weight.h"

#include <math.h>

dc_row dc_row_of_objects(const dc_problem *problem, const dc_incidence *given) {
  const dc_domain *domain = &problem->mesh.domain;
  dc_row row = {problem, given->direction[0] != 0, .tilt = given->tilt};
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    if (t->across[side % 3] < 3 * domain->inner_count) continue;
    int across = 1 - row.axis;
    double inwards = t->corner[dc_previous(side % 3)][across] - t->corner[side % 3][across];
    bool leaves = inwards * given->direction[across] < 0;
    row.media[leaves] = t;
    if (!leaves) row.period += dc_side_length(t, side % 3);
  }
  return row;
}

double dc_tilted_number(const dc_row *row, int index) {
  if (!row->media[0]) return 0;
  return row->tilt * dc_lossless_number(&row->problem->mesh.domain, row->media[0],
                                        row->problem->band.ascending[index]);
}

double complex dc_square_across(const dc_row *row, int side, int order, double along, int index) {
  const dc_domain *domain = &row->problem->mesh.domain;
  const dc_triangle *t = row->media[side];
  double frequency = row->problem->band.ascending[index];
  if (!t) return -(double)INFINITY;
  return pow(2 * M_PI * frequency, 2) * dc_weight_of(domain, t, DC_SCALAR, frequency) *
             dc_weight_of(domain, t, DC_VECTOR, frequency) -
         pow(along + 2 * M_PI * order / row->period, 2);
}

int dc_highest_order(const dc_row *row) {
  int count = row->problem->band.count;
  double most = 0;
  for (int k = 0; k < 2 * count; k++)
    most = fmax(most, creal(dc_square_across(row, k % 2, 0, 0, k / 2)));
  return 1 +
         (int)((sqrt(most) + fabs(dc_tilted_number(row, count - 1))) * row->period / (2 * M_PI));
}
