// Media, walls and Bloch phases on every back end, and from rough data.
#include "support/harness.h"

static void compare_with_reference(bool levelled) {
  static const int degrees[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 4, 3, 2, 1, 4};
  for (int k = levelled; k < 16; k++) {
    int degree = degrees[k], steps = degree <= 5 ? 6 : 2;
    dualcell_mesh mesh = rich_mesh(2, levelled && degree <= 5 ? 3 : 2, (uint64_t)k);
    recipe r = {.yaml = rich_case(k % RICH_CASES, (dc_physics_kind)(k % 3), degree, "double"),
                .mesh = &mesh,
                .dt_max = 0.02 / ((degree + 1) * (degree + 1)),
                .sets = {levelled ? GRADED_STEP(degree, 2) : NULL}};
    if (levelled && degree > 9) continue; // the reference would take a minute
    check_against_reference(r, steps, TEXT("case %d", k));
  }
}

static void plain_steps(void) {
  compare_with_reference(false);
}
static void levelled_steps(void) {
  compare_with_reference(true);
}

// A CPU has a form of its own for most of these, which only whole steps with no sources or monitors
// take. A pause takes the general one.
static void even_media(void) {
  static const char *const weights[] = {
      "{conductivity: 2}", "{drude: {strength: 2, frequency: 3, damping: 1}}",
      "{conductivity: 1, lorentz: {strength: 2, frequency: 5, damping: 1}}",
      "{lorentz: [{strength: 2, frequency: 5}, {strength: 1, frequency: 9, damping: 2}]}",
      "{lorentz: {strength: 2, frequency: 5}, debye: {strength: 1, time: 0.01}}"};
  static const int degrees[] = {1, 4, 3, 2, 8};
  dualcell_mesh mesh = make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1});
  for (int k = 0; k < 10; k++) {
    int degree = degrees[(k / 2 + k % 2) % 5];
    recipe r = {
        .yaml = TEXT(
            "{physics: maxwell-hz, degree: %d, materials: {default: {epsilon: %s}}, initial: {Hz: "
            "'sin(3*x + y)', Ex: 'cos(2*x*y)', Ey: 1 + x}, time: {scheme: %s, step: 0.001}}",
            degree, weights[k / 2], k % 2 ? "auto" : "plain"),
        .mesh = &mesh};
    check_against_reference(r, 4, TEXT("case %d", k));
    dualcell_simulation *s = create(r);
    for (int step = 0; step < 4; step++)
      CHECK_OK(dualcell_step(s, 1, &last_error));
    CHECK(difference(outcome_of(s), simulate(r, 4)) == 0);
    dualcell_free(s);
  }
}

// A port's mode, and a plane wave, on a metal's rod.
static void launched_waves(void) {
  static const char *const waves[2][2] = {
      {"boundaries={left: pml, right: matched}",
       "ports={a: {line: [[-1, -1.5], [-1, 1.5]], into: +x}}"},
      {"boundaries={default: pml}", "scattering={direction: 30}"}};
  for (int k = 0; k < 2; k++) {
    recipe r = {.yaml = "{physics: maxwell-hz, degree: 2, frequencies: [0.1, 0.3], accuracy: 0.1,"
                        " mesh: {size: 0.7}, pml: {layers: 1, backing: false},"
                        " materials: {a: {epsilon: {drude: {strength: 1, frequency: 0.2}}}},"
                        " geometry: {box: [[-1.5, -1.5], [1.5, 1.5]],"
                        " shapes: [{group: a, rectangle: [[-0.3, -0.3], [0.3, 0.3]]}]}}",
                .sets = {waves[k][0], waves[k][1]},
                .levelled = true,
                .backend = &dc_reference_backend};
    outcome expected = simulate(r, 20);
    for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
      set_context("%s, wave %d", (*backend)->name, k);
      r.backend = *backend;
      CHECK_NEAR(difference(simulate(r, 20), expected), 0, 1e-10);
    }
  }
}

static void same_bits_on_any_threads_and_pauses(void) {
  dualcell_mesh mesh = rich_mesh(8, 5, 1);
  for (int k = 0; k < 2 * RICH_CASES; k++) {
    set_context("case %d", k);
    recipe r = {.yaml = rich_case(k / 2, DC_MAXWELL_HZ, 2, "double"),
                .mesh = &mesh,
                .sets = {k % 2 ? GRADED_STEP(2, 3) : NULL},
                .options = {.threads = 1, .depth = 1}};
    outcome expected = simulate(r, 23);
    r.options = (dualcell_options){.threads = 3, .depth = 5};
    dualcell_simulation *s = create(r);
    CHECK(k % 2 == 0 || s->engine.sweeper.placement.plan.op.deepest >= 3);
    static const int stretches[] = {1, 0, 2, 20};
    for (int m = 0; m < 4; m++)
      CHECK_OK(dualcell_step(s, stretches[m], &last_error));
    CHECK(difference(outcome_of(s), expected) == 0);
    dualcell_free(s);
  }
}

static void restarts_keep_the_bits(void) {
  dualcell_mesh mesh = rich_mesh(4, 3, 2);
  for (int k = 0; k < 2 * RICH_CASES; k++) {
    set_context("case %d", k);
    recipe r = {.yaml =
                    rich_case(k / 2, (dc_physics_kind)(k % 3), 2, k % 4 == 3 ? "single" : "double"),
                .mesh = &mesh,
                .sets = {k % 2 ? "time={scheme: auto, step: 0.0078125}" : "time.step=0.0009765625",
                         "time.end=0.125", "output.checkpoint=0.125"}};
    const char *folder = TEXT("run%d", k);
    dualcell_simulation *s = create(r);
    CHECK_OK(dualcell_run(s, folder, DUALCELL_START, &last_error));
    dualcell_free(s);
    r.sets[1] = "time.end=0.25";
    dualcell_simulation *whole = solve(r);
    s = create(r);
    CHECK_OK(dualcell_run(s, folder, DUALCELL_RESTART, &last_error));
    CHECK(s->findings.first_step > 0 && difference(outcome_of(s), outcome_of(whole)) == 0);
    dualcell_free(s);
    dualcell_free(whole);
    r.sets[3] = k / 2 == 2 ? "bloch=[2, 0.7]"
                : k / 2 == 0
                    ? TEXT("materials.west.%s.conductivity=1", dc_all_physics[k % 3].properties[0])
                    : "boundaries.bottom={impedance: 7}";
    s = create(r);
    CHECK(dualcell_run(s, folder, DUALCELL_RESTART, &last_error) == DUALCELL_BAD_INPUT);
    CHECK_TEXT(last_error.message, "from another case");
    dualcell_free(s);
  }
}

static void only_poles_have_state(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 8, .ny = 4, .width = 1, .height = 1});
  dualcell_simulation *s = create((recipe){
      .yaml = "{physics: maxwell-hz, degree: 2, materials: {west: {epsilon: {conductivity: 1}}, "
              "east: {epsilon: {drude: {strength: 1, frequency: 1}}}}}",
      .mesh = &mesh});
  CHECK(dc_plan_values(&s->engine.sweeper.placement.plan, DC_RESPONSE) ==
        32 * (size_t)dc_vector_size(3));
  dualcell_free(s);
}

static const char *const media[] = {
    "{conductivity: 0.003}",
    "{conductivity: 1e9}",
    "{drude: {strength: 1, frequency: 3}}",
    ("{base: 2, lorentz: [{strength: 3, frequency: 1e4}, "
     "{strength: 1, frequency: 2, damping: 1e-3}]}"),
    "{debye: [{strength: 2, time: 1e-7}, {strength: 1, time: 300}]}",
    "{base: '1 + 3*x*y', drude: {strength: 1, frequency: 40, damping: 1e-3}}"};
enum { MEDIA = sizeof media / sizeof *media };

static recipe rough_case(int field, int k, const char *walls) {
  static dualcell_mesh mesh;
  mesh = rich_mesh(4, 3, (uint64_t)k);
  set_context("%s on field %d, %s", media[k], field, walls);
  return (recipe){.mesh = &mesh,
                  .yaml = TEXT("physics: maxwell-hz\ndegree: 3\nmaterials: {east: {%s: "
                               "%s}}\nboundaries: %s\npml: {thickness: 0.6, layers: 2}\n"
                               "initial: {Hz: 'sin(1e4*x*y + 999*x)', Ex: 'cos(1e4*x + 777*y^2)'}",
                               field ? "epsilon" : "mu", media[k], walls)};
}

static void check_energy(recipe r, int stretches, double rise) {
  dualcell_simulation *s = create(r);
  double least, energy;
  CHECK_OK(dualcell_energy(s, &least, &last_error));
  for (int k = 0; k < stretches; k++) {
    CHECK_OK(dualcell_step(s, k < 10 ? 1 : 100000 / (stretches - 10), &last_error));
    CHECK_OK(dualcell_energy(s, &energy, &last_error));
    CHECK(energy > 0);
    CHECK_NEAR(fmax(energy / least, 1), 1, rise);
    least = k < 10 && s->engine.levelled ? fmax(least, energy) : fmin(least, energy);
  }
  dualcell_free(s);
}

static void energy_never_rises(void) {
  for (int k = 0; k < 2 * MEDIA; k++)
    check_energy(
        rough_case(k % 2, k / 2, k % 3 ? "{}" : "{left: periodic, right: periodic}\nbloch: [1, 0]"),
        60, 1e-10);
  static const char *const walls[] = {"{default: {impedance: 1e-6}}", "{default: matched}",
                                      "{top: {impedance: 1e3}}"};
  for (int k = 0; k < 3; k++)
    check_energy(rough_case(k % 2, 2, walls[k]), 60, 1e-10);
}

// For rough data, the energy that a levelled run reports is right only to a factor of about 2.
static void bounded_with_levels(void) {
  static const char *const walls[] = {"{}", "{bottom: {impedance: 1e-4}}",
                                      "{left: periodic, right: periodic}\nbloch: [3, 0]", "{}",
                                      "{left: matched}"};
  for (int k = 0; k < 2 * MEDIA; k++) {
    recipe r = rough_case(k % 2, k / 2, walls[k % 5]);
    r.sets[0] = GRADED_STEP(3, 3);
    r.sets[1] = k % 3 ? NULL : "precision=single";
    check_energy(r, 14, 1);
  }
}

static void bounded_in_the_layers(void) {
  for (int k = 0; k < 2 * MEDIA; k++) {
    recipe r =
        rough_case(k % 2, k / 2, k % 3 ? "{top: pml}" : "{top: pml, right: pml, left: matched}");
    r.sets[0] = k / 2 % 2 == k % 2 ? GRADED_STEP(3, 3) : NULL;
    check_energy(r, 14, 1);
  }
}

TEST_MAIN(TEST(plain_steps), TEST(levelled_steps), TEST(even_media), TEST(launched_waves),
          TEST(same_bits_on_any_threads_and_pauses), TEST(restarts_keep_the_bits),
          TEST(only_poles_have_state), LONG_TEST(energy_never_rises),
          LONG_TEST(bounded_with_levels), LONG_TEST(bounded_in_the_layers))
