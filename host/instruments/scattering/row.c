#include "row.h"

#include "plan/added_weight.h"

#include <math.h>

// Where several materials meet a face, one stands for all.
static dc_row row_of_cell(const dc_problem *problem, const dc_incidence *given) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_layers *layers = domain->layers;
  dc_row row = {problem, .tilt = given->tilt, .lattice = dc_lattice_of(&problem->mesh)};
  for (int side = 0; side < 2; side++) {
    int end = (given->direction[2] > 0) == side;
    for (int32_t t = 0; t < domain->count && layers->inner[end] != end * layers->count; t++) {
      const dc_filling *own =
          dc_filling_of(layers, domain->triangles[t].stack, end * (layers->count - 1));
      if (!own->is_block) row.fillings[side] = own;
    }
  }
  return row;
}

dc_row dc_row_of_objects(const dc_problem *problem, const dc_incidence *given) {
  const dc_domain *domain = &problem->mesh.domain;
  if (domain->layers) return row_of_cell(problem, given);
  dc_row row = {problem, given->direction[0] != 0, .tilt = given->tilt};
  double *period = &row.lattice.periods[0][row.axis];
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    if (t->across[side % 3] < 3 * domain->inner_count) continue;
    int across = 1 - row.axis;
    double inwards = t->corner[dc_previous(side % 3)][across] - t->corner[side % 3][across];
    bool leaves = inwards * given->direction[across] < 0;
    row.media[leaves] = t;
    if (!leaves) *period += dc_side_length(t, side % 3);
  }
  row.lattice.reciprocal[0][row.axis] = 2 * M_PI / *period;
  return row;
}

double dc_tilted_number(const dc_row *row, int index) {
  double frequency = row->problem->band.ascending[index];
  if (row->fillings[0])
    return row->tilt * creal(csqrt(dc_squared_number_in(row->fillings[0], frequency)));
  if (!row->media[0]) return 0;
  return row->tilt * dc_lossless_number(&row->problem->mesh.domain, row->media[0], frequency);
}

static double complex squared_number(const dc_row *row, int side, int index) {
  const dc_domain *domain = &row->problem->mesh.domain;
  const dc_triangle *t = row->media[side];
  double frequency = row->problem->band.ascending[index];
  if (row->fillings[side]) return dc_squared_number_in(row->fillings[side], frequency);
  if (!t) return -(double)INFINITY;
  return pow(2 * M_PI * frequency, 2) * dc_weight_of(domain, t, DC_SCALAR, frequency) *
         dc_weight_of(domain, t, DC_VECTOR, frequency);
}

double complex dc_square_across(const dc_row *row, int side, const int order[2], double along,
                                int index) {
  double tilted[2] = {0, 0}, q[2];
  tilted[row->axis] = along;
  dc_order_vector(&row->lattice, tilted, order, q);
  return squared_number(row, side, index) - q[0] * q[0] - q[1] * q[1];
}

dc_order_box dc_possible_orders(const dc_row *row) {
  int count = row->problem->band.count;
  double most = 0;
  for (int k = 0; k < 2 * count; k++)
    most = fmax(most, creal(squared_number(row, k % 2, k / 2)));
  return dc_orders_within(&row->lattice, (double[]){0, 0},
                          sqrt(most) + fabs(dc_tilted_number(row, count - 1)));
}
