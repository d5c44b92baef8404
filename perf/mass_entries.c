// Prints, as JSON, the entries a row of the lumped and exact masses of a case, and of their
// inverses.
#include "load.h"
#include "reference/space.h"

#include <math.h>

// The inverse of a block that does not fall apart is full.
static void count_entries(const char *name, const dc_space *space, bool exact) {
  dc_pool pool = {0};
  dc_triplets mass;
  dc_blocks blocks;
  dc_error error;
  require((exact ? dc_space_exact_mass(space, &pool, &mass, &error)
                 : dc_space_lumped_mass(space, 0, &pool, &mass, &error)) &&
              dc_blocks_build(&mass, NULL, &pool, &blocks, &error),
          error.message);
  int64_t stored = blocks.first_value[blocks.count], entries = 0;
  double largest = 0;
  for (int64_t k = 0; k < stored; k++)
    largest = fmax(largest, fabs(blocks.values[k]));
  for (int64_t k = 0; k < stored; k++)
    entries += fabs(blocks.values[k]) > 1e-14 * largest;
  printf("\"%s %s\": [%.6g, %.6g], ", exact ? "exact" : "lumped", name,
         (double)entries / (double)space->size, (double)stored / (double)space->size);
  dc_pool_free(&pool);
}

int main(int count, char **arguments) {
  dc_simulation *sim = load(count, arguments);
  printf("{");
  for (int vector = 0; vector < 2; vector++) {
    dc_space space;
    dc_error error;
    require(dc_space_build(&sim->problem.mesh.domain, &sim->problem.basis,
                           vector ? DC_CURL : DC_GRAD, vector ? DC_DUAL : DC_PRIMAL, &sim->pool,
                           &space, &error),
            error.message);
    for (int exact = 0; exact < 2; exact++)
      count_entries(vector ? "vector" : "scalar", &space, exact);
  }
  printf("\"dofs\": %.0f}\n", dc_dofs(&sim->problem));
  dualcell_free(sim);
  return 0;
}
