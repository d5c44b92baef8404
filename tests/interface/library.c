// The library as a guest in another program.
#include "locks.h"
#include "support/harness.h"

#include <limits.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static double bump(double x, double y, double t, void *user) {
  ++*(int *)user;
  return sin(x + 2 * y + 3 * t);
}

static void callbacks_equal_formulas(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  static const char format[] =
      "{physics: acoustic, degree: 3, probes: {a: [0.3, 0.3]}, initial: {vx: '%s'}, sources: "
      "[{field: p, region: east, profile: '%s', signal: '%s'}], time: {scheme: plain}}";
  dualcell_case *description;
  dualcell_simulation *s;
  int calls = 0;
  CHECK_OK(dualcell_case_parse(TEXT(format, "bump", "bump", "bump"), &description, &last_error));
  CHECK_OK(dualcell_case_define(description, "bump", bump, &calls, &last_error));
  CHECK_OK(dualcell_case_set_mesh(description, &mesh, &last_error));
  CHECK_OK(dualcell_create(description, NULL, &s, &last_error));
  dualcell_case_free(description);
  CHECK_OK(dualcell_step(s, 25, &last_error));
  CHECK(calls > 25);
  CHECK_NEAR(difference(outcome_of(s), simulate((recipe){.yaml = TEXT(format, "sin(x+2*y)",
                                                                      "sin(x+2*y)", "sin(3*t)"),
                                                         .mesh = &mesh},
                                                25)),
             0, 1e-13);
  double history[26][3], now[3];
  CHECK_OK(dualcell_probe(s, "a", history[0], &last_error));
  CHECK_OK(dualcell_sample(s, 1, (double[]){0.3, 0.3}, now, &last_error));
  for (int k = 0; k < 3; k++)
    CHECK_NEAR(now[k], history[25][k], 1e-13);
  dualcell_free(s);
}

static void create_takes_the_quicker_scheme(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1});
  dualcell_case *description;
  dualcell_simulation *s;
  CHECK_OK(dualcell_case_parse("{physics: acoustic, degree: 3}", &description, &last_error));
  CHECK_OK(dualcell_case_set_mesh(description, &mesh, &last_error));
  CHECK_OK(dualcell_create(description, NULL, &s, &last_error));
  CHECK_TEXT(dualcell_summary(s, true), "\"scheme\": \"auto\"");
  dualcell_free(s);
  dualcell_case_free(description);
}

static void misuse_is_an_error(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 2, .ny = 1, .width = 1, .height = 1});
  recipe r = {.yaml = "{physics: acoustic, degree: 1}", .mesh = &mesh};
  dualcell_simulation *s = create(r);
  double values[3];
  dualcell_spectrum spectrum;
  CHECK(dualcell_step(NULL, 1, NULL) == DUALCELL_BAD_INPUT &&
        dualcell_step(s, -1, NULL) == DUALCELL_BAD_INPUT);
  CHECK(dualcell_probe(s, "none", values, NULL) == DUALCELL_BAD_INPUT &&
        dualcell_flux(s, "none", &spectrum, NULL) == DUALCELL_BAD_INPUT);
  CHECK(dualcell_sample(s, 1, (double[]){NAN, 0}, values, NULL) == DUALCELL_BAD_INPUT &&
        dualcell_energy(s, NULL, &last_error) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "'energy' is null");
  dualcell_free(s);
  mesh.node_count--;
  CHECK(try_create(r, &s) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "must be at least 0 and below 5");
}

static dualcell_status run_slab(const char *path, const char *folder) {
  dualcell_case *description;
  dualcell_simulation *s = NULL;
  dualcell_status status = dualcell_case_read(path, &description, NULL);
  if (status == DUALCELL_OK) status = dualcell_case_set(description, "time.end=3.5", NULL);
  if (status == DUALCELL_OK) status = dualcell_case_set(description, "output.checkpoint=1.5", NULL);
  if (status == DUALCELL_OK) status = dualcell_create(description, NULL, &s, NULL);
  if (status == DUALCELL_OK) status = dualcell_run(s, folder, DUALCELL_START, NULL);
  dualcell_free(s);
  dualcell_case_free(description);
  return status;
}

static const char slab[] = SOURCE_DIR "/cases/slab.yaml";

static void leaves_its_host_alone(void) {
  CHECK_OK(run_slab(slab, "plain"));
  write_text("comma.txt",
             "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
  shell("localedef -c -i ./comma.txt ./comma"); // warns of the categories that are left out
  char folder[PATH_MAX];
  CHECK(realpath(".", folder) && !setenv("LOCPATH", folder, 1) && setlocale(LC_NUMERIC, "comma"));
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  int threads = omp_get_max_threads();
  CHECK(freopen("printed", "w", stderr));
  CHECK_OK(run_slab(slab, "foreign"));
  CHECK(fegetround() == FE_UPWARD && !fetestexcept(FE_ALL_EXCEPT) &&
        omp_get_max_threads() == threads && !strcmp(TEXT("%.1f", 0.5), "0,5"));
  int flushing = 0;
#pragma omp parallel reduction(+ : flushing)
  {
    volatile double tiny = 1e-308;
    flushing += tiny / 1024 == 0;
  }
  CHECK(flushing == 0 && !fflush(stderr) && read_file("printed").size == 0);
  fesetround(FE_TONEAREST);
  setlocale(LC_NUMERIC, "C");
  CHECK(shell("diff -r -x summary.json plain foreign") == 0);
}

static void *run_in_thread(void *folder) {
  return run_slab(slab, folder) == DUALCELL_OK ? folder : NULL;
}

static void two_run_side_by_side(void) {
  pthread_t threads[2];
  char folders[2][4] = {"one", "two"};
  for (int k = 0; k < 2; k++)
    CHECK(!pthread_create(&threads[k], NULL, run_in_thread, folders[k]));
  for (int k = 0; k < 2; k++) {
    void *result;
    CHECK(!pthread_join(threads[k], &result) && result);
  }
  CHECK_OK(run_slab(slab, "alone"));
  CHECK(shell("diff -r -x summary.json alone one && diff -r -x summary.json alone two") == 0);
}

// It takes parallel regions, a formula and a factorisation.
static double lowest_eigenvalue(const dualcell_mesh *mesh) {
  dualcell_case *description = NULL;
  dualcell_simulation *s = NULL;
  double eigenvalue = NAN;
  dualcell_case_parse("{physics: maxwell-ez, degree: 2, initial: {Ez: x*y}}", &description, NULL);
  dualcell_case_set_mesh(description, mesh, NULL);
  dualcell_create(description, &(dualcell_options){.backend = "cpu", .threads = 2}, &s, NULL);
  dualcell_eigs(s, 1, 0, &eigenvalue, NULL, NULL, NULL);
  dualcell_free(s);
  dualcell_case_free(description);
  return eigenvalue;
}

static void *hold_parser(void *barrier) {
  dc_lock(DC_MUPARSER_LOCK);
  pthread_barrier_wait(barrier);
  usleep(100000);
  dc_unlock(DC_MUPARSER_LOCK);
  return NULL;
}

// After a threaded run, and while another thread is inside muParser.
static void runs_on_after_a_fork(void) {
  enum { PATIENCE = 120 }; // seconds, after which the child counts as hung
  dualcell_mesh mesh = make_grid((grid){.nx = 6, .ny = 6, .width = 1, .height = 1});
  double expected = lowest_eigenvalue(&mesh);
  CHECK_NEAR(expected, 2 * M_PI * M_PI, 1e-2);
  pthread_t other;
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, 2);
  CHECK(!pthread_create(&other, NULL, hold_parser, &barrier));
  pthread_barrier_wait(&barrier);
  pid_t child = fork();
  if (child == 0) {
    alarm(PATIENCE);
    _exit(lowest_eigenvalue(&mesh) != expected);
  }
  int status = -1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  CHECK(!pthread_join(other, NULL) && lowest_eigenvalue(&mesh) == expected);
}

static void a_case_reads_back_as_a_tree(void) {
  dualcell_case *description;
  const dualcell_value *root;
  CHECK_OK(dualcell_case_parse("{a: &two [1.10, x], b: {c: *two}}", &description, &last_error));
  CHECK_OK(dualcell_case_set(description, "b.c.1=y", &last_error));
  CHECK_OK(dualcell_case_tree(description, &root, &last_error));
  const dualcell_value *list = dualcell_value_find(dualcell_value_find(root, "b"), "c");
  CHECK(dualcell_value_count(root) == 2 && dualcell_value_count(list) == 2);
  CHECK_TEXT(dualcell_value_text(dualcell_value_item(list, 0)), "1.10");
  CHECK_TEXT(dualcell_value_text(dualcell_value_item(list, 1)), "y");
  dualcell_case_free(description);
  const char *doubling = "{a: [&a [1]";
  for (int level = 0; level < 40; level++)
    doubling = TEXT("%s, &a [*a, *a]", doubling);
  CHECK_OK(dualcell_case_parse(TEXT("%s]}", doubling), &description, &last_error));
  CHECK(dualcell_case_tree(description, &root, &last_error) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "use fewer aliases");
  dualcell_case_free(description);
}

TEST_MAIN(TEST(callbacks_equal_formulas), TEST(create_takes_the_quicker_scheme),
          TEST(misuse_is_an_error), TEST(leaves_its_host_alone), TEST(two_run_side_by_side),
          TEST(runs_on_after_a_fork), TEST(a_case_reads_back_as_a_tree))
