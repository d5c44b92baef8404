// Rough data stays bounded on graded meshes with slivers and contrasts.
#include "support/harness.h"

static recipe rough_case(uint64_t seed, int degree, bool open) {
  static dualcell_mesh mesh;
  const dc_physics *p = &dc_all_physics[seed % 2];
  mesh = make_grid((grid){.nx = 4,
                          .ny = 4,
                          .order = seed % 3 ? 1 : 2,
                          .width = 1,
                          .height = 1,
                          .jitter = 0.2,
                          .grading = 1.8 + 0.3 * (double)(seed % 5),
                          .seed = seed});
  set_context("seed %d", (int)seed);
  return (recipe){
      .mesh = &mesh,
      .yaml = TEXT("physics: %s\ndegree: %d\nprecision: %s\nmaterials: {east: {epsilon: %d}}\n"
                   "initial: {%s: 'sin(1e4*x*y + 999*x)', %s: 'cos(1e4*x + 777*y^2)'}",
                   dc_physics_names[seed % 2], degree, seed / 2 % 2 ? "single" : "double",
                   seed % 3 ? 30 : 4, p->components[0], p->components[1]),
      .sets = {GRADED_STEP(degree, 3), open ? "boundaries={top: pml, left: pml}" : NULL,
               open ? "pml={thickness: 0.6, layers: 2}" : NULL}};
}

static void check_bounded(recipe r, int steps) {
  dualcell_simulation *s = create(r);
  CHECK(s->engine.sweeper.placement.plan.op.deepest >= 3);
  double energy[3];
  for (int part = 0; part < 3; part++) {
    CHECK_OK(dualcell_step(s, part ? steps / 2 : 0, &last_error));
    CHECK_OK(dualcell_energy(s, &energy[part], &last_error));
  }
  CHECK(energy[1] < 1.5 * energy[0] && energy[2] < 1.2 * energy[1]);
  dualcell_free(s);
}

static void between_walls(void) {
  for (uint64_t seed = 0; seed < 8; seed++)
    check_bounded(rough_case(seed, 1 + (int)(seed % 4), false), 20000 * fuzz_factor());
}

static void with_layers(void) {
  for (uint64_t seed = 8; seed < 12; seed++)
    check_bounded(rough_case(seed, 3 + (int)(seed % 2), true), 20000 * fuzz_factor());
}

// The dense half traps modes beside the layers.
static void with_layers_at_degree_one(void) {
  check_bounded(rough_case(8, 1, true), 100000);
}

TEST_MAIN(LONG_TEST(between_walls), LONG_TEST(with_layers), LONG_TEST(with_layers_at_degree_one))
