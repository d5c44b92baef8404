// The fit of resonances: on signals and rings that are known exactly, and on records too short for
// it.
#include "support/harness.h"

#include <complex.h>

// The fit's errors leave out the mesh's and the step's, for which the tolerances are.
static void check_ring(recipe r, const double expected[3][2]) {
  for (int levelled = 0; levelled < 2; levelled++) {
    r.levelled = levelled;
    dualcell_simulation *s = solve(r);
    for (int m = 0; m < 3; m++) {
      set_context("%s, mode %d", levelled ? "auto" : "plain", m);
      dc_resonance found = resonance_near(s, expected[m][0]);
      CHECK(!found.doubtful);
      CHECK_NEAR(found.frequency / expected[m][0], 1, 1e-6);
      CHECK_NEAR(found.q / expected[m][1], 1, 1e-3);
    }
    CHECK(s->warnings.count == 0);
    dualcell_free(s);
  }
}

static void ring_modes_ez(void) {
  static const double exact[3][2] = {
      {0.11819169373, 77.2554}, {0.14743103287, 343.9165}, {0.17577937372, 1634.2056}};
  check_ring((recipe){.path = source_path("cases/ring.yaml")}, exact);
  check_ring((recipe){.path = source_path("tests/data/annulus.yaml")}, exact);
}

static void ring_modes_hz(void) {
  static const double exact[3][2] = {
      {0.18413847163, 190.2028}, {0.20832746567, 1218.769}, {0.23313868658, 7597.74}};
  check_ring((recipe){.path = source_path("tests/data/annulus.yaml"),
                      .sets = {"physics=maxwell-hz", "sources.0.field=Hz", "resonances.to=0.25"}},
             exact);
}

static void known_signal(void) {
  enum { COUNT = 40000 };
  static const double modes[4][3] = {
      {1.1, 300, 2}, {1.13, 5000, 0.01}, {7.9, 900, 0.5}, {12, 100, 30}};
  const double dt = 0.002;
  double *signal = NUMBERS(COUNT);
  for (int m = 0; m < 4; m++) {
    double complex seen =
        2 * casin(M_PI * modes[m][0] * dt * (1 + 0.5 / modes[m][1] * (double complex)I));
    for (int k = 0; k < COUNT; k++)
      signal[k] += modes[m][2] * creal(cexp((seen * k + m) * (double complex)I)) + 0.1;
  }
  dc_resonances all;
  dc_error error;
  CHECK(dc_find_resonances((dc_signal_record){signal, COUNT, 1, dt, true, 1e-11, NULL, false}, 0, 9,
                           &test_pool, &all, &error) &&
        all.count == 3);
  const dc_resonance *found = all.items;
  for (int m = 0; m < 3; m++) {
    CHECK_NEAR(found[m].frequency, modes[m][0], 1e-8);
    CHECK_NEAR(found[m].q / modes[m][1], 1, 1e-4);
    CHECK_NEAR(found[m].amplitude / modes[m][2], 1, 1e-4);
  }
}

enum { MOST_MODES = 20 };
typedef struct {
  int count;
  double frequency[MOST_MODES], q[MOST_MODES];
  dc_signal_record record;
} random_signal;

// From 4 to 19 modes between the frequencies 1 and 2, over 10 to 100 periods, with noise or
// without.
static random_signal make_signal(uint64_t seed) {
  enum { COUNT = 3000 };
  random_signal s = {.count = 4 + (int)(seed % 16)};
  double *values = NUMBERS(COUNT), noise = seed % 3 ? pow(10, -7 + 3 * random_number(&seed)) : 0;
  s.record = (dc_signal_record){values, COUNT, 1,    0.01 * pow(3, random_number(&seed)),
                                false,  1e-11, NULL, false};
  for (int m = 0; m < s.count; m++) {
    s.frequency[m] = 1 + (m + 0.5 + 0.4 * random_number(&seed)) / s.count;
    s.q[m] = pow(10, 3 + 1.3 * random_number(&seed));
    double turn = 2 * M_PI * s.frequency[m] * s.record.dt, size = pow(10, random_number(&seed));
    for (int k = 0; k < COUNT; k++)
      values[k] += size * exp(-turn * k / (2 * s.q[m])) * cos(turn * k + 3 * m);
  }
  for (int k = 0; k < COUNT; k++)
    values[k] += noise * random_number(&seed);
  return s;
}

static void errors_cover_the_truth(void) {
  int modes = 0, located = 0, trusted = 0;
  for (uint64_t seed = 0; seed < 200; seed++) {
    random_signal s = make_signal(seed);
    dc_resonances found;
    dc_error error;
    CHECK(dc_find_resonances(s.record, 1, 2, &test_pool, &found, &error));
    modes += s.count;
    for (const dc_resonance *r = found.items; r < found.items + found.count; r++) {
      if (!r->located) continue;
      int m = 0;
      for (int k = 1; k < s.count; k++)
        m = fabs(s.frequency[k] - r->frequency) < fabs(s.frequency[m] - r->frequency) ? k : m;
      set_context("seed %d, frequency %g, Q %g, size %g", (int)seed, r->frequency, r->q, r->size);
      CHECK_NEAR(r->frequency / s.frequency[m], 1, r->error);
      CHECK_NEAR(r->q / s.q[m], 1, r->q_error);
      if (!r->doubtful) CHECK_NEAR(r->q / s.q[m], 1, 0.1);
      located++;
      trusted += !r->doubtful;
    }
  }
  CHECK(located > 0.75 * modes && trusted > 0.7 * modes);
}

// The four are those that Harminv finds in the same record. It is too short for their Q.
static void short_crowded_record(void) {
  static const double modes[] = {0.29155, 0.31924, 0.34696, 0.37466};
  dualcell_simulation *s = solve((recipe){
      .path = source_path("tests/data/faults/resonances-dropped/case.yaml"), .levelled = true});
  for (int k = 0; k < 4; k++) {
    CHECK(resonance_near(s, modes[k]).located && resonance_near(s, modes[k]).doubtful);
    CHECK_NEAR(resonance_near(s, modes[k]).frequency / modes[k], 1, 1e-3);
  }
  CHECK_TEXT(notices, "the record is too short");
  CHECK_TEXT(dualcell_summary(s, true), "\"doubtful_resonances\"");
  dualcell_free(s);
}

TEST_MAIN(LONG_TEST(ring_modes_ez), LONG_TEST(ring_modes_hz), TEST(known_signal),
          LONG_TEST(errors_cover_the_truth), LONG_TEST(short_crowded_record))
