// The hard cases of the eigenvalue solver. perf/studies.py tests its convergence.
#include "support/harness.h"

static double *eigenvalues(recipe r, int count, double near) {
  dualcell_simulation *s = create(r);
  double *values = NUMBERS(count);
  CHECK_OK(dualcell_eigs(s, count, near, values, NULL, NULL, &last_error));
  dualcell_free(s);
  return values;
}

static void zero_and_shifts_on_eigenvalues(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 4, .ny = 4, .width = M_PI, .height = M_PI, .jitter = 0.2, .seed = 3});
  recipe r = {.yaml = "{physics: maxwell-hz, degree: 6}", .mesh = &mesh};
  static const double exact[] = {0, 1, 1, 2, 4, 4, 5, 5, 8, 9, 9};
  double *lowest = eigenvalues(r, 11, 0);
  for (int k = 0; k < 11; k++)
    CHECK_NEAR(lowest[k], exact[k], 1e-8);
  const double shifts[] = {lowest[4], 4, 4.4};
  for (int s = 0; s < 3; s++) {
    double *near = eigenvalues(r, 4, shifts[s]);
    for (int k = 0; k < 4; k++)
      CHECK_NEAR(near[k], lowest[4 + k], 1e-11);
  }
  CHECK_NEAR(*eigenvalues(r, 1, -5), 0, 1e-12);
  CHECK_NEAR(*eigenvalues(r, 1, 1e-9), 0, 1e-12);
}

// Equal pieces that do not touch have every eigenvalue many times over, to the bit.
static void repeated_eigenvalues(void) {
  enum { PIECES = 9 };
  double nodes[3 * PIECES][2];
  int32_t triangles[3 * PIECES];
  for (int k = 0; k < 3 * PIECES; k++) {
    nodes[k][0] = 4 * floor(k / 3.0) + (k % 3 == 1);
    nodes[k][1] = k % 3 == 2;
    triangles[k] = k;
  }
  dualcell_mesh mesh = {.node_count = sizeof nodes / sizeof *nodes,
                        .nodes = nodes[0],
                        .triangle_count = PIECES,
                        .triangles = triangles};
  double *values = eigenvalues((recipe){.yaml = "{physics: acoustic, degree: 6}", .mesh = &mesh},
                               2 * PIECES + 1, 0);
  for (int k = 0; k <= 2 * PIECES; k++)
    CHECK_NEAR(values[k], M_PI * M_PI * floor((double)k / PIECES), 1e-6);
}

static void sparse_agrees_with_dense(void) {
  dualcell_mesh mesh = make_grid((grid){
      .nx = 4, .ny = 2, .order = 3, .width = 2e-6, .height = 1e-6, .jitter = 0.2, .seed = 3});
  recipe r = {.yaml = "{physics: maxwell-ez, degree: 2, materials: {east: {epsilon: 9}}, "
                      "boundaries: {top: pmc}}",
              .mesh = &mesh};
  double *all = eigenvalues(r, 304, 0), *some = eigenvalues(r, 7, all[100]);
  int first = 94;
  while (first < 100 && all[100] - all[first] > all[first + 7] - all[100])
    first++;
  for (int k = 0; k < 7; k++)
    CHECK_NEAR(some[k] / all[first + k], 1, 1e-11);
}

static void refusals(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 2, .ny = 1, .width = 1, .height = 1});
  for (int open = 0; open < 2; open++) {
    dualcell_simulation *s =
        create((recipe){.yaml = "{physics: acoustic, degree: 1, pml: {thickness: 1}}",
                        .sets = {open ? "boundaries.left=pml" : NULL},
                        .mesh = &mesh});
    CHECK(dualcell_eigs(s, open ? 1 : 29, 0, NULL, "out", NULL, &last_error) == DUALCELL_BAD_INPUT);
    CHECK_TEXT(last_error.message,
               open ? "eigs needs to know where to look" : "the number of scalar unknowns, 28");
    CHECK(shell("test -e out") == 1);
    dualcell_free(s);
  }
}

TEST_MAIN(TEST(zero_and_shifts_on_eigenvalues), TEST(repeated_eigenvalues),
          TEST(sparse_agrees_with_dense), TEST(refusals))
