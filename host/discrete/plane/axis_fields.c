#include "axis_fields.h"

#include "axis.h"
#include "layout.h"

#include <stdlib.h>

bool dc_lives_on_axis(const dc_domain *domain, int component) {
  if (component == 0) return domain->axis.scaled == DC_VECTOR && domain->axis.m == 0;
  return abs(domain->axis.m) == component - 1;
}

// The nodes of one field in a micro-cell.
typedef struct {
  const dc_domain *domain;
  const dc_rule *rule;
  dc_frame frames[DC_MAX_CELL];
  double scales[DC_MAX_CELL]; // from an unknown to the physical value; 0 on the axis
} cell_nodes;

static void find_nodes(const dc_domain *domain, const dc_basis *basis, dc_field field, int32_t cell,
                       cell_nodes *c) {
  int n = basis->n;
  c->domain = domain;
  c->rule = field == DC_SCALAR ? &basis->primal : &basis->dual;
  for (int node = 0; node < n * n; node++) {
    c->frames[node] = dc_cell_frame(domain, cell, c->rule->x[node / n], c->rule->x[node % n]);
    double y = c->frames[node].x[1];
    c->scales[node] = dc_is_on_axis(domain, cell / 3, y) ? 0 : 1 / dc_field_scale(domain, field, y);
  }
}

// The slope of Lagrange's polynomial k at node `at`.
static double slope_of(const dc_rule *rule, int k, int at) {
  if (k != at) return rule->barycentric[k] / rule->barycentric[at] / (rule->x[at] - rule->x[k]);
  double sum = 0;
  for (int m = 0; m < rule->n; m++)
    if (m != at) sum += 1 / (rule->x[at] - rule->x[m]);
  return sum;
}

// The share of a node off the axis in the value at one on it. The component that lives there is
// even in the radius, so on a side its slope by y vanishes. The slope along the side is that of the
// values that degree P - 1 gives. A lone vertex makes the highest mixed term vanish.
static double share_of(const cell_nodes *c, int to, int from) {
  const dc_rule *rule = c->rule;
  const double *weights = rule->barycentric;
  int n = rule->n, side = c->scales[n] == 0 ? 0 : 1; // the component along the axis
  if (c->scales[n] != 0 && c->scales[1] != 0)
    return -weights[from / n] * weights[from % n] / (weights[0] * weights[0]);
  int at = side ? to : to / n, along = side ? from % n : from / n,
      across = side ? from / n : from % n;
  double slant = c->frames[to].tangent[1 - side][0] / c->frames[to].tangent[side][0],
         extrapolated = -weights[across] / weights[0];
  return (slant * slope_of(rule, along, at) * extrapolated -
          (along == at) * slope_of(rule, across, 0)) /
         slope_of(rule, 0, 0);
}

// The matrix from the vector's unknowns at a node off the axis to its covariant components at one
// on it.
static void extrapolation(const cell_nodes *c, int to, int from, double matrix[2][2]) {
  int turned = c->domain->axis.scaled == DC_VECTOR; // by a quarter, for sound
  double weight = c->scales[from] * share_of(c, to, from);
  for (int column = 0; column < 2; column++) {
    double unit[2];
    dc_frame_push(&c->frames[from], (double[]){column == 0, column == 1}, unit);
    for (int d = 0; d < 2; d++)
      unit[d] *= dc_lives_on_axis(c->domain, 1 + (d ^ turned)) ? weight : 0;
    for (int row = 0; row < 2; row++)
      matrix[row][column] =
          c->frames[to].tangent[row][0] * unit[0] + c->frames[to].tangent[row][1] * unit[1];
  }
}

static void convert(const dc_domain *domain, const dc_basis *basis, dc_field field, int32_t cell,
                    bool transposed, double values[2][DC_MAX_CELL]) {
  if (field == DC_SCALAR && domain->axis.scaled != DC_SCALAR) return;
  int n = basis->n;
  double given[2][DC_MAX_CELL] = {{0}};
  cell_nodes c = {0};
  find_nodes(domain, basis, field, cell, &c);
  for (int k = 0; k < 2 * n * n; k++) {
    given[k % 2][k / 2] = values[k % 2][k / 2];
    values[k % 2][k / 2] *= c.scales[k / 2];
  }
  for (int to = 0; to < n * n; to++)
    for (int from = 0; c.scales[to] == 0 && from < n * n; from++) {
      double m[2][2];
      if (c.scales[from] == 0) continue;
      extrapolation(&c, to, from, m);
      for (int k = 0; k < 2; k++)
        if (transposed)
          values[k][from] += m[0][k] * given[0][to] + m[1][k] * given[1][to];
        else
          values[k][to] += m[k][0] * given[0][from] + m[k][1] * given[1][from];
    }
}

static int place_in_record(int n, dc_field field, int component, int k, int node) {
  if (field == DC_SCALAR) return dc_scalar_node(n, k, node / n, node % n);
  return dc_scalar_size(n) + dc_vector_node(n, component, k, node / n, node % n);
}

const double *dc_physical_record(const dc_domain *domain, const dc_basis *basis, dc_field field,
                                 int32_t cell, const double *record, double *room) {
  if (!domain->axis.exists) return record;
  int n = basis->n;
  double values[2][DC_MAX_CELL];
  for (int k = 0; k < 2 * n * n; k++)
    values[k % 2][k / 2] = record[place_in_record(n, field, k % 2, cell % 3, k / 2)];
  convert(domain, basis, field, cell, false, values);
  for (int k = 0; k < 2 * n * n; k++)
    room[place_in_record(n, field, k % 2, cell % 3, k / 2)] = values[k % 2][k / 2];
  return room;
}

void dc_weigh_unknowns(const dc_domain *domain, const dc_basis *basis, dc_field field, int32_t cell,
                       double weights[2][DC_MAX_CELL]) {
  if (domain->axis.exists) convert(domain, basis, field, cell, true, weights);
}
