// Local time steps: the same on every back end and in any order of work, and of fourth order.
#include "discrete/plane/lone_step.h"
#include "support/harness.h"

static int deepest_of(recipe r) {
  dualcell_simulation *s = create(r);
  int deepest = s->engine.sweeper.placement.plan.op.deepest;
  dualcell_free(s);
  return deepest;
}

static void back_ends_match_the_reference(void) {
  static const int degrees[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 13};
  for (size_t k = 0; k < sizeof degrees / sizeof *degrees; k++) {
    int degree = degrees[k], steps = degree <= 4 ? 6 : 2;
    dualcell_mesh mesh = graded_mesh(2, 2, k);
    recipe r = {.yaml = busy_case((dc_physics_kind)(k % 3), degree, "double"),
                .sets = {GRADED_STEP(degree, degree < 7 ? 2.0 : 1.6), "pml.backing=false"},
                .dt_max = 1e-3,
                .mesh = &mesh};
    CHECK(deepest_of(r) >= 3);
    check_against_reference(r, steps, TEXT("degree %d", degree));
  }
}

static void same_bits_on_any_threads_and_depth(void) {
  static const int settings[][2] = {{1, 4}, {2, 1}, {2, 0}, {3, 5}, {7, 16}};
  dualcell_mesh mesh = graded_mesh(24, 20, 2);
  for (int single = 0; single < 2; single++) {
    recipe r = {.yaml = busy_case(DC_ACOUSTIC, 2, single ? "single" : "double"),
                .sets = {GRADED_STEP(2, 20)},
                .mesh = &mesh,
                .options = {.threads = 1, .depth = 1}};
    CHECK(deepest_of(r) >= 3);
    outcome expected = simulate(r, 23);
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++) {
      r.options = (dualcell_options){.threads = settings[k][0], .depth = settings[k][1]};
      CHECK(difference(simulate(r, 23), expected) == 0);
    }
  }
}

// Sampling steps ahead, and must put everything back.
static void same_bits_however_it_pauses(void) {
  static const int stretches[] = {1, 0, 2, 9, 8};
  dualcell_mesh mesh = graded_mesh(2, 2, 3);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
    recipe r = {.yaml = busy_case(DC_MAXWELL_EZ, 2, "double"),
                .sets = {GRADED_STEP(2, 2)},
                .mesh = &mesh,
                .backend = *backend};
    dualcell_simulation *s = create(r);
    for (int k = 0; k < 5; k++) {
      CHECK_OK(dualcell_step(s, stretches[k], &last_error));
      CHECK_OK(dualcell_sample(s, 1, (double[]){0.3, 0.3}, (double[3]){0}, &last_error));
    }
    CHECK(difference(outcome_of(s), simulate(r, 20)) == 0);
    dualcell_free(s);
  }
}

// By component: how much the change of a probe's last value shrinks as the step is halved.
static void check_order(recipe r, double step, double least, double most) {
  double values[3][3];
  for (int k = 0; k < 3; k++) {
    r.sets[0] = TEXT("time={end: 1, scheme: auto, step: %g}", step / (1 << k));
    dualcell_simulation *s = solve(r);
    for (int c = 0; c < 3; c++)
      values[k][c] = dc_probe_value(&s->engine.monitors, s->engine.step, c);
    dualcell_free(s);
  }
  for (int c = 0; c < 3; c++) {
    set_context("component %d", c);
    CHECK_NEAR(log2(fabs((values[0][c] - values[1][c]) / (values[1][c] - values[2][c]))),
               (least + most) / 2, (most - least) / 2);
  }
}

// The sources end before the run does: inside its own triangles, a scalar source that is on leaves
// an error of second order.
static void fourth_order_with_sources(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  const char *yaml = "physics: acoustic\ndegree: 10\nprobes: {a: [0.37, 0.21]}\n"
                     "initial: {p: 'cos(pi*x)*cos(2*pi*y)', vx: 'sin(2*pi*x)'}\nsources:\n";
  for (int k = 0; k < 4; k++)
    yaml = TEXT("%s  - {field: %s, region: %s, signal: 'exp(-((t-0.5)/0.09)^2)'}\n", yaml,
                k / 2 ? "vy, profile: 'sin(pi*y)'" : "p, profile: 'cos(pi*x)'",
                k % 2 ? "east" : "west");
  check_order((recipe){.yaml = yaml, .mesh = &mesh}, 0.0025, 3.7, 4.3);
}

// It has a vector where the layers begin, and they start at rest.
static void second_order_from_a_vector_beside_layers(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  check_order(
      (recipe){.yaml = "{physics: acoustic, degree: 1, probes: {a: [0.17, 0.81]}, initial: {vx: 1 "
                       "+ y, vy: x}, boundaries: {left: pml, top: pml}, pml: {thickness: 1}}",
               .mesh = &mesh},
      0.004, 1.9, 4.3);
}

static void energy_holds(void) {
  dualcell_mesh mesh = graded_mesh(4, 4, 5);
  dualcell_simulation *s = solve((recipe){
      .yaml =
          "{physics: acoustic, degree: 4, initial: {p: 'cos(pi*x)*cos(pi*y)'}, time: {end: 20}}",
      .mesh = &mesh,
      .levelled = true});
  CHECK(s->timing.dt > 5 * s->timing.dt_max);
  CHECK_NEAR(s->findings.final_energy.total / s->findings.initial_energy, 1, 1e-7);
  dualcell_free(s);
}

static void lone_steps_are_tight_bounds(void) {
  for (int degree = 1; degree <= 8; degree++) {
    dualcell_mesh mesh = make_grid((grid){.nx = 4,
                                          .ny = 4,
                                          .width = 1,
                                          .height = 1,
                                          .jitter = 0.25,
                                          .grading = degree % 3,
                                          .seed = (uint64_t)degree});
    dualcell_simulation *s = create((recipe){
        .yaml = TEXT("{physics: acoustic, degree: %d, materials: {east: {speed: 3}}}", degree),
        .mesh = &mesh,
        .dt_max = 1e-3});
    const dc_domain *domain = &s->problem.mesh.domain;
    double *limits = NUMBERS(domain->count);
    dc_lone_steps(domain, &s->problem.basis, limits);
    for (int32_t t = 0; t < domain->count; t++)
      CHECK_NEAR(limits[t] / dc_exact_lone_step(domain, &s->problem.basis, t), 0.98, 0.02 + 1e-6);
    dualcell_free(s);
  }
}

static void failed_check_takes_a_safer_step(void) {
  dualcell_mesh mesh = graded_mesh(8, 8, 1);
  recipe r = {.yaml = "{physics: acoustic, degree: 3, initial: {p: 'sin(1e4*x*y + 999*x)'}}",
              .sets = {GRADED_STEP(3, 8)},
              .mesh = &mesh};
  dualcell_free(create(r));
  CHECK(!strstr(notices, "check of stability"));
  r.safety = 1.3;
  dualcell_simulation *s = create(r);
  CHECK_TEXT(notices, "failed the check of stability, so the run takes the safer step");
  double norm = s->engine.norm;
  CHECK_OK(dualcell_step(s, 3000, &last_error));
  CHECK(s->engine.levelled && s->engine.norm < 3 * norm);
  dualcell_free(s);
}

static void which_scheme_is_taken(void) {
  static const struct {
    const char *job, *time, *scheme;
    bool remark;
  } rows[] = {{"run", "{end: 0.2}", "auto", false},
              {"info", "{end: 0.2}", "auto", false},
              {"bench", "{end: 0.2}", "plain", false},
              {"run", "{end: 0.01, step: 5e-6}", "plain", true},
              {"run", "{end: 0.01, scheme: plain}", "plain", true},
              {"run", "{end: 0.2, step: 0.001, scheme: auto}", "auto", false}};
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s %s", rows[k].job, rows[k].time);
    CHECK(shell("'%s' %s '%s' --set degree=2 --set 'time=%s' --json >json", program_path(),
                rows[k].job, source_path("cases/l-shape.yaml"), rows[k].time) == 0);
    CHECK_TEXT(read_file("json").data, TEXT("\"scheme\": \"%s\"", rows[k].scheme));
    CHECK_TEXT(read_file("json").data, "\"warnings\": []");
    CHECK((strstr(notices, "times as quick") != NULL) == rows[k].remark);
    if (k == 1) CHECK_TEXT(read_file("json").data, "\"level\": 3");
  }
}

TEST_MAIN(LONG_TEST(back_ends_match_the_reference), TEST(same_bits_on_any_threads_and_depth),
          TEST(same_bits_however_it_pauses), TEST(fourth_order_with_sources),
          TEST(second_order_from_a_vector_beside_layers), TEST(energy_holds),
          TEST(lone_steps_are_tight_bounds), TEST(failed_check_takes_a_safer_step),
          LONG_TEST(which_scheme_is_taken))
