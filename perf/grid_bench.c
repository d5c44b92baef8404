// Times plain steps on a grid that is given as arrays, which spares minutes of meshing, and prints
// the JSON summary. The arguments are BACKEND DEGREE PRECISION TRIANGLES STEPS.
#include "../tests/support/harness.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **words) {
  enum { REPEATS = 4 };
  if (count != 6) {
    fputs("give BACKEND DEGREE PRECISION TRIANGLES STEPS\n", stderr);
    return 2;
  }
  int side = 2 * (int)ceil(sqrt(strtod(words[4], NULL) / 8));
  double nodes = strtod(words[2], NULL) + 1;
  dualcell_mesh mesh =
      make_grid((grid){.nx = side, .ny = side, .width = 1, .height = 1, .jitter = 0.2});
  dualcell_simulation *s = create(
      (recipe){.yaml = "{physics: maxwell-hz, initial: {Hz: 'x + y'}, time: {scheme: plain}}",
               .sets = {TEXT("degree=%s", words[2]), TEXT("precision=%s", words[3])},
               .mesh = &mesh,
               .dt_max = 0.02 / (side * nodes * nodes), // stable, and it spares the search
               .options = {.backend = words[1]}});
  CHECK_OK(dualcell_bench(s, (int)strtol(words[5], NULL, 10), REPEATS, NULL, &last_error));
  const dc_backend_type *type = s->hardware.type;
  if (type->is_untuned && type->is_untuned(s->c.model.degree, false))
    puts("This is the general kernel.");
  fputs(dualcell_summary(s, true), stdout);
  dualcell_free(s);
  dc_pool_free(&test_pool);
  return 0;
}
