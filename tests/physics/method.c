// The discrete solution: known values, and the identities that the scheme has.
#include "discrete/batches/draft.h"
#include "engine/view.h"
#include "reference/space.h"
#include "support/harness.h"

static void tables_of_degree_one(void) {
  static const double B[2][2] = {{3, 3}, {-1, 3}}, D[2][2] = {{9, -9}, {-1, 9}};
  dc_basis basis;
  dc_basis_init(&basis, 1);
  for (int k = 0; k < 4; k++) {
    CHECK_NEAR(basis.B[k / 2][k % 2], B[k / 2][k % 2] / 8, 1e-15);
    CHECK_NEAR(basis.D[k / 2][k % 2], D[k / 2][k % 2] / 8, 1e-15);
  }
}

static void rules_are_exact(void) {
  for (int degree = 0; degree <= DC_MAX_DEGREE; degree++) {
    dc_basis basis;
    dc_basis_init(&basis, degree);
    const dc_rule rules[] = {basis.primal, basis.dual, dc_gauss_rule(degree + 1)};
    CHECK(basis.primal.x[degree] == 1 && basis.dual.x[0] == 0);
    for (int r = 0; r < 3; r++)
      for (int power = 0; power <= 2 * degree + (r == 2); power++) {
        double sum = 0;
        for (int k = 0; k <= degree; k++)
          sum += rules[r].w[k] * pow(rules[r].x[k], power);
        CHECK_NEAR(sum, 1.0 / (power + 1), 2e-15);
      }
  }
}

// From an independent implementation with assembled matrices.
static const struct {
  int degree, scalars, vectors;
  double dt_max, a, b, eigenvalues[2], energy;
} table[] = {
    {0, 16, 60, 2.772549e-01, -0.304959881036, 0.303073588111, {1.87863815532, 4.41434445234}, 0},
    {1, 112, 312, 4.842672e-02, -0.236812421522, 0.641085595285, {2.01226573485, 5.24298732895}, 0},
    {2, 304, 756, 2.098336e-02, 0.045216696643, 0.556215393840, {2.01122899934, 5.22871402445}, 0},
    {3,
     592,
     1392,
     1.153941e-02,
     -0.041385508999,
     0.608557493243,
     {2.01121078891, 5.22859275258},
     0.272524444224},
    {4,
     976,
     2220,
     7.257646e-03,
     -0.130522063592,
     0.571055834119,
     {2.01121073655, 5.22859096894},
     0},
    {6,
     2032,
     4452,
     3.621562e-03,
     -0.071242421421,
     0.565626324486,
     {2.01121073640, 5.22859096345},
     0},
    {8,
     3472,
     7452,
     2.162464e-03,
     -0.087651134542,
     0.570302522618,
     {2.01121073640, 5.22859096345},
     0},
    {3,
     592,
     1392,
     1.153457e-02,
     -0.118183532107,
     0.258673777404,
     {0.99248021026, 4.98600603586},
     0.393701344373}, // maxwell-ez
};
enum { ROWS = sizeof table / sizeof *table };

static dualcell_simulation *create_row(int row, const dc_backend_type *backend) {
  set_context("row %d on %s", row, backend->name);
  bool ez = row == ROWS - 1;
  return create(
      (recipe){.path = source_path("tests/data/two-materials.yaml"),
               .backend = backend,
               .sets = {TEXT("degree=%d", table[row].degree), ez ? "physics=maxwell-ez" : NULL,
                        ez ? "initial={Ez: 'sin(2*x + y) * exp(-y^2)'}" : NULL}});
}

static void check_row(int row, const dc_backend_type *backend) {
  dualcell_simulation *s = create_row(row, backend);
  dualcell_info info = dualcell_get_info(s);
  CHECK(info.triangles == 16 && info.scalar_dofs == table[row].scalars &&
        info.vector_dofs == table[row].vectors && info.steps == 2000);
  CHECK_NEAR(info.dt_max / table[row].dt_max, 1, 0.003);
  CHECK_OK(dualcell_run(s, "out", DUALCELL_START, &last_error));
  CHECK_NEAR(s->engine.monitors.history[6 * info.steps], table[row].a, 1e-10);
  CHECK_NEAR(s->engine.monitors.history[6 * info.steps + 3], table[row].b, 1e-10);
  if (table[row].energy > 0) CHECK_NEAR(s->findings.final_energy.total, table[row].energy, 1e-11);
  dualcell_free(s);
}

static void two_materials(void) {
  for (int row = 0; row < ROWS; row++) {
    if (table[row].degree <= 4) check_row(row, &dc_reference_backend);
    for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++)
      check_row(row, *backend);
  }
}

static void two_materials_eigenvalues(void) {
  for (int row = 0; row < ROWS; row++) {
    dualcell_simulation *s = create_row(row, &dc_reference_backend);
    double values[2];
    CHECK_OK(dualcell_eigs(s, 2, 0, values, NULL, NULL, &last_error));
    CHECK_NEAR(values[0], table[row].eigenvalues[0], 1e-10);
    CHECK_NEAR(values[1], table[row].eigenvalues[1], 1e-10);
    dualcell_free(s);
  }
}

static const char closed_case[] = "physics: maxwell-hz\ndegree: 4\nmaterials: {east: {epsilon: 5, "
                                  "mu: 0.5}}\nboundaries: {left: pmc}\n"
                                  "initial: {Hz: 'sin(40*x*y) + 1', Ex: 'x < 0.4', Ey: 'cos(9*x)'}";

static void energy_is_conserved(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 6, .ny = 5, .order = 3, .width = 1, .height = 1, .jitter = 0.3, .seed = 11});
  static const int degrees[] = {0, 1, 4, 9};
  for (int k = 0; k < 4; k++) {
    dualcell_simulation *s = create(
        (recipe){.yaml = closed_case, .sets = {TEXT("degree=%d", degrees[k])}, .mesh = &mesh});
    double before, after;
    CHECK_OK(dualcell_energy(s, &before, &last_error));
    CHECK_OK(dualcell_step(s, 10000, &last_error));
    CHECK_OK(dualcell_energy(s, &after, &last_error));
    CHECK_NEAR(after / before, 1, 1e-11);
    dualcell_free(s);
  }
}

static void time_reverses(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 4, .ny = 5, .order = 2, .width = 1, .height = 1, .jitter = 0.3, .seed = 4});
  dualcell_simulation *s = create((recipe){.yaml = closed_case, .mesh = &mesh});
  outcome start = outcome_of(s);
  for (int leg = 0; leg < 2; leg++) {
    CHECK_OK(dualcell_step(s, 300, &last_error));
    for (size_t k = 0; k < dc_plan_values(&s->engine.sweeper.placement.plan, DC_VECTOR); k++)
      ((double *)s->engine.sweeper.backend->state.block[DC_VECTOR])[k] *= -1;
  }
  CHECK_NEAR(difference(outcome_of(s), start), 0, 1e-12);
  dualcell_free(s);
}

// Against the largest eigenvalue of the assembled operator.
static void automatic_step_is_stable(void) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    dualcell_mesh mesh = make_grid((grid){.nx = 4,
                                          .ny = 2 + (int)seed % 3,
                                          .width = 1,
                                          .height = seed % 4 ? 1 : 0.1,
                                          .jitter = seed % 5 ? 0.3 : 0,
                                          .seed = seed});
    dualcell_simulation *s = create(
        (recipe){.yaml = closed_case, .sets = {TEXT("degree=%d", (int)seed % 3)}, .mesh = &mesh});
    double largest;
    set_context("seed %d", (int)seed);
    CHECK_OK(dualcell_eigs(s, 1, 1e12, &largest, NULL, NULL, &last_error));
    CHECK_NEAR(s->timing.dt_max * sqrt(largest) / 2, 1, 0.004);
    CHECK(s->timing.dt < 2 / sqrt(largest));
    dualcell_free(s);
  }
}

// The part of a value that the space keeps continuous across an edge with this tangent.
static double trace_of(const dc_space *space, const double *coefficients, int32_t cell, double xi,
                       double eta, const double tangent[2]) {
  double value[2];
  dc_space_evaluate(space, coefficients, cell, xi, eta, value);
  return space->conformity == DC_GRAD   ? value[0]
         : space->conformity == DC_CURL ? value[0] * tangent[0] + value[1] * tangent[1]
                                        : value[0] * tangent[1] - value[1] * tangent[0];
}

// The largest jump of a random function across the inner edges of triangles, or across half-edges.
static double largest_jump(const dc_space *space, bool inner) {
  uint64_t seed = 9;
  double *coefficients = NUMBERS(space->size), largest = 0, edge = inner;
  for (int64_t k = 0; k < space->size; k++)
    coefficients[k] = random_number(&seed);
  for (int32_t cell = 0; cell < 3 * space->domain->count; cell++) {
    int32_t other =
        inner ? cell - cell % 3 + dc_previous(cell % 3) : dc_cell_across(space->domain, cell, 0);
    dc_frame f = dc_cell_frame(space->domain, cell, 0.37, edge);
    if (other >= 0)
      largest = fmax(largest, fabs(trace_of(space, coefficients, cell, 0.37, edge, f.tangent[0]) -
                                   trace_of(space, coefficients, other, edge, 0.37, f.tangent[0])));
  }
  return largest;
}

static void check_mass(const dc_space *space, int64_t largest_block) {
  dc_error error;
  dc_triplets lumped, exact;
  dc_blocks mass, inverse;
  CHECK(dc_space_lumped_mass(space, 0, &test_pool, &lumped, &error) &&
        dc_space_exact_mass(space, &test_pool, &exact, &error));
  CHECK(dc_blocks_build(&lumped, NULL, &test_pool, &mass, &error) &&
        dc_blocks_build(&lumped, NULL, &test_pool, &inverse, &error));
  dc_blocks_invert(&inverse);
  int64_t largest = 0;
  for (int64_t b = 0; b < mass.count; b++)
    largest =
        mass.first[b + 1] - mass.first[b] > largest ? mass.first[b + 1] - mass.first[b] : largest;
  CHECK(largest == largest_block);
  double *x = NUMBERS(space->size), *y = NUMBERS(space->size), *z = NUMBERS(space->size),
         square = 0, integral = 0;
  uint64_t seed = 3;
  for (int64_t k = 0; k < space->size; k++)
    x[k] = random_number(&seed);
  dc_blocks_apply(&mass, 1, x, y);
  dc_blocks_apply(&inverse, 1, y, z);
  for (int64_t k = 0; k < space->size; k++)
    CHECK_NEAR(z[k], x[k], 1e-12);
  for (const dc_entry *e = exact.entries; e < exact.entries + exact.count; e++)
    square += x[e->row] * e->value * x[e->column];
  dc_rule rule = dc_gauss_rule(20);
  for (int k = 0; k < 3 * 400 * space->domain->count; k++) {
    double value[2], xi = rule.x[k % 20], eta = rule.x[k / 20 % 20];
    dc_space_evaluate(space, x, k / 400, xi, eta, value);
    integral += rule.w[k % 20] * rule.w[k / 20 % 20] *
                dc_cell_frame(space->domain, k / 400, xi, eta).jacobian *
                (value[0] * value[0] + value[1] * value[1]);
  }
  CHECK_NEAR(square / integral, 1, 1e-11);
}

static int64_t largest_fan(const dc_domain *domain) {
  int64_t largest = 0;
  for (int32_t first = 0; first < 3 * domain->count; first++) {
    int64_t count = dc_cell_across(domain, first, 0) < 0;
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
      count++;
    largest = count > largest ? count : largest;
  }
  return largest;
}

static void six_spaces(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 4, .ny = 2, .order = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 7});
  const int64_t triangles = 16, vertices = 15, walls = 12, edges = (3 * triangles + walls) / 2;
  for (int64_t P = 0; P <= 3; P++) {
    dualcell_simulation *s =
        create((recipe){.yaml = TEXT("{physics: acoustic, degree: %d}", (int)P), .mesh = &mesh});
    const int64_t sizes[2][2] = {
        {triangles * (3 * P * P + 3 * P + 1), 3 * triangles * (P + 1) * (2 * P + 1)},
        {3 * triangles * P * P + 2 * edges * P + vertices,
         3 * triangles * (P + 1) * (2 * P + 1) + walls * (P + 1)}};
    for (int k = 0; k < 6; k++) {
      dc_conformity conformity = (dc_conformity)(k % 3);
      dc_grid side = k < 3 ? DC_PRIMAL : DC_DUAL;
      dc_space space;
      dc_error error;
      set_context("space %d, degree %d", k, (int)P);
      CHECK(dc_space_build(&s->problem.mesh.domain, &s->problem.basis, conformity, side, &test_pool,
                           &space, &error));
      CHECK(space.size == sizes[side][conformity != DC_GRAD]);
      CHECK_NEAR(largest_jump(&space, side == DC_PRIMAL), 0, 1e-12);
      CHECK(largest_jump(&space, side == DC_DUAL) > 0.1);
      check_mass(&space, conformity == DC_GRAD ? 1
                         : side == DC_PRIMAL   ? 3
                                               : largest_fan(&s->problem.mesh.domain));
    }
    dualcell_free(s);
  }
}

TEST_MAIN(TEST(tables_of_degree_one), TEST(rules_are_exact), LONG_TEST(two_materials),
          LONG_TEST(two_materials_eigenvalues), LONG_TEST(energy_is_conserved), TEST(time_reverses),
          TEST(automatic_step_is_stable), TEST(six_spaces))
