// A program that was written for release 1.0. It is compiled against that release's header, which
// stands unchanged beside it, and must get that release's numbers from every later library.
#include "dualcell.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static dualcell_error *error;

static void require(bool condition, const char *what) {
  if (condition) return;
  printf("FAILED: %s %s\n", what, error ? error->message : "");
  exit(1);
}
#define OK(call) require((call) == DUALCELL_OK, #call)
#define SAME(value, expected) require(fabs((value) / (expected)-1) < 1e-10, #value)

// Zeros that end at a page which cannot be touched, so a library that takes the struct to be larger
// crashes.
static void *fenced(size_t bytes) {
  size_t page = (size_t)sysconf(_SC_PAGESIZE);
  char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  require(pages != MAP_FAILED && !mprotect(pages + page, page, PROT_NONE), "mmap");
  return pages + page - bytes;
}

static double ramp(double x, double y, double t, void *user) {
  return *(double *)user * x + y + t;
}

static bool note_step(int64_t step, int64_t last_step, void *user) {
  *(int64_t *)user = step;
  return step <= last_step;
}

static void step_a_mesh_of_arrays(void) {
  dualcell_case *description;
  dualcell_simulation *simulation;
  dualcell_group *group = fenced(sizeof *group);
  dualcell_mesh *mesh = fenced(sizeof *mesh);
  dualcell_options *options = fenced(sizeof *options);
  dualcell_spectrum *spectrum = fenced(sizeof *spectrum);
  int64_t seen = 0;
  double slope = 3, history[41][3], now[3], energy;
  *group = (dualcell_group){"cut", 1, 1, (int32_t[]){0, 2}};
  *mesh = (dualcell_mesh){
      4, (double[]){0, 0, 1, 0, 1, 1, 0, 1}, 2, (int32_t[]){0, 1, 2, 0, 2, 3}, 1, 1, group};
  *options =
      (dualcell_options){.backend = "cpu", .threads = 1, .progress = note_step, .user = &seen};
  OK(dualcell_case_parse("{physics: acoustic, degree: 3, initial: {p: ramp}, probes: {a: [0.7, "
                         "0.2]}, fluxes: {f: {curve: cut, direction: +x, frequencies: [0.4]}}}",
                         &description, error));
  OK(dualcell_case_define(description, "ramp", ramp, &slope, error));
  OK(dualcell_case_set_mesh(description, mesh, error));
  OK(dualcell_create(description, options, &simulation, error));
  dualcell_case_free(description);
  OK(dualcell_step(simulation, 40, error));
  dualcell_info info = dualcell_get_info(simulation);
  require(seen == 40 && info.step == 40 && info.triangles == 2 && info.scalar_dofs == 74, "info");
  OK(dualcell_probe(simulation, "a", history[0], error));
  OK(dualcell_sample(simulation, 1, (double[]){0.2, 0.6}, now, error));
  OK(dualcell_energy(simulation, &energy, error));
  OK(dualcell_flux(simulation, "f", spectrum, error));
  SAME(info.dt, 0.033675537109375);
  SAME(history[40][1], 0.92643033248758);
  SAME(now[0], 2.3785981403046);
  SAME(energy, 2.4166666666667);
  SAME(spectrum->power[0], -0.37256017420947);
  dualcell_free(simulation);
}

static void do_the_jobs(const char *path) {
  dualcell_case *description;
  dualcell_simulation *simulation;
  dualcell_ranks *ranks;
  double eigenvalues[2], rate;
  OK(dualcell_ranks_join(&ranks, error));
  OK(dualcell_case_read(path, &description, error));
  OK(dualcell_case_set(description, "boundaries=", error));
  OK(dualcell_case_set(description, "pml=", error));
  OK(dualcell_create(description, NULL, &simulation, error));
  OK(dualcell_run(simulation, "released-output", DUALCELL_OVERWRITE, error));
  require(dualcell_get_info(simulation).steps == 187, "steps");
  require(strstr(dualcell_summary(simulation, true), "\"status\": \"done\"") != NULL, "summary");
  OK(dualcell_eigs(simulation, 2, 0, eigenvalues, NULL, NULL, error));
  SAME(eigenvalues[1], 0.07451649260441);
  dualcell_free(simulation);
  OK(dualcell_create(description, NULL, &simulation, error));
  OK(dualcell_ranks_agree(ranks, dualcell_bench(simulation, 2, 1, &rate, error), error));
  require(rate > 0 && dualcell_rank(ranks) == 0 && dualcell_version()[0] == '1', "bench");
  dualcell_free(simulation);
  dualcell_case_free(description);
  dualcell_ranks_leave(ranks);
}

int main(int count, char **arguments) {
  char path[4096];
  require(count == 2, "the folder of ring.yaml is the argument");
  snprintf(path, sizeof path, "%s/ring.yaml", arguments[1]);
  error = fenced(sizeof *error);
  step_a_mesh_of_arrays();
  do_the_jobs(path);
  return 0;
}
