#include "space.h"

#include "axis.h"
#include "bloch.h"
#include "mass.h"

#include <math.h>

// The component that is continuous across an edge of constant η. Across one of constant ξ it is
// the other, if there are two.
static int glued_component(const dc_space *space) {
  return space->conformity == DC_DIV;
}

// Every shared edge has a constant η on one side and a constant ξ on the other, and both sides run
// the same way along it. Their normal coordinates then run in opposite directions.
static void glue_cell(dc_space *space, int32_t cell) {
  bool primal = space->grid == DC_PRIMAL;
  int32_t partner =
      primal ? cell - cell % 3 + dc_previous(cell % 3) : dc_cell_across(space->domain, cell, 0);
  int edge = primal ? space->basis->degree : 0, own = glued_component(space),
      other = space->components - 1 - own;
  if (!primal && dc_is_sheet(space->domain, cell)) return;
  for (int k = 0; partner >= 0 && k < space->basis->n; k++) {
    int64_t theirs = dc_space_local(space, partner, other, edge, k);
    dc_set_join(space->unknown, dc_space_local(space, cell, own, k, edge), theirs);
    if (space->conformity == DC_DIV) space->sign[theirs] = -1;
  }
}

static void pin_cell(dc_space *space, int32_t cell) {
  int own = glued_component(space), other = space->components - 1 - own;
  for (int k = 0; k < space->basis->n; k++) {
    if (dc_cell_across(space->domain, cell, 0) == DC_PINNED_WALL)
      space->pinned[dc_space_unknown(space, cell, own, k, 0)] = true;
    if (dc_cell_across(space->domain, cell, 1) == DC_PINNED_WALL)
      space->pinned[dc_space_unknown(space, cell, other, 0, k)] = true;
  }
  for (int node = 0, n = space->basis->n; node < space->components * n * n; node++)
    if (dc_is_axis_node(space->domain, space->basis, cell, node / n % n, node % n))
      space->pinned[dc_space_unknown(space, cell, node / (n * n), node / n % n, node % n)] = true;
}

bool dc_space_build(const dc_domain *domain, const dc_basis *basis, dc_conformity conformity,
                    dc_grid grid, dc_pool *pool, dc_space *space, dc_error *error) {
  *space = (dc_space){.domain = domain,
                      .basis = basis,
                      .conformity = conformity,
                      .grid = grid,
                      .components = conformity == DC_GRAD ? 1 : 2};
  int32_t cells = 3 * domain->count;
  int64_t locals = dc_space_local(space, cells, 0, 0, 0), *parent = DC_NEW(pool, int64_t, locals);
  space->unknown = parent;
  space->sign = DC_NEW(pool, int8_t, locals);
  space->pinned = DC_NEW(pool, bool, locals);
  if (!dc_pool_ok(pool, error)) return false;
  for (int64_t k = 0; k < locals; k++) {
    parent[k] = k;
    space->sign[k] = 1;
  }
  for (int32_t cell = 0; cell < cells; cell++)
    glue_cell(space, cell);
  for (int64_t k = 0; k < locals; k++) // a parent comes before its children, and is numbered by now
    space->unknown[k] = parent[k] == k ? space->size++ : space->unknown[parent[k]];
  for (int32_t cell = 0; grid == DC_DUAL && cell < cells; cell++)
    pin_cell(space, cell);
  return true;
}

static const dc_rule *nodes_of(const dc_space *space) {
  return space->grid == DC_PRIMAL ? &space->basis->primal : &space->basis->dual;
}

// The push-forward of a unit value of one component.
static void push_unit(const dc_space *space, const dc_frame *frame, int component,
                      double value[2]) {
  value[0] = 1;
  value[1] = 0;
  if (space->conformity == DC_CURL)
    dc_frame_push(frame, (double[]){component == 0, component == 1}, value);
  for (int d = 0; space->conformity == DC_DIV && d < 2; d++)
    value[d] = frame->tangent[component][d] / frame->jacobian;
}

void dc_space_evaluate(const dc_space *space, const double *coefficients, int32_t cell, double xi,
                       double eta, double value[2]) {
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE];
  dc_lagrange(nodes_of(space), xi, along_xi);
  dc_lagrange(nodes_of(space), eta, along_eta);
  dc_frame frame = dc_cell_frame(space->domain, cell, xi, eta);
  value[0] = value[1] = 0;
  for (int c = 0; c < space->components; c++) {
    double sum = 0, unit[2];
    for (int i = 0; i < space->basis->n; i++)
      for (int j = 0; j < space->basis->n; j++) {
        int64_t local = dc_space_local(space, cell, c, i, j);
        sum +=
            space->sign[local] * coefficients[space->unknown[local]] * along_xi[i] * along_eta[j];
      }
    push_unit(space, &frame, c, unit);
    value[0] += sum * unit[0];
    value[1] += sum * unit[1];
  }
}

// J × the products of the pushed-forward units, in the typical weight times `grade`.
static void mass_density(const dc_space *space, int32_t cell, double xi, double eta, double dt,
                         dc_symmetric grade, double density[2][2]) {
  const dc_triangle *t = &space->domain->triangles[cell / 3];
  dc_frame frame = dc_cell_frame(space->domain, cell, xi, eta);
  bool scalar = space->conformity == DC_GRAD;
  double kappa = scalar ? 1 : (1 + t->sigma[1] * dt / 2) / (1 + t->sigma[0] * dt / 2);
  double weight = (scalar ? t->scalar_weight : t->vector_weight) * frame.jacobian, unit[2][2];
  weight *= dc_axis_factor(space->domain, cell / 3, scalar ? DC_SCALAR : DC_VECTOR, frame.x[1], dt);
  if (scalar) weight *= dc_axis_ballast(space->domain, space->basis->n, cell / 3, frame.x[1]);
  push_unit(space, &frame, 0, unit[0]);
  push_unit(space, &frame, 1, unit[1]);
  for (int c = 0; c < 2; c++)
    for (int d = 0; d < 2; d++)
      density[c][d] = weight * (grade.xx * kappa * (unit[c][0] * unit[d][0]) +
                                grade.yy * unit[c][1] * unit[d][1] / kappa +
                                grade.xy * (unit[c][0] * unit[d][1] + unit[c][1] * unit[d][0]));
}

void dc_space_graded_mass(const dc_space *space, int32_t cell, int i, int j, double dt,
                          dc_symmetric grade, double mass[2][2]) {
  double weight = space->grid == DC_PRIMAL ? space->basis->primal_weight[i][j]
                                           : space->basis->dual_weight[i][j];
  mass_density(space, cell, nodes_of(space)->x[i], nodes_of(space)->x[j], dt, grade, mass);
  for (int k = 0; k < 4; k++)
    mass[k / 2][k % 2] *= weight;
}

// A sheet adds its compliance to the inverse of the base weight's part of the mass.
static void soften(const dc_space *space, int32_t cell, int i, int j, double dt,
                   double mass[2][2]) {
  double base[2][2], compliances[2];
  dc_space_graded_mass(space, cell, i, j, dt,
                       dc_vector_grade(space->domain, space->basis->n, cell, i, j), base);
  dc_sheet_compliances(space->domain, space->basis, cell, i, j, dt, compliances);
  dc_symmetric H = dc_symmetric_inverse((dc_symmetric){base[0][0], base[0][1], base[1][1]}),
               soft = dc_symmetric_inverse(
                   (dc_symmetric){H.xx + compliances[0], H.xy, H.yy + compliances[1]});
  mass[0][0] += soft.xx - base[0][0];
  mass[0][1] = mass[1][0] += soft.xy - base[0][1];
  mass[1][1] += soft.yy - base[1][1];
}

void dc_space_node_mass(const dc_space *space, int32_t cell, int i, int j, double dt,
                        double mass[2][2]) {
  const dc_domain *domain = space->domain;
  int n = space->basis->n;
  if (space->conformity == DC_GRAD) {
    dc_symmetric grade = {
        .xx = dc_scalar_grade(domain, n, cell / 3, dc_scalar_node(n, cell % 3, i, j))};
    dc_space_graded_mass(space, cell, i, j, dt, grade, mass);
    return;
  }
  dc_symmetric grade = dc_vector_grade(domain, n, cell, i, j);
  double beta = dc_triangle_sections(domain, cell / 3, DC_VECTOR, dt).beta, walls[2];
  dc_space_graded_mass(space, cell, i, j, dt,
                       (dc_symmetric){grade.xx + beta, grade.xy, grade.yy + beta}, mass);
  if (dc_has_sheet(&domain->triangles[cell / 3])) soften(space, cell, i, j, dt, mass);
  dc_wall_masses(domain, space->basis, cell, i, j, dt, walls);
  mass[0][0] += walls[0];
  mass[1][1] += walls[1];
}

static void add_local(const dc_space *space, int64_t row, int64_t column, double value,
                      dc_pool *pool, dc_triplets *mass) {
  dc_triplets_add(mass, pool, space->unknown[row], space->unknown[column],
                  space->sign[row] * space->sign[column] * value);
}

bool dc_space_lumped_mass(const dc_space *space, double dt, dc_pool *pool, dc_triplets *mass,
                          dc_error *error) {
  int n = space->basis->n;
  *mass = (dc_triplets){.rows = space->size, .columns = space->size};
  for (int32_t cell = 0; cell < 3 * space->domain->count; cell++)
    for (int node = 0; node < n * n; node++) {
      int i = node / n, j = node % n;
      double block[2][2];
      dc_space_node_mass(space, cell, i, j, dt, block);
      for (int c = 0; c < space->components; c++)
        for (int d = 0; d < space->components; d++)
          add_local(space, dc_space_local(space, cell, c, i, j),
                    dc_space_local(space, cell, d, i, j), block[c][d], pool, mass);
    }
  return dc_pool_ok(pool, error);
}

typedef struct {
  dc_rule rule;
  double basis[DC_MAX_RULE][DC_MAX_LINE];         // [point][node]
  double density[DC_MAX_RULE][DC_MAX_RULE][2][2]; // times the weights
} quadrature;

// The entries between component c at nodes (i, ·) and component d at nodes (k, ·).
static void add_exact_lines(const dc_space *space, const quadrature *q, int32_t cell, int c, int i,
                            int d, int k, dc_pool *pool, dc_triplets *mass) {
  double over_xi[DC_MAX_RULE] = {0};
  for (int p = 0; p < q->rule.n; p++)
    for (int r = 0; r < q->rule.n; r++)
      over_xi[r] += q->basis[p][i] * q->basis[p][k] * q->density[p][r][c][d];
  for (int j = 0; j < space->basis->n; j++)
    for (int l = 0; l < space->basis->n; l++) {
      double sum = 0;
      for (int r = 0; r < q->rule.n; r++)
        sum += q->basis[r][j] * q->basis[r][l] * over_xi[r];
      add_local(space, dc_space_local(space, cell, c, i, j), dc_space_local(space, cell, d, k, l),
                sum, pool, mass);
    }
}

bool dc_space_exact_mass(const dc_space *space, dc_pool *pool, dc_triplets *mass, dc_error *error) {
  int n = space->basis->n, lines = space->components * n;
  quadrature q = {.rule = dc_gauss_rule(n + DC_MAX_RULE - DC_MAX_LINE)};
  for (int p = 0; p < q.rule.n; p++)
    dc_lagrange(nodes_of(space), q.rule.x[p], q.basis[p]);
  *mass = (dc_triplets){.rows = space->size, .columns = space->size};
  for (int32_t cell = 0; cell < 3 * space->domain->count; cell++) {
    for (int p = 0; p < q.rule.n; p++)
      for (int r = 0; r < q.rule.n; r++) {
        mass_density(space, cell, q.rule.x[p], q.rule.x[r], 0, (dc_symmetric){1, 0, 1},
                     q.density[p][r]);
        for (int k = 0; k < 4; k++)
          q.density[p][r][k / 2][k % 2] *= q.rule.w[p] * q.rule.w[r];
      }
    for (int row = 0; row < lines; row++)
      for (int column = 0; column < lines; column++)
        add_exact_lines(space, &q, cell, row / n, row % n, column / n, column % n, pool, mass);
  }
  return dc_pool_ok(pool, error);
}

dc_phase_terms dc_phase_terms_of(const dc_domain *twins, int32_t cell) {
  double phase = dc_cell_phase(twins, cell);
  bool imaginary = cell / 3 % 2;
  return (dc_phase_terms){phase == 0 ? 1 : 2,
                          {cell, imaginary ? cell - 3 : cell + 3},
                          {cos(phase), imaginary ? sin(phase) : -sin(phase)}};
}

bool dc_space_curl(const dc_space *scalars, const dc_space *vectors, dc_pool *pool,
                   dc_triplets *curl, dc_error *error) {
  int n = scalars->basis->n;
  *curl = (dc_triplets){.rows = scalars->size, .columns = vectors->size};
  for (int32_t cell = 0; cell < 3 * scalars->domain->count; cell++) {
    dc_phase_terms terms = dc_phase_terms_of(scalars->domain, cell);
    for (int row = 0; row < terms.count * n * n; row++)
      for (int column = 0; column < 2 * n * n; column++) {
        int term = row / (n * n), i = row / n % n, j = row % n, c = column / (n * n),
            a = column / n % n, b = column % n;
        dc_triplets_add(curl, pool, dc_space_unknown(scalars, cell, 0, i, j),
                        dc_space_unknown(vectors, terms.cells[term], c, a, b),
                        terms.factors[term] * dc_curl_entry(scalars->basis, i, j, c, a, b));
      }
  }
  return dc_pool_ok(pool, error);
}
