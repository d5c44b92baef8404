// Bodies of revolution on every back end, through pauses and restarts, and from noise.
#include "axis.h"
#include "support/harness.h"
#include "surface.h"

static void agree_with_the_reference(void) {
  static const int degrees[] = {3, 4, 2, 2, 1, 2, 2, 1};
  for (int k = 0; k < REVOLVED_CASES; k++) {
    recipe r = revolved_recipe(k, degrees[k], k % 3);
    dualcell_simulation *s = create(r);
    r.dt_max = s->timing.dt_max;
    dualcell_free(s);
    check_against_reference(r, 3, TEXT("case %d", k));
  }
}

static void same_bits_on_any_threads_and_pauses(void) {
  for (int k = 0; k < REVOLVED_CASES; k++) {
    set_context("case %d", k);
    recipe r = revolved_recipe(k, 2, k % 3 != 1);
    r.options = (dualcell_options){.threads = 1, .depth = 1};
    outcome expected = simulate(r, 13);
    r.options = (dualcell_options){.threads = 3, .depth = 5};
    dualcell_simulation *s = create(r);
    static const int stretches[] = {1, 0, 2, 10};
    for (int m = 0; m < 4; m++)
      CHECK_OK(dualcell_step(s, stretches[m], &last_error));
    CHECK(difference(outcome_of(s), expected) == 0);
    dualcell_free(s);
  }
}

static void restarts_keep_the_bits(void) {
  for (int k = 0; k < REVOLVED_CASES; k++) {
    set_context("case %d", k);
    recipe r = revolved_recipe(k, 2, true);
    r.sets[2] = "time={scheme: auto, step: 0.0078125, end: 0.0625}";
    r.sets[3] = "output.checkpoint=0.0625";
    dualcell_simulation *s = create(r);
    CHECK_OK(dualcell_run(s, TEXT("run%d", k), DUALCELL_START, &last_error));
    dualcell_free(s);
    r.sets[4] = "time.end=0.125";
    dualcell_simulation *whole = solve(r);
    s = create(r);
    CHECK_OK(dualcell_run(s, TEXT("run%d", k), DUALCELL_RESTART, &last_error));
    CHECK(s->findings.first_step > 0 && difference(outcome_of(s), outcome_of(whole)) == 0);
    dualcell_free(s);
    dualcell_free(whole);
  }
}

static void sheet_and_conductor_meet_the_axis(void) {
  dualcell_simulation *s = create(revolved_recipe(REVOLVED_CASES - 1, 2, true));
  const dc_domain *domain = &s->problem.mesh.domain;
  int counts[DC_CHANNELS + 1] = {0}, stretched = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_wall *surface = dc_surface_of(domain, &domain->triangles[side / 3], side % 3);
    if (!surface) continue;
    counts[surface->channel_count] += dc_corners_on_axis(domain, side / 3);
    stretched += dc_outer_mean_sigma(domain, side / 3) > 0;
  }
  CHECK(counts[1] > 0 && counts[DC_CHANNELS] > 0 && stretched > 0);
  dualcell_free(s);
}

static const char *const bodies[] = {"acoustic\nrevolve: {m: 0}", "maxwell-hz\nrevolve: {m: 0}",
                                     "acoustic\nrevolve: {m: 1}", "maxwell-ez\nrevolve: {m: 0}",
                                     "acoustic\nrevolve: {m: 12}"};
enum { BODIES = sizeof bodies / sizeof *bodies };

// `medium` is both weights of the eastern half.
static recipe noise(int k, const char *medium, const char *more) {
  static dualcell_mesh mesh;
  const dc_physics *p = &dc_all_physics[k % 2 == 0 ? DC_ACOUSTIC
                                        : k == 1   ? DC_MAXWELL_HZ
                                                   : DC_MAXWELL_EZ];
  mesh = rich_mesh(2, 3, (uint64_t)k);
  set_context("%s\n%s\n%s", bodies[k], medium, more);
  return (recipe){.mesh = &mesh,
                  .yaml = TEXT("physics: %s\ndegree: 4\nmaterials: {east: {%s: %s, %s: %s}}\n%s\n"
                               "initial: {%s: 'sin(1e4*x*y + 999*x)'}",
                               bodies[k], p->properties[0], medium, p->properties[1], medium, more,
                               p->components[0])};
}

// Gives the greatest energy at the ends of the stretches, over the least before it.
static double greatest_rise(recipe r, int stretches, int steps) {
  dualcell_simulation *s = create(r);
  double least, energy, rise = 0;
  CHECK(!r.sets[0] || s->engine.sweeper.placement.plan.op.deepest >= 2);
  CHECK_OK(dualcell_step(s, 10, &last_error));
  CHECK_OK(dualcell_energy(s, &least, &last_error));
  double floor = 1e-3 * least; // energy swings in and out of the PML
  for (int k = 0; k < stretches; k++) {
    CHECK_OK(dualcell_step(s, steps, &last_error));
    CHECK_OK(dualcell_energy(s, &energy, &last_error));
    CHECK(energy > 0);
    rise = fmax(rise, energy / least);
    least = fmax(floor, fmin(least, energy));
  }
  dualcell_free(s);
  return rise;
}

static void leapfrog_keeps_the_energy(void) {
  for (int k = 0; k < BODIES; k++) {
    CHECK_NEAR(greatest_rise(noise(k, "2", ""), 5, 100), 1, 1e-11);
    CHECK(greatest_rise(noise(k, "{lorentz: {strength: 2, frequency: 3, damping: 0.1}}", ""), 50,
                        7) < 1);
  }
}

static void axis_keeps_the_step_of_the_plane(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 4, .ny = 4, .width = 1, .height = 1, .jitter = 0.2});
  recipe r = {.yaml = "{physics: acoustic, degree: 4}", .mesh = &mesh};
  dualcell_simulation *plane = create(r);
  for (int k = 0; k < BODIES; k++) {
    set_context("%s", bodies[k]);
    r.yaml = TEXT("physics: %s\ndegree: 4", bodies[k]);
    dualcell_simulation *s = create(r);
    CHECK(s->timing.dt_max > 0.95 * plane->timing.dt_max);
    dualcell_free(s);
  }
  dualcell_free(plane);
}

// Such a medium takes another share of the kick at each node.
static void graded_plasma_on_the_axis_keeps_the_energy(void) {
  recipe r = noise(3, "{base: '1 + 3*x*y + y', drude: {strength: 1, frequency: 20}}", "");
  CHECK_NEAR(greatest_rise(r, 5, 200), 1, 1e-6);
}

// For rough data, the energy that a levelled run reports is right only to a factor of about 2.
static void noise_stays_bounded_with_levels_and_pml(void) {
  static const char *const layers[] = {"pml: {thickness: 0.6, layers: 2}", "frequencies: [1, 2]"};
  for (int k = 1; k < 3; k++) {
    recipe r = noise(k, "2", TEXT("boundaries: {top: pml, right: pml}\n%s", layers[k - 1]));
    r.sets[0] = GRADED_STEP(4, 3);
    r.sets[1] = k == 1 ? "precision=single" : NULL;
    CHECK(greatest_rise(r, 10, 10000) < 2);
  }
}

TEST_MAIN(TEST(agree_with_the_reference), TEST(same_bits_on_any_threads_and_pauses),
          TEST(restarts_keep_the_bits), TEST(sheet_and_conductor_meet_the_axis),
          TEST(leapfrog_keeps_the_energy), TEST(axis_keeps_the_step_of_the_plane),
          TEST(graded_plasma_on_the_axis_keeps_the_energy),
          LONG_TEST(noise_stays_bounded_with_levels_and_pml))
