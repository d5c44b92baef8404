// Small excitations share a GPU. Short runs are on the stand-in, or with DUALCELL_TEST_GPU on the
// GPU. For those that go on until the spectra settle, the CPU's kernels pass for a GPU.
#include "stand_in/control.h"
#include "support/harness.h"

#include <stdlib.h>

enum { RUNS = 3 };
#define SHORT "time.end=3"

// A guide with a rod in it, and two ports. The first has a second mode.
static recipe guide(const char *set) {
  return (recipe){.yaml = "{physics: acoustic, degree: 2, frequencies: [0.55, 0.6, 0.65],"
                          " accuracy: 0.1, mesh: {size: 0.7}, excite: all,"
                          " boundaries: {left: pml, right: pml},"
                          " materials: {rod: {speed: 0.3}},"
                          " geometry: {box: [[-2, 0], [2, 1.4]],"
                          "  shapes: [{group: rod, rectangle: [[-0.3, 0], [0.3, 0.6]]}]},"
                          " ports: {a: {line: [[-1.3, 0], [-1.3, 1.4]], into: +x, modes: 2},"
                          "  b: {line: [[1.3, 0], [1.3, 1.4]], into: -x}}}",
                  .sets = {set},
                  .levelled = true,
                  .options = {.threads = 1}};
}

// A back end that counts the steps, and the launches that are under way at once.
static const dc_backend_type *real;
static dc_backend_type counting;
static int under_way, most_under_way;
static int64_t steps_taken;

static dc_backend *create_counting(const dc_plan *plan, const dc_backend_options *options,
                                   dc_error *error) {
  dc_backend *backend = real->create(plan, options, error);
  if (backend) backend->type = &counting;
  return backend;
}

static bool count_launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  if (++under_way > most_under_way) most_under_way = under_way;
  if (sweeps->stages & DC_CLOSE) steps_taken += sweeps->count;
  return real->launch(backend, sweeps, error);
}

static bool count_wait(dc_backend *backend, dc_error *error) {
  under_way--;
  return real->wait(backend, error);
}

static const dc_backend_type *as_gpu(const dc_backend_type *type) {
  real = type;
  counting = *type;
  counting.find_driver = stand_in_backend()->find_driver;
  counting.create = create_counting;
  counting.launch = count_launch;
  counting.wait = count_wait;
  steps_taken = under_way = most_under_way = 0;
  return &counting;
}

static const dc_value *s_of(dualcell_simulation *s) {
  const dualcell_value *results;
  CHECK_OK(dualcell_results(s, &results, &last_error));
  return dualcell_value_find(results, "s");
}

// The parameters follow the frequencies.
static double s_differs(dualcell_simulation *a, dualcell_simulation *b) {
  const dc_value *own = s_of(a), *other = s_of(b);
  double most = 0, largest = 0;
  CHECK(own->count == 1 + RUNS * RUNS && other->count == own->count);
  for (size_t k = 2; k < 2 * own->count; k++) {
    const dc_value *p = own->items[k / 2]->items[k % 2], *q = other->items[k / 2]->items[k % 2];
    for (size_t f = 0; f < p->count; f++) {
      double gap = fabs(p->numbers[f] - q->numbers[f]);
      most = gap <= most ? most : gap;
      largest = fmax(largest, fabs(p->numbers[f]));
    }
  }
  CHECK(largest > 0);
  return most / largest;
}

static const dc_backend_type *best_cpu(void) {
  const dc_backend_type *const *type = dc_cpu_backends;
  dc_error error;
  while (!(*type)->check(&(int){0}, &error))
    type++;
  return *type;
}

static const dc_backend_type *card(void) {
  return getenv("DUALCELL_TEST_GPU") ? *fast_backends() : stand_in_backend();
}

static void short_runs_match_the_cpu(void) {
  recipe r = guide(SHORT);
  dualcell_simulation *in_turn = solve(r);
  r.backend = as_gpu(card());
  dualcell_simulation *at_once = solve(r);
  CHECK(most_under_way == RUNS);
  CHECK_TEXT(notices, "runs 1 to 3 of 3 share the GPU");
  CHECK_NEAR(s_differs(at_once, in_turn), 0, 1e-9);
  CHECK(stand_in()->faults == 0);
  dualcell_free(in_turn);
  dualcell_free(at_once);
}

// Checks that sharing changes neither the number of steps nor a bit. Gives the first run's steps.
static int64_t check_sharing(const char *order, double tolerance) {
  recipe r = guide(order);
  r.sets[1] = TEXT("time.tolerance=%g", tolerance);
  r.backend = as_gpu(best_cpu());
  counting.find_driver = NULL;
  dualcell_simulation *in_turn = solve(r);
  CHECK(most_under_way == 1);
  int64_t steps_in_turn = steps_taken, end = in_turn->engine.step;
  r.backend = as_gpu(best_cpu());
  dualcell_simulation *at_once = solve(r);
  CHECK(most_under_way == RUNS && steps_taken == steps_in_turn);
  CHECK(s_differs(at_once, in_turn) == 0);
  dualcell_free(in_turn);
  dualcell_free(at_once);
  return end;
}

// The tolerance falls until the runs differ in length, so that a short and a long one have each
// led.
static void each_run_has_its_own_end(void) {
  bool uneven = false;
  for (int digits = 4; digits <= 9 && !uneven; digits++) {
    double tolerance = pow(10, -digits);
    set_context("tolerance %g", tolerance);
    int64_t first = check_sharing("excite=[a, a@2, b]", tolerance);
    uneven = check_sharing("excite=[a@2, b, a]", tolerance) != first;
    uneven |= check_sharing("excite=[b, a, a@2]", tolerance) != first;
  }
  CHECK(uneven);
}

// Stops the job once the notices say that this run has begun.
static bool go_on_until(int64_t step, int64_t last, void *notice) {
  (void)step;
  (void)last;
  return !strstr(notices, notice);
}

static dualcell_simulation *restart(recipe r, dualcell_status expected) {
  r.backend = as_gpu(card());
  dualcell_simulation *s = create(r);
  steps_taken = 0;
  CHECK(dualcell_run(s, "out", DUALCELL_RESTART, &last_error) == expected);
  return s;
}

static void a_restart_repeats_no_finished_run(void) {
  recipe r = guide(SHORT);
  r.backend = as_gpu(card());
  dualcell_simulation *whole = create(r);
  steps_taken = 0; // The set-up takes some, to check the levels.
  CHECK_OK(dualcell_solve(whole, &last_error));
  int64_t steps = whole->engine.step;
  int64_t all_steps = steps_taken; // An echo may add a run.
  CHECK(all_steps >= RUNS * steps && all_steps % steps == 0);

  r.options.progress = go_on_until;
  r.options.user = (char[]){"runs 1 to 3"};
  dualcell_simulation *s = restart(r, DUALCELL_STOPPED);
  int64_t begun = s->engine.step;
  CHECK(begun > 0 && begun < steps && steps_taken == RUNS * begun);
  dualcell_free(s);

  r.options.user = (char[]){"runs 2 to 3"};
  dualcell_free(restart(r, DUALCELL_STOPPED));
  CHECK(most_under_way == 2 && steps_taken == (steps - begun) + 2 * begun);

  r.options.progress = NULL;
  s = restart(r, DUALCELL_OK);
  CHECK(steps_taken == all_steps - steps - begun);
  CHECK(s_differs(s, whole) == 0);
  dualcell_free(s);
  dualcell_free(whole);
}

static void checkpoints_take_one_run_at_a_time(void) {
  recipe r = guide(SHORT);
  r.sets[1] = "output.checkpoint=1";
  r.backend = as_gpu(best_cpu());
  dualcell_free(solve(r));
  CHECK(most_under_way == 1);
}

TEST_MAIN(TEST(short_runs_match_the_cpu), LONG_TEST(each_run_has_its_own_end),
          TEST(a_restart_repeats_no_finished_run), TEST(checkpoints_take_one_run_at_a_time))
