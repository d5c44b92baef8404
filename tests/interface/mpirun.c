// The program under mpirun.
#include "ranks/partition.h"
#include "support/harness.h"

static int run_on(int ranks, const char *arguments) {
  return shell("%s -n %d '%s' %s", MPIRUN, ranks, PROGRAM, arguments);
}

static const char *job(const char *rest) {
  return TEXT("run '%s' --backend cpu --json %s >json", source_path("tests/data/checkpoint-1.yaml"),
              rest);
}

static void one_set_of_results(void) {
  CHECK(shell("'%s' %s", PROGRAM, job("--output alone --set time.end=3")) == 0);
  CHECK(run_on(3, job("--output split")) == 0);
  CHECK(same_files("json", "split/summary.json"));
  CHECK_TEXT(read_file("json").data, "\"ranks\": 3");
  CHECK(run_on(2, job("--output split --restart --set time.end=2")) == 0);
  CHECK(run_on(1, job("--output split --restart --set time.end=3")) == 0);
  CHECK_TEXT(read_file("json").data, "\"first_step\": 200");
  CHECK(shell("diff -r -x summary.json -x checkpoint.h5 alone split") == 0);
  for (int k = 0; k < 2; k++)
    CHECK(run_on(2, TEXT("%s '%s' --json | grep -c dt_max | grep -qx 1", k ? "info" : "bench",
                         source_path("cases/slab.yaml"))) == 0);
}

static void check_one_message(const char *message) {
  CHECK_TEXT(notices, message);
  CHECK(!strstr(strstr(notices, message) + 1, message));
}

static void one_error_ends_all(void) {
  static const struct {
    const char *options, *message;
    int status;
  } rows[] = {{"--set degree=x", "unknown name", 2},
              {"--set mesh=none.msh", "No such file", 2},
              {"--set 'initial.Hz=sqrt(1.4 - x - y/9)'", "gives NaN", 2}, // on some ranks only
              {"--output /dev/null/out", "output folder", 2},
              {"--output out --set 'time={end: 900, step: 0.3, check: false}' --set output=",
               "no longer finite", 1},
              {"--output blocked", "cannot write", 1}};
  CHECK(shell("mkdir -p blocked/fields_0001.vtu/full") == 0);
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s", rows[k].options);
    CHECK(run_on(3, job(rows[k].options)) == rows[k].status);
    check_one_message(rows[k].message);
  }
  CHECK(run_on(2, TEXT("eigs '%s'", source_path("tests/data/two-materials.yaml"))) == 2);
  check_one_message("eigs runs on one rank");
}

static void levelled_run_moves_between_ranks(void) {
  static const char levels[] = "--set time.scheme=auto --set time.step=0.25 --set output.every=0.6";
  CHECK(shell("'%s' %s", PROGRAM, job(TEXT("--output alone --set time.end=4 %s", levels))) == 0);
  CHECK(run_on(3, job(TEXT("--output split --set time.end=2 %s", levels))) == 0);
  CHECK(run_on(2, job(TEXT("--output split --restart --set time.end=4 %s", levels))) == 0);
  CHECK(shell("diff -r -x summary.json -x checkpoint.h5 alone split >&2") == 0);
}

static void copies_and_mixtures_are_refused(void) {
  CHECK(shell("SLURM_STEP_NUM_TASKS=4 '%s' %s", PROGRAM, job("")) == 2);
  CHECK_TEXT(notices, "a launcher started 4 copies");
  CHECK(shell("ASAN_OPTIONS=detect_leaks=0 PMI_SIZE=4 '%s' %s", PROGRAM, job("")) == 2);
  CHECK_TEXT(notices, "a launcher started 4 copies");
  const char *start = TEXT("run '%s'", source_path("tests/data/checkpoint-1.yaml"));
  CHECK(run_on(1, TEXT("%s : -n 1 '%s' %s --set materials.east.epsilon=4", start, PROGRAM,
                       start)) == 2);
  check_one_message("the ranks were given different cases");
  CHECK(shell("test -e output") == 1);
}

// These add up to more than those of the largest mesh.
static void weights_fit_metis(void) {
  enum { COUNT = 1000 };
  int32_t weights[COUNT];
  double halves[2] = {0, 0};
  for (int k = 0; k < COUNT; k++)
    weights[k] = k < COUNT / 2 ? 10000000 : 30000000;
  dc_fit_weights(weights, COUNT, 1);
  for (int k = 0; k < COUNT; k++)
    halves[k >= COUNT / 2] += weights[k];
  CHECK(halves[0] + halves[1] < INT32_MAX / 2.0);
  CHECK_NEAR(halves[1] / halves[0], 3, 1e-6);
}

TEST_MAIN(TEST(one_set_of_results), TEST(levelled_run_moves_between_ranks),
          TEST(copies_and_mixtures_are_refused), TEST(weights_fit_metis), TEST(one_error_ends_all))
