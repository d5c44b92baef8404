// Transforms, numbers as text, results by name, and the folder that they go to.
#include "output/digits.h"
#include "support/harness.h"

#include <complex.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

// Noise has every frequency that could alias, and is cut off abruptly.
static void transform_equals_the_plain_sum(void) {
  enum { STEPS = 3000, CHANNELS = 3, COUNT = 7 };
  const double dt = 0.01;
  for (uint64_t seed = 0; seed < 12; seed++) {
    uint64_t state = seed;
    double *samples = NUMBERS(STEPS * CHANNELS), frequencies[COUNT], sums[CHANNELS][COUNT][2],
           width = 24 * pow(0.4, (double)seed);
    for (int k = 0; k < STEPS * CHANNELS; k++)
      samples[k] = random_number(&state);
    for (int f = 0; f < COUNT; f++)
      frequencies[f] = 25 + width * random_number(&state);
    dc_transform t;
    dc_error error;
    CHECK(dc_transform_init(&t, CHANNELS, COUNT, frequencies, dt, &test_pool, &error));
    for (int first = 0, steps = 1; first < STEPS; first += steps, steps = 1 + first % 97)
      dc_transform_add(&t, first, steps < STEPS - first ? steps : STEPS - first,
                       samples + first * CHANNELS, CHANNELS, 1);
    dc_transform_read(&t, STEPS - 1, sums[0][0]);
    for (int k = 0; k < CHANNELS * COUNT; k++) {
      double complex sum = 0;
      for (int step = 0; step < STEPS; step++)
        sum += (step ? dt : dt / 2) * samples[step * CHANNELS + k / COUNT] *
               cexp(2 * M_PI * frequencies[k % COUNT] * step * dt * (double complex)I);
      CHECK_NEAR(sums[k / COUNT][k % COUNT][0], creal(sum), 1e-11);
      CHECK_NEAR(sums[k / COUNT][k % COUNT][1], cimag(sum), 1e-11);
    }
  }
}

static void numbers_are_printed_as_by_printf(void) {
  static const double special[] = {0,
                                   -0.0,
                                   1,
                                   0.5,
                                   1e-5,
                                   1e-4,
                                   1e15,
                                   1e17,
                                   5e-324,
                                   1.7976931348623157e308,
                                   0.99999999999999994,
                                   INFINITY};
  uint64_t seed = 1;
  for (size_t k = 0; k < 300000; k++) {
    double value = random_number(&seed) * pow(10, random_number(&seed) * (k % 2 ? 300 : 20));
    if (k % 5 == 0) value = round(1e4 * random_number(&seed)) / 64;
    if (k / 3 < sizeof special / sizeof *special) value = special[k / 3];
    char ours[48], theirs[48];
    *dc_put_number(ours, value, 15 + (int)(k % 3)) = 0;
    snprintf(theirs, sizeof theirs, "%.*g", 15 + (int)(k % 3), value);
    if (strcmp(ours, theirs) != 0) fail_test(__FILE__, __LINE__, "%s is not %s", ours, theirs);
    CHECK(strtod(dc_exact_digits(value).text, NULL) == value);
  }
}

static const dualcell_value *at(const dualcell_value *map, const char *path) {
  char *names = TEXT("%s", path), *rest;
  for (const char *name = strtok_r(names, ".", &rest); name; name = strtok_r(NULL, ".", &rest))
    map = dualcell_value_find(map, name);
  return map;
}

static dualcell_simulation *open_slab(const char *setting) {
  dualcell_case *description;
  dualcell_simulation *s = NULL;
  CHECK_OK(dualcell_case_read(source_path("cases/slab.yaml"), &description, &last_error));
  CHECK_OK(dualcell_case_set(description, "probes.a=[0.1, 0.05]", &last_error));
  CHECK_OK(dualcell_case_set(description, "time.end=4", &last_error));
  dualcell_open(description, NULL, (const char *[]){setting, NULL}, &s, &last_error);
  dualcell_case_free(description);
  return s;
}

static void results_by_name(void) {
  CHECK(!open_slab("colour=red"));
  CHECK_TEXT(last_error.message, "unknown setting 'colour=red'");
  dualcell_simulation *s = open_slab(NULL);
  const dualcell_value *all;
  CHECK_OK(dualcell_solve(s, &last_error));
  CHECK(shell("test \"$(ls)\" = stderr.txt") == 0);
  CHECK_OK(dualcell_results(s, &all, &last_error));
  CHECK(!strcmp(dualcell_value_text(at(all, "scheme")), "auto") && !at(all, "no.such.name"));
  CHECK(!strcmp(dualcell_value_type(at(all, "warnings")), "list"));
  CHECK_TEXT(dualcell_value_text(dualcell_value_item(at(all, "warnings"), 0)), "cut off");
  const dualcell_value *history = at(all, "series.probes.a.Ez");
  CHECK((int64_t)dualcell_value_count(history) == s->engine.step + 1);
  CHECK(dualcell_value_numbers(history)[s->engine.step] ==
        *dualcell_value_numbers(at(all, "probes.a.Ez")));

  const dualcell_value *scalar = at(all, "spectra.fluxes.behind.scalar");
  const double *h = dualcell_value_numbers(scalar),
               *e = dualcell_value_numbers(at(all, "spectra.fluxes.behind.vector"));
  CHECK(dualcell_value_rank(scalar) == 3 && dualcell_value_length(scalar, 1) == 141);
  double power = 0; // at frequency number 70
  for (size_t k = 2 * (size_t)70; k < dualcell_value_count(scalar); k += 2 * (size_t)141)
    power += h[k] * e[k] + h[k + 1] * e[k + 1];
  CHECK_NEAR(power / dualcell_value_numbers(at(all, "fluxes.behind.power"))[70], 1, 1e-12);
  CHECK_OK(dualcell_write(s, "out", &last_error));
  CHECK(shell("test -s out/probes.csv -a -s out/fluxes.csv -a -s out/summary.json") == 0);
  dualcell_free(s);
}

static int run_into_out(const char *options) {
  return shell("'%s' run '%s' --output out %s >/dev/null", PROGRAM,
               source_path("tests/data/checkpoint-1.yaml"), options);
}

static void a_folder_takes_one_run_at_a_time(void) {
  CHECK(run_into_out("") == 0 && shell("cp -r out before") == 0);
  int folder = open("out", O_RDONLY | O_CLOEXEC);
  CHECK(!flock(folder, LOCK_EX) && run_into_out("--overwrite") == 2);
  CHECK_TEXT(notices, "another run is using this output folder");
  CHECK(shell("diff -r out before") == 0 && !close(folder) && run_into_out("") == 0);
}

static void older_results_are_set_aside(void) {
  CHECK(run_into_out("") == 0 && !strstr(notices, "outdated"));
  CHECK_TEXT(read_file("out/summary.json").data, "\"fields_0002.png\"");
  CHECK(run_into_out("--set time.end=0.5") == 0);
  CHECK_TEXT(notices, "are now in out/outdated");
  CHECK(!strstr(read_file("out/summary.json").data, "fields_0002"));
  CHECK(shell("test -s out/outdated/fields_0002.vtu && ! test -e out/fields_0002.vtu") == 0);
}

TEST_MAIN(TEST(transform_equals_the_plain_sum), TEST(numbers_are_printed_as_by_printf),
          TEST(results_by_name), TEST(a_folder_takes_one_run_at_a_time),
          TEST(older_results_are_set_aside))
