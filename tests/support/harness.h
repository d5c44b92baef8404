// Checks that fail on NaN, and short ways to make and read simulations.
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include "api/guard.h"

#include <math.h>
#include <string.h>

typedef struct {
  const char *name;
  void (*run)(void);
} test;

// Runs the tests that the arguments name, or all. Each gets an empty current folder.
// DUALCELL_FUZZ, by which the tests from random input are longer; or 1.
int fuzz_factor(void);

int run_tests(int count, char **arguments, const test *tests, size_t test_count);
#define TEST(function)                                                                             \
  { #function, function }
// One that costs too much under the sanitizers, and takes the same paths as shorter ones.
#define LONG_TEST(function) TEST(function)
#define TEST_MAIN(...)                                                                             \
  int main(int count, char **arguments) {                                                          \
    const test tests[] = {__VA_ARGS__};                                                            \
    return run_tests(count, arguments, tests, sizeof tests / sizeof *tests);                       \
  }

_Noreturn void fail_test(const char *file, int line, const char *format, ...) DC_PRINTF(3, 4);
_Noreturn void skip_tests(const char *reason);

// Named in the next failure.
void set_context(const char *format, ...) DC_PRINTF(1, 2);

void check_near(const char *file, int line, const char *what, double value, double expected,
                double tolerance);
void check_text(const char *file, int line, const char *whole, const char *part);

extern dualcell_error last_error;

#define CHECK(condition) ((condition) ? (void)0 : fail_test(__FILE__, __LINE__, "%s", #condition))
#define CHECK_NEAR(value, expected, tolerance)                                                     \
  check_near(__FILE__, __LINE__, #value, value, expected, tolerance)
#define CHECK_TEXT(whole, part) check_text(__FILE__, __LINE__, whole, part)
#define CHECK_OK(call)                                                                             \
  ((call) == DUALCELL_OK ? (void)0 : fail_test(__FILE__, __LINE__, "%s", last_error.message))

// What these give lives until the test ends.
extern dc_pool test_pool;
#define TEXT(...) dc_pool_print(&test_pool, __VA_ARGS__)
#define NUMBERS(count) DC_NEW(&test_pool, double, count)
dc_bytes read_file(const char *path);
void write_file(const char *path, const void *data, size_t size);
void write_text(const char *path, const char *text);
bool same_files(const char *a, const char *b);

// Of the project. In a kit, DUALCELL_SOURCE and DUALCELL_PROGRAM say where these are.
const char *source_path(const char *relative);
const char *program_path(void);

// Runs a shell command, and gives its exit status. Its standard error goes to `notices`.
int shell(const char *format, ...) DC_PRINTF(1, 2);

// In [-1, 1), from a seed that the test keeps.
double random_number(uint64_t *seed);

// A rectangle of 2 × nx × ny jittered triangles of mixed orientation. Its groups are the halves
// "west" and "east", the curves "left", "right", "bottom" and "top", and the straight "middle"
// between the halves; nx is even. With an order above 1 the eastern triangles are curved. With a
// `grading`, row j is at the height (j / ny)^(1 + grading), so that the lowest triangles are
// slivers.
typedef struct {
  int nx, ny, order;
  double width, height, jitter, grading;
  uint64_t seed;
} grid;
dualcell_mesh make_grid(grid g);

// The unit square in 20,000 triangles, of which a few are thin.
dualcell_mesh make_pinched_grid(uint64_t seed);

typedef struct {
  const char *path, *yaml; // one or the other
  const char *sets[8];
  const dualcell_mesh *mesh;
  const dc_backend_type *backend; // if null, the CPU's best; or with DUALCELL_TEST_GPU, the GPU
  double dt_max;                  // spares the search, which takes longer than a short run
  double safety;                  // in place of that of the levels
  bool levelled, verify;          // as the settings of dualcell_open
  dualcell_options options;
} recipe;

// Of the last simulation made, one a line.
extern char notices[8192];

dualcell_status try_create(recipe r, dualcell_simulation **simulation);
dualcell_simulation *create(recipe r);

// Creates it, and runs it without files.
dualcell_simulation *solve(recipe r);

// Each instruction set of this CPU, the stand-in for CUDA, and a GPU if there is one; up to a null.
const dc_backend_type *const *fast_backends(void);

// Every triangle's record, then the probes' history and the fluxes' powers.
typedef struct {
  size_t count[3];
  double *values[3];
} outcome;
// The spectra of all its fluxes so far, one after the other.
dualcell_spectrum fluxes_of(dualcell_simulation *simulation);

outcome outcome_of(dualcell_simulation *simulation);

// Creates, steps, reads and frees.
outcome simulate(recipe r, int steps);

// Checks every fast back end against the reference, in both precisions. The recipe is in double,
// and has room for one more set. `name` tells the case in a failure.
void check_against_reference(recipe r, int steps, const char *name);

// The largest difference in any of the three parts, relative to that part's largest value. NaN if
// there is one.
double difference(outcome a, outcome b);

// The resonance that is nearest this frequency.
dc_resonance resonance_near(const dualcell_simulation *simulation, double frequency);

// A small curved grid for busy_case, on which the step GRADED_STEP takes three levels or more.
dualcell_mesh graded_mesh(int nx, int ny, uint64_t seed);
#define GRADED_STEP(degree, ny)                                                                    \
  TEXT("time={scheme: auto, step: %g}", 0.3 / (ny) / ((degree) + 1) / ((degree) + 1))

// A case for a grid with everything at once: materials, walls, layers, sources, probes and fluxes.
const char *busy_case(dc_physics_kind physics, int degree, const char *precision);

// Cases for a grid without jitter, which between them have every medium and wall, in and out of the
// layers, and Bloch walls.
enum { RICH_CASES = 4 };
const char *rich_case(int which, dc_physics_kind physics, int degree, const char *precision);

// Small geometries with a sheet and a conductor's wall, which run into the PML or a Bloch wall.
enum { SURFACE_CASES = 3 };
const char *surface_case(int which, int degree);

// Bodies of revolution, which between them have all of the above beside the axis and in the PML.
// The first three members of `sets` are taken.
enum { REVOLVED_CASES = 8 };
recipe revolved_recipe(int which, int degree, bool levelled);

// Small cases in 3D, which between them have every medium, wall and coupling of prisms.
enum { SOLID_CASES = 3 };
const char *solid_case(int which, bool acoustic, int degree, int z_degree);

// The grid of rich_case. GRADED_STEP takes several levels on it.
dualcell_mesh rich_mesh(int nx, int ny, uint64_t seed);

#endif
