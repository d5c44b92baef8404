// Every fast back end against the reference, and against itself in another order of work.
#include "support/harness.h"

#include "cpu/team_size.h"
#include "switches.h"

static dualcell_mesh small_mesh(uint64_t seed) {
  return make_grid(
      (grid){.nx = 2, .ny = 2, .order = 3, .width = 1, .height = 1, .jitter = 0.2, .seed = seed});
}

static void compare_with_reference(dc_physics_kind physics) {
  for (int degree = 0; degree <= DC_MAX_DEGREE; degree++) {
    dualcell_mesh mesh = small_mesh((uint64_t)degree);
    int steps = degree <= 8 ? 20 : 4; // enough for a graph, where that is quick
    recipe r = {.yaml = busy_case(physics, degree, "double"),
                .dt_max = 0.04 / ((degree + 1) * (degree + 1)),
                .mesh = &mesh};
    check_against_reference(r, steps, TEXT("degree %d", degree));
  }
}

static void maxwell_hz(void) {
  compare_with_reference(DC_MAXWELL_HZ);
}
static void maxwell_ez(void) {
  compare_with_reference(DC_MAXWELL_EZ);
}
static void acoustic(void) {
  compare_with_reference(DC_ACOUSTIC);
}

static void many_batches(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 10, .ny = 7, .order = 2, .width = 1, .height = 1, .jitter = 0.25, .seed = 5});
  recipe r = {.yaml = busy_case(DC_MAXWELL_HZ, 2, "double"),
              .mesh = &mesh,
              .backend = &dc_reference_backend};
  outcome expected = simulate(r, 70);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
    r.backend = *backend;
    CHECK_NEAR(difference(simulate(r, 70), expected), 0, 1e-12);
  }
}

static void same_bits_on_any_threads_and_depth(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 30, .ny = 23, .order = 2, .width = 1, .height = 1, .jitter = 0.25, .seed = 2});
  for (int single = 0; single < 2; single++) {
    recipe r = {.yaml = busy_case(DC_ACOUSTIC, 3, single ? "single" : "double"),
                .mesh = &mesh,
                .options = {.threads = 1, .depth = 1}};
    outcome expected = simulate(r, 43);
    static const int settings[][2] = {{1, 4}, {2, 1}, {2, 0}, {3, 5}, {7, 16}};
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++) {
      r.options = (dualcell_options){.threads = settings[k][0], .depth = settings[k][1]};
      CHECK(difference(simulate(r, 43), expected) == 0);
    }
  }
}

static void same_bits_however_it_pauses(void) {
  dualcell_mesh mesh = small_mesh(3);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
    recipe r = {.yaml = busy_case(DC_MAXWELL_EZ, 2, "double"), .mesh = &mesh, .backend = *backend};
    dualcell_simulation *s = create(r);
    static const int stretches[] = {1, 0, 2, 19, 18};
    for (int k = 0; k < 5; k++)
      CHECK_OK(dualcell_step(s, stretches[k], &last_error));
    CHECK(difference(outcome_of(s), simulate(r, 40)) == 0);
    dualcell_free(s);
  }
}

static void same_step_everywhere(void) {
  for (uint64_t seed = 0; seed < 4; seed++) {
    dualcell_mesh mesh =
        make_grid((grid){.nx = 4, .ny = 3, .width = 1, .height = 1, .jitter = 0.3, .seed = seed});
    recipe r = {.yaml = "{physics: acoustic, degree: 3, time: {end: 1}, output: {every: 0.25}}",
                .mesh = &mesh,
                .backend = &dc_reference_backend};
    dualcell_simulation *reference = create(r);
    CHECK(reference->timing.steps % 4 == 0 && reference->timing.dt < reference->timing.dt_max &&
          reference->timing.dt > 0.95 * reference->timing.dt_max);
    for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
      r.backend = *backend;
      r.sets[0] = seed % 2 ? "precision=single" : NULL;
      dualcell_simulation *s = create(r);
      CHECK(s->timing.dt == reference->timing.dt && s->timing.dt_max == reference->timing.dt_max);
      dualcell_free(s);
    }
    dualcell_free(reference);
  }
}

// With and without levels, and with every medium.
static void general_kernel_has_the_same_bits(void) {
  for (int degree = 0; degree <= 8; degree++) {
    dualcell_mesh mesh = degree % 2 ? rich_mesh(4, 2, 1) : small_mesh(1);
    const char *precision = degree % 3 ? "double" : "single";
    recipe r = {.yaml = degree % 2 ? rich_case(degree / 2, DC_MAXWELL_HZ, degree, precision)
                                   : busy_case(DC_MAXWELL_EZ, degree, precision),
                .dt_max = 0.004 / ((degree + 1) * (degree + 1)),
                .mesh = &mesh};
    for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++)
      for (int levelled = 0; levelled <= (degree > 0); levelled++) {
        set_context("%s, degree %d, levelled %d", (*backend)->name, degree, levelled);
        r.backend = *backend;
        r.sets[0] = levelled ? GRADED_STEP(degree, 2.0) : NULL;
        outcome tuned = simulate(r, 2);
        setenv(DC_TEST_GENERAL, "1", true);
        CHECK((*backend)->is_untuned(degree, false));
        CHECK_NEAR(difference(simulate(r, 2), tuned), 0, 0);
        unsetenv(DC_TEST_GENERAL);
      }
  }
}

static void threads_give_way_and_come_back(void) {
  dc_team_size team = dc_whole_team(6);
  dc_resize_team(&team, 1, 0.1);
  CHECK(team.size == 6);
  static const int crowded[] = {3, 2, 1, 1}, calm[] = {2, 3, 6, 6};
  for (int k = 0; k < 4; k++) {
    dc_resize_team(&team, 0.1, 0.05);
    CHECK(team.size == crowded[k]);
  }
  dc_resize_team(&team, 1, 0);
  CHECK(team.size == 1);
  for (int k = 0; k < 4; k++) {
    dc_resize_team(&team, 2, 0);
    CHECK(team.size == calm[k]);
  }
}

TEST_MAIN(TEST(maxwell_hz), LONG_TEST(maxwell_ez), TEST(acoustic), TEST(many_batches),
          TEST(same_bits_on_any_threads_and_depth), TEST(same_bits_however_it_pauses),
          TEST(same_step_everywhere), TEST(general_kernel_has_the_same_bits),
          TEST(threads_give_way_and_come_back))
