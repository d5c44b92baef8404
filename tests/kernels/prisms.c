// The sweep on prisms against the reference, against itself in another order of work, and from
// noise.
#include "support/harness.h"

#include "engine/view.h"
#include "switches.h"

#include <stdlib.h>

// It takes several levels on the cases' meshes.
#define LONG_STEP(degree)                                                                          \
  TEXT("time={scheme: auto, step: %g}", 0.25 / ((degree) + 1) / ((degree) + 1))

static void compare_with_reference(bool acoustic) {
  for (int k = 0; k < 2 * SOLID_CASES; k++) {
    int degree = k % 2 ? 2 : 1, z_degree = k % 3 ? 2 : 1;
    recipe r = {.yaml = solid_case(k / 2, acoustic, degree, z_degree),
                .sets = {k % 2 ? LONG_STEP(degree) : NULL}};
    check_against_reference(r, k % 2 ? 1 : 3, TEXT("case %d, degree %d", k / 2, degree));
  }
}

static void maxwell(void) {
  compare_with_reference(false);
}
static void acoustic(void) {
  compare_with_reference(true);
}

static void high_degrees(void) {
  for (int degree = 3; degree <= DC_MAX_PRISM_DEGREE; degree++) {
    int z_degree = degree < 5 ? degree : 9 - degree;
    recipe r = {.yaml = solid_case(degree < 5 ? 1 : 2, degree == 6, degree, z_degree),
                .sets = {"mesh.size=2", "mesh.z_size=1"}};
    check_against_reference(r, 1, TEXT("degree %d", degree));
  }
}

static void same_bits_on_any_threads_and_kernel(void) {
  for (int k = 0; k < 2 * SOLID_CASES; k++) {
    set_context("case %d", k);
    int degree = 3 + k % 2;
    recipe r = {.yaml = solid_case(k / 2, k % 2, degree, 2),
                .sets = {"mesh.size=0.25", k % 3 ? LONG_STEP(degree) : "precision=single"},
                .options = {.threads = 1, .depth = 1}};
    outcome expected = simulate(r, 3);
    r.options = (dualcell_options){.threads = 3, .depth = 4};
    CHECK(difference(simulate(r, 3), expected) == 0);
    setenv(DC_TEST_GENERAL, "1", true);
    CHECK(difference(simulate(r, 3), expected) == 0);
    unsetenv(DC_TEST_GENERAL);
  }
}

static void same_bits_however_it_pauses(void) {
  for (int k = 0; k < 2 * SOLID_CASES; k++) {
    set_context("case %d", k);
    recipe r = {.yaml = solid_case(k / 2, k % 2, 2, 2),
                .sets = {"probes=", "fluxes=", k % 3 ? NULL : LONG_STEP(2)}};
    dualcell_simulation *s = create(r);
    for (int stretch = 1; stretch <= 3; stretch++)
      CHECK_OK(dualcell_step(s, stretch, &last_error));
    CHECK(difference(outcome_of(s), simulate(r, 6)) == 0);
    dualcell_free(s);
  }
}

// Noise in e reaches every mode but the static ones of h.
static const char noise[] = "sin(1e4*sin(1e3*x + 777*y + 555*z))";

static double energy_of(dualcell_simulation *s) {
  dc_view view = dc_present(&s->engine);
  dc_energy energy;
  dc_error error;
  CHECK(s->problem.discretisation->fields.energy(&s->problem, &view, &energy, &error));
  return energy.scalar;
}

// The energy of h, at most over the second half of the steps, against the same over their first.
static double growth_from_noise(recipe r, bool acoustic, int steps) {
  enum { LOOKS = 20 };
  r.sets[0] = TEXT(acoustic ? "initial={vx: '%s', vz: '%s'}" : "initial={Ex: '%s', Ez: '%s'}",
                   noise, noise);
  dualcell_simulation *s = create(r);
  double most[2] = {0, 0};
  for (int look = 0; look < LOOKS; look++) {
    CHECK_OK(dualcell_step(s, steps / LOOKS, &last_error));
    most[2 * look / LOOKS] = fmax(most[2 * look / LOOKS], energy_of(s));
  }
  dualcell_free(s);
  return most[1] / most[0];
}

// A lone column between free walls is the worst that a mesh can hold.
static void lone_steps_are_stable(void) {
  uint64_t seed = 1;
  for (int k = 0; k < 64; k++) {
    int degree = 1 + k % 8, z_degree = 1 + (k / 8 + k) % 8;
    bool acoustic = k % 5 == 0;
    const double nodes[] = {
        0, 0, 1, 0, 0.5 + 0.6 * random_number(&seed), 0.5 + 0.45 * random_number(&seed)};
    dualcell_mesh mesh = {
        .node_count = 3, .nodes = nodes, .triangle_count = 1, .triangles = (int32_t[]){0, 1, 2}};
    double height = exp(2 * random_number(&seed) - 1);
    set_context("degrees %d and %d, corner (%g, %g), height %g", degree, z_degree, nodes[4],
                nodes[5], height);
    recipe r = {.yaml =
                    TEXT("{physics: %s, degree: %d, boundaries: {default: %s}, mesh: {z: [0, %g],"
                         " z_size: 9, z_degree: %d}}",
                         acoustic ? "acoustic" : "maxwell", degree, acoustic ? "soft" : "pmc",
                         height, z_degree),
                .mesh = &mesh};
    CHECK_NEAR(growth_from_noise(r, acoustic, 200), 1, 4);
  }
}

// It runs into the PML on two sides, and its substrate on four.
static const char *strip_on_a_substrate(double half_width) {
  return TEXT("geometry: {box: [[0, -0.5, -0.3], [0.4, 0.6, 0.5]], shapes: ["
              " {group: oxide, z: [-9, 0]},"
              " {group: core, rectangle: [[-9, %g], [9, %g]], z: [0, 0.22]}]}",
              -half_width, half_width);
}

static const char rough_mesh[] =
    "frequencies: [0.65], accuracy: 0.03, mesh: {size: 0.5, z_size: 0.4, z_degree: 2}";

// DUALCELL_FUZZ lengthens the runs.
static void check_noise_in_the_pml(int degree, bool acoustic, const char *precision) {
  uint64_t seed = 10 * (uint64_t)degree + (uint64_t)precision[0];
  double width = 0.25 + 0.05 * random_number(&seed);
  set_context("degree %d in %s precision, half width %g", degree, precision, width);
  recipe r = {
      .yaml = TEXT("{physics: %s, degree: %d, precision: %s, %s, %s, boundaries: {default: pml},"
                   " materials: {oxide: {%s: 2.1}, core: {%s: 12.1}}, time: {scheme: auto}}",
                   acoustic ? "acoustic" : "maxwell", degree, precision, rough_mesh,
                   strip_on_a_substrate(width), acoustic ? "density" : "epsilon",
                   acoustic ? "compressibility" : "epsilon")};
  CHECK_NEAR(growth_from_noise(r, acoustic, 1000 * fuzz_factor()), 0, 1);
}

static void noise_in_the_pml(void) {
  for (int k = 0; k < 4; k++)
    check_noise_in_the_pml(2 + k / 2, false, k % 2 ? "single" : "double");
  check_noise_in_the_pml(2, true, "single");
}

static void noise_in_the_pml_at_degree_four(void) {
  check_noise_in_the_pml(4, false, "double");
  check_noise_in_the_pml(4, false, "single");
}

static const char *post(double low, double high) {
  return TEXT("geometry: {box: [[-0.4, -0.5, -0.3], [0.4, 0.6, 0.5]], shapes: ["
              " {group: core, rectangle: [[-0.15, -0.2], [0.2, 0.26]], z: [%g, %g]}]}",
              low, high);
}

static void check_noise_in(const char *text, bool acoustic, int steps) {
  set_context("%s", text);
  recipe r = {.yaml = TEXT("{physics: %s, degree: 2, precision: single, %s, %s,"
                           " time: {scheme: auto, step: 0.02}}",
                           acoustic ? "acoustic" : "maxwell", rough_mesh, text)};
  CHECK_NEAR(growth_from_noise(r, acoustic, steps * fuzz_factor()), 0, 1);
}

// A plain PML feeds a mode of each: one trapped at a block in a duct, one of a strip between
// plates, and a backward wave along a rod in a pipe.
static void noise_between_walls(void) {
  check_noise_in(TEXT("%s, materials: {core: {compressibility: 4}},"
                      " boundaries: {left: pml, right: pml}",
                      post(-0.2, 0.4)),
                 true, 15000);
  check_noise_in(TEXT("%s, materials: {oxide: {epsilon: 2.1}, core: {epsilon: 12.1}},"
                      " boundaries: {default: pml, floor: pec, ceiling: pec}",
                      strip_on_a_substrate(0.26)),
                 false, 10000);
  check_noise_in(TEXT("%s, materials: {core: {epsilon: 12.1}},"
                      " boundaries: {floor: pml, ceiling: pml}",
                      post(-9, 9)),
                 false, 8000);
}

// A plain PML feeds the plasmons of a metal strip, within the band and far below it.
static void noise_along_a_metal(void) {
  check_noise_in("geometry: {box: [[0, -0.5, -0.3], [0.4, 0.6, 0.5]], shapes: ["
                 " {group: core, rectangle: [[-9, -0.2], [9, 0.3]], z: [0, 0.22]}]},"
                 " materials: {core: {epsilon: {base: 2, drude: [{strength: 1, frequency: 2,"
                 " damping: 0.02}]}}}, boundaries: {left: pml, right: pml}",
                 false, 15000);
}

TEST_MAIN(TEST(maxwell), TEST(acoustic), LONG_TEST(high_degrees),
          LONG_TEST(same_bits_on_any_threads_and_kernel), TEST(same_bits_however_it_pauses),
          LONG_TEST(lone_steps_are_stable), LONG_TEST(noise_in_the_pml),
          LONG_TEST(noise_in_the_pml_at_degree_four), LONG_TEST(noise_between_walls),
          LONG_TEST(noise_along_a_metal))
