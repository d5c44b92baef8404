// The modes of a closed cavity: C M_ε⁻¹ Cᵀ h = ω² M_μ h, solved for M_μ^½ h so that it is
// symmetric.
#ifndef DC_MODES_H
#define DC_MODES_H

#include "engine/fields.h"
#include "plan/problem.h"
#include "reference/space.h"

// The caller sets the first three members, and frees the pool. With complex fields, the spaces are
// those of the twins.
typedef struct {
  const dc_problem *problem;
  const dc_domain *domain; // the problem's, but perhaps with another wave vector
  double dt_max;
  dc_pool pool;
  dc_space scalars, vectors;
  dc_triplets curl, scalar_mass, vector_mass;
  dc_blocks vector_inverse;
  double *root_mass; // [scalar]
  double *modes;     // [mode][scalar]
  double *force, *e; // [vector]: scratch
} dc_cavity;

// Refuses layers and losses, and a count that is impossible or does not fit the memory. `job` is
// the command's name.
bool dc_cavity_check(const dc_cavity *c, const char *job, int count, double near, dc_error *error);

bool dc_cavity_assemble(dc_cavity *cavity, dc_error *error);

// Finds the `count` values of ω² nearest `near`, ascending. Leaves the curl as M_μ^-½ C.
bool dc_cavity_solve(dc_cavity *cavity, int count, double near, double *values, dc_error *error);

// Fills the records of all triangles. The scalar h cos ωt, with its largest coefficient 1, goes
// with the vector e sin ωt.
void dc_cavity_mode(const dc_cavity *cavity, int mode, double eigenvalue, const dc_chunk *chunk);

#endif
