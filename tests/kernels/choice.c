// What `auto` does where there is a GPU, for which the stand-in stands.
#include "ranks/launcher.h"
#include "stand_in/control.h"
#include "support/harness.h"

#include <unistd.h>

static const char *backend_for(int side, const char *time) {
  dualcell_mesh mesh = make_grid((grid){.nx = side, .ny = side, .width = 1, .height = 1});
  dualcell_simulation *s = create((recipe){.yaml = "{physics: acoustic, degree: 4}",
                                           .sets = {time},
                                           .mesh = &mesh,
                                           .dt_max = 1e-4,
                                           .backend = stand_in_backend(),
                                           .options = {.backend = "auto", .threads = 1}});
  const char *name = s->engine.sweeper.backend->type == stand_in_backend() ? "gpu" : "cpu";
  dualcell_free(s);
  return name;
}

static void small_cases_stay_on_the_cpu(void) {
  CHECK_TEXT(backend_for(10, "time.end=0.1"), "cpu");
  CHECK_TEXT(notices, "cpu, because a GPU would be slower");
  CHECK_TEXT(backend_for(10, "time.end=100"), "gpu");
  CHECK_TEXT(notices, "on device 0");
  CHECK_TEXT(backend_for(10, NULL), "gpu");
  CHECK_TEXT(backend_for(2, "time.end=100"), "cpu"); // a sweep takes less than a launch
}

static void a_gpu_that_fails_leaves_the_cpu(void) {
  stand_in()->exclusive = true;
  CHECK_TEXT(backend_for(10, "time.end=100"), "cpu");
  CHECK_TEXT(notices, "cpu, because GPU 0 is held by another process");
  stand_in()->exclusive = false;
  int driver = stand_in()->driver;
  stand_in()->driver = 0;
  CHECK_TEXT(backend_for(2, "time.end=0.1"), "cpu");
  CHECK_TEXT(notices, "cpu, because no NVIDIA driver");
  stand_in()->driver = driver;
}

static atomic_bool started;

static bool note_start(int *device, dc_error *error) {
  bool ok = stand_in_backend()->check(device, error);
  started = true;
  return ok;
}

// The caller does not wait for the start, and the start does not wait for the choice to be settled.
static void cuda_starts_beside_the_set_up(void) {
  dc_backend_type gpu = *stand_in_backend();
  gpu.check = note_start;
  dc_team team;
  dc_error error;
  CHECK(dc_team_form(NULL, 0, &team, &error));
  for (int named = 0; named < 2; named++) {
    dc_choice choice = {0};
    dc_hardware hardware;
    dc_hardware_wish wish = {
        .backend = "auto", .device = named, .precision = DC_DOUBLE, .forced = &gpu};
    started = false;
    CHECK(dc_begin_choice(&choice, &wish, &team, &(dc_log){0}, &hardware, &error));
    CHECK(choice.start.running);
    for (int k = 0; k < 60000 && !started; k++)
      usleep(1000);
    CHECK(started);
    dc_end_choice(&choice);
  }
  dc_team_dissolve(&team);
}

TEST_MAIN(TEST(small_cases_stay_on_the_cpu), TEST(a_gpu_that_fails_leaves_the_cpu),
          TEST(cuda_starts_beside_the_set_up))
