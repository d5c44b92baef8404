// Runs under mpirun: all ranks together against rank 0 alone.
#include "ranks/launcher.h"
#include "stand_in/control.h"
#include "support/harness.h"

#include <pthread.h>
#include <stdlib.h>

static dualcell_ranks *ranks;

// The stand-in's device memory is the host's, so any MPI can take it.
static outcome simulate_with_device_messages(recipe r, int steps) {
  CHECK(!setenv("DUALCELL_CUDA_AWARE_MPI", "1", 1));
  dualcell_ranks *direct; // a second handle, after which the first goes on
  CHECK_OK(dualcell_ranks_join(&direct, &last_error));
  CHECK(!unsetenv("DUALCELL_CUDA_AWARE_MPI") &&
        (!direct || dc_ranks_team(direct)->place.takes_device_memory));
  r.options.ranks = direct;
  outcome result = simulate(r, steps);
  dualcell_ranks_leave(direct);
  return result;
}

static void compare_within(double rounding, recipe r, int steps) {
  bool root = dualcell_rank(ranks) == 0;
  r.options.threads = 1;
  outcome expected = root ? simulate(r, steps) : (outcome){0};
  r.options.ranks = ranks;
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++)
    for (int direct = 0; direct <= (*backend == stand_in_backend()); direct++) {
      r.backend = *backend;
      set_context("%s on rank %d", r.backend->name, dualcell_rank(ranks));
      outcome together = direct ? simulate_with_device_messages(r, steps) : simulate(r, steps);
      if (root)
        CHECK_NEAR(difference(together, expected), 0,
                   *backend == fast_backends()[0] ? rounding : 1e-12);
    }
}

static void compare(recipe r, int steps) {
  compare_within(0, r, steps);
}

static void resonator(void) {
  compare((recipe){.path = source_path("cases/resonator.yaml"),
                   .sets = {"mesh.size=0.15", "degree=1", "pml.layers=2",
                            "initial.Ez=sin(9*x + 5*y)", "sources.0.signal=cos(t)"}},
          40);
}

static void ring(void) {
  compare((recipe){.path = source_path("cases/ring.yaml"),
                   .sets = {"degree=2", "sources.0.signal=cos(t)"}},
          40);
}

static void levels(void) {
  for (int cells = 2; cells <= 12; cells += 10) {
    dualcell_mesh mesh = graded_mesh(cells, cells, 1);
    compare((recipe){.yaml = busy_case(DC_MAXWELL_HZ, 1, "double"),
                     .sets = {GRADED_STEP(1, cells)},
                     .mesh = &mesh},
            5);
  }
}

static void media_and_bloch_walls(void) {
  dualcell_mesh mesh = rich_mesh(4, 3, 1);
  for (int k = 0; k < RICH_CASES; k++)
    compare((recipe){.yaml = rich_case(k, DC_MAXWELL_EZ, 1, "double"),
                     .sets = {k % 3 ? NULL : GRADED_STEP(1, 3)},
                     .mesh = &mesh},
            4);
}

static void surfaces(void) {
  for (int k = 0; k < SURFACE_CASES; k++)
    compare((recipe){.yaml = surface_case(k, 1), .levelled = k != 1}, 12);
}

// Under local steps, light in the PML can differ in its last bit; see docs/mpi.md.
static void about_an_axis(void) {
  for (int k = 0; k < REVOLVED_CASES; k++) {
    recipe r = revolved_recipe(k, 1, k % 3 > 0);
    compare_within(k % 3 && strstr(r.yaml, "maxwell") ? 1e-14 : 0, r, 4);
  }
}

static void on_prisms(void) {
  for (int k = 0; k < 2 * SOLID_CASES; k++)
    compare((recipe){.yaml = solid_case(k / 2, k % 2, 2, 2),
                     .sets = {k % 3 ? "time={scheme: auto, step: 0.028}" : NULL}},
            3);
}

static void *step_own_case(void *description) {
  dualcell_simulation *s = NULL;
  dualcell_options options = {.backend = "cpu", .threads = 1, .ranks = ranks};
  double energy[2] = {0, 1};
  bool ok = !dualcell_create(description, &options, &s, NULL) &&
            !dualcell_energy(s, &energy[0], NULL) && !dualcell_step(s, 30, NULL) &&
            !dualcell_energy(s, &energy[1], NULL);
  dualcell_free(s);
  return ok && fabs(energy[1] - energy[0]) <= 1e-12 * energy[0] ? description : NULL;
}

// The ranks start the two in opposite orders.
static void two_threads_have_a_simulation_each(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 8, .ny = 8, .width = 1, .height = 1});
  dualcell_case *descriptions[2];
  pthread_t threads[2];
  for (int k = 0; k < 2; k++) {
    CHECK_OK(dualcell_case_parse(
        TEXT("{physics: acoustic, degree: %d, initial: {p: x}, time: {scheme: plain}}",
             1 + (k + dualcell_rank(ranks)) % 2),
        &descriptions[k], &last_error));
    CHECK_OK(dualcell_case_set_mesh(descriptions[k], &mesh, &last_error));
    CHECK(!pthread_create(&threads[k], NULL, step_own_case, descriptions[k]));
  }
  for (int k = 0; k < 2; k++) {
    void *result;
    CHECK(!pthread_join(threads[k], &result) && result);
    dualcell_case_free(descriptions[k]);
  }
}

static void joins_again_after_leaving(void) {
  dualcell_ranks_leave(ranks);
  CHECK_OK(dualcell_ranks_join(&ranks, &last_error));
  dualcell_mesh mesh = graded_mesh(2, 2, 1);
  compare((recipe){.yaml = "{physics: acoustic, degree: 1, initial: {p: x}}", .mesh = &mesh}, 3);
}

// So small that every instrument lies on a boundary between ranks.
static void everything_on_a_boundary(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 2, .ny = 2, .order = 3, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  compare((recipe){.yaml = busy_case(DC_ACOUSTIC, 3, "double"), .mesh = &mesh}, 21);
}

static void more_ranks_than_triangles(void) {
  dualcell_mesh mesh = {.node_count = 4,
                        .nodes = (double[]){0, 0, 1, 0, 1, 1, 0, 1},
                        .triangle_count = 2,
                        .triangles = (int32_t[]){0, 1, 2, 0, 2, 3}};
  compare(
      (recipe){
          .yaml = "{physics: acoustic, degree: 2, initial: {p: x, vy: y}, probes: {a: [0.5, 0.5]}}",
          .mesh = &mesh},
      20);
}

static void step_of_a_large_mesh(void) {
  dualcell_mesh mesh = make_pinched_grid(4);
  recipe r = {.yaml = "{physics: acoustic, degree: 1}", .mesh = &mesh, .options = {.threads = 1}};
  dualcell_simulation *alone = create(r);
  r.options.ranks = ranks;
  dualcell_simulation *together = create(r);
  CHECK(together->timing.dt_max == alone->timing.dt_max);
  dualcell_free(together);
  dualcell_free(alone);
}

static void each_rank_takes_its_own_gpu(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 10, .ny = 10, .width = 1, .height = 1});
  dualcell_simulation *s = create((recipe){.yaml = "{physics: acoustic, degree: 0}",
                                           .mesh = &mesh,
                                           .backend = stand_in_backend(),
                                           .options = {.ranks = ranks}});
  CHECK(stand_in()->device == dualcell_rank(ranks) % stand_in()->devices);
  CHECK_NEAR(s->engine.sweeper.placement.owned_count * s->team.place.size, 200, 20);
  CHECK_OK(dualcell_step(s, 1, &last_error));
  CHECK(dualcell_rank(ranks) == 0 || !s->mesh_pool.newest);
  dualcell_free(s);
}

int main(int count, char **arguments) {
  const test tests[] = {TEST(resonator),
                        TEST(ring),
                        TEST(levels),
                        TEST(media_and_bloch_walls),
                        TEST(surfaces),
                        TEST(about_an_axis),
                        TEST(on_prisms),
                        TEST(two_threads_have_a_simulation_each),
                        TEST(joins_again_after_leaving),
                        TEST(everything_on_a_boundary),
                        TEST(more_ranks_than_triangles),
                        TEST(step_of_a_large_mesh),
                        TEST(each_rank_takes_its_own_gpu)};
  CHECK_OK(dualcell_ranks_join(&ranks, &last_error));
  int status = run_tests(count, arguments, tests, sizeof tests / sizeof *tests);
  dualcell_ranks_leave(ranks);
  return status;
}
