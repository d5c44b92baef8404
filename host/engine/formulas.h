// Runs a job on many triangles in parallel, each thread with its own evaluators of some formulas.
#ifndef DC_FORMULAS_H
#define DC_FORMULAS_H

#include "case/formula.h"
#include "case/physics.h"

typedef struct {
  const dc_formula *formulas;
  int count; // at most DC_MAX_COMPONENTS
} dc_formula_set;

typedef bool dc_formula_job(void *context, int32_t index, dc_evaluator *evaluators,
                            dc_error *error);

// For the indices from 0 below `count`. The error is that of the first to fail. A program's own
// functions are called on this thread alone.
bool dc_for_each_with_formulas(dc_formula_set set, int threads, int32_t count, dc_formula_job *job,
                               void *context, dc_error *error);

#endif
