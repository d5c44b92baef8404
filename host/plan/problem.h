// What a solver is given: a mesh with its materials, walls and PML in place, and the parts of the
// case that say what to do on it.
#ifndef DC_PROBLEM_H
#define DC_PROBLEM_H

#include "case/experiment.h"
#include "case/frequencies.h"
#include "case/timetable.h"
#include "mesh/mesh.h"
#include "mirror.h"
#include "plan.h"
#include "prisms/layers.h"

struct dc_discretisation;

typedef struct {
  const struct dc_discretisation *discretisation;
  dc_mesh mesh;
  dc_mirrors mirrors;
  dc_mesh part; // with mirrors, what is solved of the mesh; see images.h
  dc_basis basis;
  int parts; // of the fields: 2 if they are complex
  int64_t scalar_dofs,
      vector_dofs; // that are solved for: each shared unknown once, and pinned ones too
  int threads;     // that the set-up may use; 0 is one

  const char *source, *pml_place; // to begin messages with
  const dc_physics *physics;
  const char *unit;
  dc_frequency_band band;
  double accuracy;
  dc_precision precision;
  dc_material default_material;
  int material_count;
  const dc_material *materials;

  dc_demands demands;
  dc_experiment experiment;
  dc_time_keys time;
  dc_output_keys output;
} dc_problem;

static inline const dc_domain *dc_solved_domain(const dc_problem *problem) {
  return problem->mirrors.place ? &problem->part.domain : &problem->mesh.domain;
}

// The problem as a solver sees it, which has walls in place of mirrors.
static inline dc_problem dc_solved_part(const dc_problem *problem) {
  dc_problem part = *problem;
  if (problem->mirrors.place) part.mesh = problem->part;
  for (int axis = 0; axis < 2; axis++) // A run may have a wave vector of its own.
    part.mesh.domain.bloch[axis] = problem->mesh.domain.bloch[axis];
  part.mirrors = (dc_mirrors){0};
  return part;
}

static inline double dc_dofs(const dc_problem *problem) {
  return (double)(problem->scalar_dofs + problem->vector_dofs);
}

// That of a triangle with a medium.
static inline const dc_material *dc_material_in(const dc_problem *problem, const dc_triangle *t) {
  int number = t->medium ? dc_given_medium(t) - 1 : 0;
  return number > 0 ? &problem->materials[number - 1] : &problem->default_material;
}

// With complex fields, the real components come first, and then the imaginary ones.
static inline int dc_component_count(const dc_problem *problem) {
  return problem->physics->component_count * problem->parts;
}

static inline int dc_probe_columns(const dc_problem *problem) {
  return dc_component_count(problem) * problem->experiment.probe_count;
}

#endif
