// Cases that invite a wrong answer. Each must give the right one, or a warning with the cure.
#include "support/harness.h"

#include <stdlib.h>

static recipe fault(const char *name, const char *set) {
  return (recipe){.path = source_path(TEXT("tests/data/faults/%s/case.yaml", name)),
                  .sets = {set},
                  .levelled = true};
}

// A null text stands for no warning at all.
static void check_warning(recipe r, const char *text) {
  dualcell_simulation *s = solve(r);
  if (text) CHECK_TEXT(notices, text);
  CHECK_TEXT(dualcell_summary(s, true), text ? text : "\"warnings\": []");
  dualcell_free(s);
}

static void trapped_mode_keeps_its_amplitude(void) {
  for (int k = 0; k < 4; k++) {
    recipe r = fault("layers-grow", k < 2 ? "degree=3" : "degree=4");
    r.levelled = k % 2;
    dualcell_simulation *s = solve(r);
    CHECK_NEAR(resonance_near(s, 0.476).frequency, 0.476077, 2e-6);
    CHECK(resonance_near(s, 0.476).q > 1e5 && s->warnings.count == 0);
    dualcell_free(s);
  }
}

static void layers_that_gain_are_named(void) {
  recipe r = fault("layers-grow", "pml.backing=false");
  r.sets[1] = "fluxes={f: {curve: ends, direction: outward, frequencies: [0.4]}}";
  check_warning(r, "the absorbing layers (pml) are giving energy back");
  CHECK(!strstr(notices, "raise time.end"));
  r.sets[2] = "precision=single";
  r.sets[3] = "time.end=9000";
  dualcell_simulation *s = create(r);
  CHECK(dualcell_solve(s, &last_error) == DUALCELL_FAILED);
  CHECK_TEXT(last_error.message, "the absorbing layers (pml) are giving energy back");
  dualcell_free(s);
}

static void dense_media_keep_few_layers(void) {
  dualcell_simulation *light = create(fault("static-field-drift", NULL)),
                      *dense = create(fault("static-field-drift", "materials.up.mu=1000"));
  CHECK(dense->problem.mesh.domain.count < 2 * light->problem.mesh.domain.count);
  CHECK(dense->timing.dt_max > 0.95 * light->timing.dt_max);
  dualcell_free(light);
  dualcell_free(dense);
}

static void static_field(void) {
  check_warning(fault("static-field-drift", "time.end=30"), "a static field is left");
  recipe cured = fault("static-field-drift", "time.end=30");
  cured.sets[1] = "sources.0.signal=(t - 3) * exp(-((t - 3) / 0.7)^2)";
  check_warning(cured, NULL);
}

static void guide_at_a_slant(void) {
  check_warning(fault("oblique-guide-echo", "time.end=1"), NULL);
}

static void signals_that_cannot_be_carried(void) {
  check_warning(fault("unresolved-source", NULL), "too coarse for this signal");
  check_warning(fault("unresolved-source", "sources.0.signal=sin(5000*t)"),
                "is too long for the frequency");
}

// The mode has a Q of 11,801, so it takes 5,700 units of time to fall by 1/e.
static void weak_mode_that_still_rings(void) {
  dualcell_simulation *s = solve(fault("silent-cutoff", "resonances="));
  const char *advice = strstr(notices, "needs a time.end of ");
  CHECK_TEXT(notices, "a mode at the frequency 0.652");
  CHECK(advice && strtod(advice + strcspn(advice, "123456789"), NULL) > 3 * 5700);
  dualcell_free(s);
}

static void round_shapes_are_round_by_default(void) {
  dualcell_simulation *s = solve(fault("default-order", NULL));
  CHECK_NEAR(resonance_near(s, 0.627).frequency, 0.62677, 1e-5);
  CHECK_NEAR(resonance_near(s, 0.627).q, 830, 8);
  dualcell_free(s);
}

static void examples_have_no_warnings(void) {
  check_warning((recipe){.path = source_path("cases/slab.yaml"), .levelled = true}, NULL);
  check_warning((recipe){.path = source_path("cases/cylinder.yaml"), .levelled = true}, NULL);
  check_warning((recipe){.path = source_path("cases/pulse.yaml"),
                         .sets = {"time.end=0.02"},
                         .levelled = true},
                NULL);
  CHECK(shell("'%s' eigs '%s' --set 'output.formats=[]' --json | grep -qF '\"warnings\": []'",
              PROGRAM, source_path("cases/l-shape.yaml")) == 0);
}

static void careless_cases(void) {
  static const char *const rows[][4] = {
      {NULL},
      {"is only 0.05 from a point source", "probes.a=[0.15, 0.3]"},
      {"the field stayed zero", "sources.0.signal=exp(-((t - 3e-14) / 1e-14)^2) * sin(1e15 * t)"},
      {"the field stayed zero", "sources=", "initial.Hz=exp(-1e9 * ((x - 0.11)^2 + y^2))"},
      {"too small for the precision", "precision=single", "sources.0.profile=1e-37"},
      {"too coarse for the waves of this data", "sources=", "initial.Hz=exp(-400 * (x^2 + y^2))"},
      {"the mesh holds this data only to about", "sources=", "initial.Hz=x + y^2 > 0.1"},
      {"the plain scheme shifts the phase", "time={end: 500, scheme: plain}",
       "boundaries=", "pml="},
      {"while a source was still on", "sources.0.signal=sin(t)",
       "fluxes={f: {curve: outline, direction: outward, frequencies: [0.2]}}"},
  };
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s", rows[k][0] ? rows[k][1] : "the sound case");
    recipe r =
        fault("unresolved-source", "sources.0.signal=exp(-((t - 3) / 0.8)^2) * sin(2*pi*(t - 3))");
    memcpy(r.sets + 1, rows[k] + 1, 3 * sizeof *r.sets);
    check_warning(r, rows[k][0]);
  }
  CHECK(shell("'%s' eigs '%s' --set degree=1 --set 'output.formats=[]' --count 20 >/dev/null",
              PROGRAM, source_path("tests/data/two-materials.yaml")) == 0);
  CHECK_TEXT(notices, "warning: the mesh is too coarse for the frequency");
}

static double number_at(const dualcell_value *value, const char *a, const char *b, const char *c) {
  value = dualcell_value_find(dualcell_value_find(dualcell_value_find(value, a), b), c);
  CHECK(dualcell_value_count(value) == 1);
  return *dualcell_value_numbers(value);
}

// First the mesh's error dominates, and then the step's.
static void verify_finds_the_error(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 4, .ny = 4, .width = 1, .height = 1, .jitter = 0.2, .seed = 3});
  for (int k = 0; k < 2; k++) {
    dualcell_simulation *s =
        solve((recipe){.yaml = "{physics: acoustic, initial: {p: 'cos(pi*x)*cos(2*pi*y)'}, time: "
                               "{end: 3.3}, probes: {a: [0.1, 0.9]}}",
                       .sets = {k ? "degree=7" : "degree=1"},
                       .mesh = &mesh,
                       .levelled = !k,
                       .verify = true});
    const dualcell_value *results;
    CHECK_OK(dualcell_results(s, &results, &last_error));
    double error = number_at(results, "probes", "a", "p") -
                   cos(0.1 * M_PI) * cos(1.8 * M_PI) * cos(sqrt(5) * M_PI * 3.3);
    CHECK_NEAR(number_at(dualcell_value_find(results, "uncertainty"), "probes", "a", "p") /
                   fabs(error),
               1, 0.1);
    CHECK_TEXT(dualcell_summary(s, false), "digits");
    dualcell_free(s);
  }
}

TEST_MAIN(LONG_TEST(trapped_mode_keeps_its_amplitude), LONG_TEST(layers_that_gain_are_named),
          TEST(dense_media_keep_few_layers), LONG_TEST(static_field), TEST(guide_at_a_slant),
          LONG_TEST(signals_that_cannot_be_carried), LONG_TEST(weak_mode_that_still_rings),
          LONG_TEST(round_shapes_are_round_by_default), LONG_TEST(examples_have_no_warnings),
          LONG_TEST(careless_cases), TEST(verify_finds_the_error))
