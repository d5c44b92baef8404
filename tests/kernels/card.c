// Paths that a large card with a whole toolkit would never take by itself. With DUALCELL_TEST_GPU
// these run on the GPU, and otherwise on the stand-in.
#include "stand_in/control.h"
#include "support/harness.h"
#include "switches.h"

static const dc_backend_type *card(void) {
  return getenv("DUALCELL_TEST_GPU") ? *fast_backends() : stand_in_backend();
}

static bool is_emulated(void) {
  return card() == stand_in_backend();
}

static void check_against_cpu(recipe r, int steps, double tolerance) {
  r.options.backend = "cpu";
  outcome expected = simulate(r, steps);
  r.backend = card();
  CHECK_NEAR(difference(simulate(r, steps), expected), 0, tolerance);
}

// No level shares a launch, so each extra sweep is a kernel of its own. An H100 holds about 6,000
// triangles at once, and the stand-in runs its blocks in a changing order.
static void extra_sweeps_in_several_waves(void) {
  int nx = is_emulated() ? 8 : 200, ny = is_emulated() ? 6 : 125;
  dualcell_mesh mesh = make_grid(
      (grid){.nx = nx, .ny = ny, .order = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  setenv(DC_TEST_GRID, "0", true);
  for (int single = 0; single < 2; single++) {
    recipe r = {.yaml = busy_case(DC_MAXWELL_HZ, 4, single ? "single" : "double"),
                .sets = {TEXT("time={scheme: auto, step: %g, check: false}", 0.12 / nx),
                         "pml.backing=false"},
                .dt_max = 1e-3 / nx,
                .mesh = &mesh,
                .options = {.backend = "cpu"}};
    dualcell_simulation *s = create(r);
    const dc_plan *plan = &s->engine.sweeper.placement.plan;
    CHECK(plan->op.deepest >= 2 && plan->reach[2].batch_count * plan->op.lanes > nx * ny);
    dualcell_free(s);
    check_against_cpu(r, 3, single ? 2e-5 : 1e-12);
  }
  unsetenv(DC_TEST_GRID);
}

// The search for the stable step uses all of the algebra.
static void runs_without_cublas(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 10, .ny = 6, .width = 1, .height = 1, .jitter = 0.2, .seed = 2});
  long handles = stand_in()->blas_handles;
  setenv(DC_TEST_NO_CUBLAS, "1", true);
  for (int single = 0; single < 2; single++) {
    recipe r = {.yaml = "{physics: acoustic, degree: 2, initial: {p: 'sin(3*x + y)'}}",
                .sets = {single ? "precision=single" : NULL},
                .mesh = &mesh,
                .options = {.backend = "cpu"}};
    dualcell_simulation *on_cpu = create(r);
    r.backend = card();
    dualcell_simulation *on_card = create(r);
    CHECK(on_card->timing.dt_max == on_cpu->timing.dt_max);
    CHECK_NEAR(on_card->engine.norm / on_cpu->engine.norm, 1, single ? 1e-6 : 1e-13);
    dualcell_free(on_cpu);
    dualcell_free(on_card);
  }
  CHECK(stand_in()->blas_handles == handles);
  unsetenv(DC_TEST_NO_CUBLAS);
}

// This is what lets compute-sanitizer's memcheck, or ASan on the stand-in, see an overrun from one
// array into the next. It covers each medium, both schemes, and the tuned and the general kernel.
static void arrays_apart(void) {
  dualcell_mesh mesh = rich_mesh(4, 2, 1);
  setenv(DC_TEST_APART, "1", true);
  for (int k = 0; k < 4 * RICH_CASES; k++) {
    bool levelled = k % 2, general = k / 2 % 2;
    set_context("case %d, levelled %d, general %d", k / 4, levelled, general);
    setenv(DC_TEST_GENERAL, general ? "1" : "0", true);
    recipe r = {.yaml = rich_case(k / 4, DC_MAXWELL_EZ, 4, "double"),
                .sets = {levelled ? GRADED_STEP(4, 2.0) : NULL},
                .dt_max = 1e-4,
                .mesh = &mesh};
    check_against_cpu(r, 2, 1e-12);
    if (k > 0 || !is_emulated()) continue;
    r.backend = card();
    dualcell_simulation *s = create(r);
    CHECK(stand_in()->allocations > 40);
    dualcell_free(s);
  }
  unsetenv(DC_TEST_GENERAL);
  unsetenv(DC_TEST_APART);
}

TEST_MAIN(TEST(extra_sweeps_in_several_waves), TEST(runs_without_cublas), TEST(arrays_apart))
