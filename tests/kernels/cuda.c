// What only the stand-in can show of the CUDA back end: its waits, transfers and faults.
#include "discrete/plane/start.h"
#include "stand_in/control.h"
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static dualcell_mesh mesh;

static recipe busy(void) {
  mesh = make_grid(
      (grid){.nx = 4, .ny = 2, .order = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  return (recipe){.yaml = busy_case(DC_MAXWELL_HZ, 2, "double"),
                  .mesh = &mesh,
                  .backend = stand_in_backend(),
                  .options = {.threads = 1}};
}

static recipe with_levels(recipe r) {
  r.sets[0] = "time={scheme: auto, step: 0.05}";
  r.sets[1] = "pml.backing=false";
  return r;
}

// Stands for MPI: adds up what is sent.
static void note_message(void *context, int level, const void *send, void *receive) {
  (void)level;
  (void)receive;
  *(double *)context += *(const double *)send;
}

static void no_answer(void *context, int level) {
  (void)level;
  (void)context;
}

// Sends one trace in each step of a simulation whose first batch is a halo.
static double sum_of_messages(recipe r) {
  dualcell_simulation *s = create(r);
  double sum = 0;
  dc_error error;
  const dc_operator *op = &s->engine.sweeper.placement.plan.op;
  uint32_t place = dc_trace_place(op, s->engine.sweeper.placement.slot[0], 0, 0, 1);
  op->batches[s->engine.sweeper.placement.slot[0] / op->lanes].halo = 1;
  s->engine.sweeper.placement.plan.reach[0].halo = (dc_halo){.send_count = 1, .send = &place};
  s->engine.sweeper.exchange = (dc_exchange){note_message, no_answer, &sum, false};
  CHECK(dc_start(&s->engine, 0, &error));
  CHECK_OK(dualcell_step(s, 3, &last_error));
  dualcell_free(s);
  return sum;
}

// Fails, by ending the process, if anything comes out wrong.
static void exercise(recipe r, const outcome expected[2], double messages) {
  CHECK_NEAR(difference(simulate(r, 20), expected[0]), 0, 1e-12);
  CHECK_NEAR(sum_of_messages(r), messages, 1e-12);
  dualcell_simulation *s = create(r); // freed with work under way
  dc_error error;
  CHECK(s->hardware.type->launch(s->engine.sweeper.backend,
                                 &(dc_sweeps){.stages = DC_DEPART, .count = 1}, &error));
  dualcell_free(s);
  CHECK_NEAR(difference(simulate(with_levels(r), 6), expected[1]), 0, 1e-12);
  CHECK(stand_in()->faults == 0 && stand_in()->allocations == 0);
}

static void every_barrier_and_wait_is_needed(void) {
  recipe r = busy(), on_cpu = r;
  on_cpu.backend = NULL;
  outcome expected[2] = {simulate(on_cpu, 20), simulate(with_levels(on_cpu), 6)};
  double messages = sum_of_messages(on_cpu);
  exercise(r, expected, messages);
  CHECK(stand_in()->site_count >= 18 && stand_in()->site_count < STAND_IN_MAX_SITES);
  for (int k = 0; k < stand_in()->site_count; k++) {
    stand_in_site site = stand_in()->sites[k];
    if (strstr(site.file, "stand_in")) continue;
    set_context("without %s:%d", site.file, site.line);
    fflush(stdout);
    pid_t child = fork(); // safe, as no other thread has ever run
    if (child == 0) {
      stand_in()->left_out = k + 1;
      CHECK(freopen("/dev/null", "w", stdout) && freopen("/dev/null", "w", stderr));
      exercise(r, expected, messages);
      _exit(0);
    }
    int status = 0;
    CHECK(waitpid(child, &status, 0) == child && status != 0);
    printf("needed: %s:%d\n", site.file, site.line);
  }
}

static void no_field_crosses_between_outputs(void) {
  dualcell_simulation *s = create(busy());
  const dc_plan *plan = &s->engine.sweeper.placement.plan;
  size_t before = stand_in()->bytes_on_bus,
         state = (dc_plan_values(plan, DC_SCALAR) + dc_plan_values(plan, DC_VECTOR) +
                  dc_plan_values(plan, DC_LAYER)) *
                 sizeof(double);
  long graphs = stand_in()->graph_launches;
  CHECK_OK(dualcell_step(s, 50, &last_error));
  int numbers = 51 * plan->signal_count + 50 * plan->tap_count;
  CHECK(stand_in()->bytes_on_bus - before == (size_t)numbers * sizeof(double));
  CHECK(stand_in()->graph_launches - graphs == 3);
  before = stand_in()->bytes_on_bus;
  outcome_of(s); // reads twice, and downloads once
  CHECK(stand_in()->bytes_on_bus - before >= state &&
        stand_in()->bytes_on_bus - before < 2 * state);
  CHECK(stand_in()->pageable_bytes_to_host == 0);
  dualcell_free(s);
}

// The files of a run hold the step where it paused, though the device has stepped on since.
static void output_overlaps_stepping(void) {
  recipe r = busy();
  r.sets[0] = "time={end: 0.12, step: 0.002}";
  r.sets[1] = "output={every: 0.04, formats: [vtu], checkpoint: 0.05}";
  dualcell_simulation *s = create(r);
  CHECK_OK(dualcell_run(s, "three", DUALCELL_START, &last_error));
  dualcell_free(s);
  r.sets[0] = "time={end: 0.04, step: 0.002}";
  s = create(r);
  CHECK_OK(dualcell_run(s, "one", DUALCELL_START, &last_error));
  dualcell_free(s);
  CHECK(same_files("one/fields_0001.vtu", "three/fields_0001.vtu") &&
        !same_files("one/fields_0001.vtu", "three/fields_0002.vtu"));
}

// With room on the device, only the sums cross the bus. Without it, the host makes the same sums.
static void look_ahead_stays_on_the_device(void) {
  recipe r = with_levels(busy());
  double values[2][3];
  size_t crossed[2];
  outcome after[2];
  for (int crowded = 0; crowded < 2; crowded++) {
    dualcell_simulation *s = create(r);
    CHECK_OK(dualcell_step(s, 3, &last_error));
    stand_in()->taken = crowded ? stand_in()->memory : 0;
    size_t before = stand_in()->bytes_on_bus;
    CHECK_OK(dualcell_sample(s, 1, (double[]){0.3, 0.3}, values[crowded], &last_error));
    crossed[crowded] = stand_in()->bytes_on_bus - before;
    CHECK_OK(dualcell_step(s, 2, &last_error));
    after[crowded] = outcome_of(s);
    dualcell_free(s);
  }
  stand_in()->taken = 0;
  for (int k = 0; k < 3; k++)
    CHECK(values[0][k] == values[1][k] && values[0][k] != 0);
  CHECK(difference(after[0], after[1]) == 0 && difference(after[0], simulate(r, 5)) == 0);
  CHECK(5 * crossed[0] < crossed[1]);
}

static void check_refusal(recipe r, const char *message) {
  dualcell_simulation *s;
  CHECK(try_create(r, &s) != DUALCELL_OK);
  CHECK_TEXT(last_error.message, message);
}

static void missing_hardware_is_explained(void) {
  stand_in_state *state = stand_in(), usual = *state;
  recipe r = busy();
  state->driver = 0;
  check_refusal(r, "no NVIDIA driver");
  state->driver = 11080;
  check_refusal(r, "supports CUDA 11.8, and this build needs 13");
  *state = usual;
  state->devices = 0;
  check_refusal(r, "sees no GPU");
  *state = usual;
  state->major = 6;
  check_refusal(r, "7.5 (Turing)");
  *state = usual;
  state->memory = 64100000;
  check_refusal(r, "GB of GPU memory, and 0.0001 GB can be had");
  *state = usual;
  state->taken = state->memory - 100000000;
  check_refusal(r, "GPU 0 is held by another process");
  *state = usual;
  state->exclusive = true;
  check_refusal(r, "GPU 0 is held by another process");
  *state = usual;
  state->lacks_code = true;
  check_refusal(r, "no code for GPU 0, whose compute capability is 7.5: build with "
                   "-DCMAKE_CUDA_ARCHITECTURES=75");
  *state = usual;
  r.options.device = 3;
  check_refusal(r, "there is no device 2");
  r.options.device = 2;
  dualcell_free(create(r));
  CHECK(state->device == 1);
}

// The search for the stable step must find the same without room for its vectors.
static void fields_need_their_memory_once(void) {
  mesh = make_grid((grid){.nx = 12, .ny = 12, .width = 1, .height = 1, .seed = 1});
  recipe r = {.yaml = "physics: acoustic\ndegree: 6\ninitial: {p: 'sin(3*x + y)'}", .mesh = &mesh};
  outcome expected = simulate(r, 3);
  size_t state = expected.count[0] * sizeof(double);
  r.backend = stand_in_backend();
  stand_in()->most_pinned = state / 2;
  stand_in()->memory = 64000000 + 3 * state / 2;
  CHECK_NEAR(difference(simulate(r, 3), expected), 0, 1e-12);
}

static void page_cache_gives_way_on_unified_memory(void) {
  stand_in()->integrated = 1;
  stand_in()->taken = stand_in()->memory - 1000;
  dualcell_free(create(busy()));
  CHECK(stand_in()->faults == 0);
}

static void slow_double_precision_gets_a_remark(void) {
  recipe r = busy();
  r.sets[0] = "degree=4";
  r.dt_max = 1e-3;
  stand_in()->multiprocessors = 128;
  for (int k = 0; k < 3; k++) {
    stand_in()->fp64_ratio = k ? 64 : 2;
    r.sets[1] = k == 2 ? "precision=single" : NULL;
    dualcell_free(create(r));
    CHECK((strstr(notices, "'precision: single' would be about 2.7 times as quick") != NULL) ==
          (k == 1));
  }
}

// The stand-in has no cublasDestroy, so the back end could not load it if it asked for that.
static void handles_are_used_again(void) {
  dualcell_free(create(busy()));
  long handles = stand_in()->blas_handles;
  dualcell_free(create(busy()));
  CHECK(handles > 0 && stand_in()->blas_handles == handles);
}

// Without room for any level, with room for the deepest, and with room for all.
static void check_shared_launches(recipe r) {
  outcome first = {0};
  long fewest = 0;
  for (int k = 0; k < 3; k++) {
    stand_in()->cooperative = k > 0;
    stand_in()->multiprocessors = k < 2 ? 6 : 100;
    long before = stand_in()->kernel_launches;
    outcome o = simulate(r, 3);
    CHECK(k == 0 || (difference(o, first) == 0 && stand_in()->kernel_launches - before < fewest));
    first = o;
    fewest = stand_in()->kernel_launches - before;
  }
  CHECK(stand_in()->faults == 0);
}

static void deep_levels_share_launches(void) {
  mesh = graded_mesh(12, 8, 1);
  recipe r = {.yaml = busy_case(DC_MAXWELL_EZ, 2, "double"),
              .sets = {GRADED_STEP(2, 8), "pml.backing=false"},
              .mesh = &mesh,
              .dt_max = 1e-4,
              .backend = stand_in_backend()};
  check_shared_launches(r);
  set_context("between Bloch walls");
  mesh = rich_mesh(12, 8, 1);
  r.sets[1] = NULL;
  r.yaml = "{physics: maxwell-ez, degree: 2, initial: {Ez: 'sin(3*x + 5*y)'}, bloch: [1, 0],"
           " boundaries: {left: periodic, right: periodic}}";
  check_shared_launches(r);
}

// Of a long step on an A100, which is one graph. The levels come from the CPU, which is quicker.
static long launches_of(recipe r) {
  r.levelled = true;
  r.options.threads = 1;
  dualcell_simulation *s = create(r);
  dc_hardware hardware = s->hardware;
  hardware.type = stand_in_backend();
  hardware.device = 0;
  stand_in()->multiprocessors = 108;
  dc_sweeper sweeper;
  dc_error error;
  long launches = stand_in()->kernel_launches, graphs = stand_in()->graph_launches;
  CHECK(dc_sweeper_open(&sweeper, s->problem.discretisation, &hardware, &s->problem.mesh.domain,
                        &s->problem.basis, NULL, &error) &&
        dc_sweeper_renew(&sweeper, (dc_stepping){.dt = s->timing.dt, .absorb = true}, &error) &&
        dc_sweep_once(&sweeper, DC_STEP, &error));
  CHECK(stand_in()->graph_launches == graphs + 1 && stand_in()->faults == 0);
  launches = stand_in()->kernel_launches - launches;
  printf("%s: %d sweeps in %ld launches\n", r.path, 1 << sweeper.placement.plan.op.deepest,
         launches);
  dc_sweeper_close(&sweeper);
  dualcell_free(s);
  return launches;
}

static void long_steps_take_few_launches(void) {
  CHECK(launches_of((recipe){.path = source_path("cases/resonator.yaml")}) <= 32);
  CHECK(launches_of((recipe){
            .path = source_path("cases/l-shape.yaml"),
            .sets = {"initial.Hz=exp(-8 * ((x + 0.5)^2 + (y - 0.5)^2))", "time.end=4"}}) <= 12);
}

// Makes each call fail in turn, in a back end's whole life. Those of `destroy` go unread on
// purpose.
static void every_call_is_checked(void) {
  dualcell_simulation *s = create(busy());
  const dc_backend_type *type = s->hardware.type;
  double *mass = NUMBERS(dc_plan_values(&s->engine.sweeper.placement.plan, DC_SCALAR)), value;
  dc_sweeps sweeps = {DC_STEP, 17, s->engine.loads, s->engine.samples};
  long allocations = stand_in()->allocations, planted = 0;
  for (bool ok = false; !ok;) {
    dc_error error;
    int device = 0;
    stand_in()->failing_call = stand_in()->calls + ++planted;
    dc_backend *b = type->check(&device, &error)
                        ? type->create(&s->engine.sweeper.placement.plan,
                                       &(dc_backend_options){.capacity = 32}, &error)
                        : NULL;
    ok = b && type->upload(b, &error) && type->krylov_start(b, mass, &error) &&
         type->krylov_next(b, (double[]){1, 0, 0}, &value, &error) &&
         type->launch(b, &sweeps, &error) && type->wait(b, &error) &&
         type->norm(b, &value, &error) && type->download(b, &error);
    CHECK(ok == (stand_in()->calls < stand_in()->failing_call));
    stand_in()->failing_call = 0;
    if (b) type->destroy(b);
    if (!ok) CHECK_TEXT(error.message, "a planted fault");
    CHECK(stand_in()->allocations == allocations);
  }
  CHECK(planted > 100);
  dualcell_free(s);
}

TEST_MAIN(LONG_TEST(every_barrier_and_wait_is_needed), TEST(no_field_crosses_between_outputs),
          TEST(output_overlaps_stepping), TEST(look_ahead_stays_on_the_device),
          TEST(missing_hardware_is_explained), TEST(fields_need_their_memory_once),
          TEST(page_cache_gives_way_on_unified_memory), TEST(slow_double_precision_gets_a_remark),
          TEST(handles_are_used_again), TEST(deep_levels_share_launches),
          LONG_TEST(long_steps_take_few_launches), TEST(every_call_is_checked))
