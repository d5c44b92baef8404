#include "formulas.h"

#include "locks.h"

bool dc_for_each_with_formulas(dc_formula_set set, int threads, int32_t count, dc_formula_job *job,
                               void *context, dc_error *error) {
  int32_t first_failure = count;
  bool callbacks = false;
  for (int k = 0; k < set.count; k++)
    callbacks |= dc_is_function(set.formulas[k].function);
#pragma omp parallel num_threads(callbacks ? 1 : threads)
  {
    dc_evaluator evaluators[DC_MAX_COMPONENTS];
    dc_error own_error;
    int32_t failure = count;
    dc_lock(DC_MUPARSER_LOCK);
    for (int k = 0; k < set.count; k++)
      dc_evaluator_open(&evaluators[k], &set.formulas[k]);
    dc_unlock(DC_MUPARSER_LOCK);
#pragma omp for schedule(static)
    for (int32_t index = 0; index < count; index++)
      if (failure == count && !job(context, index, evaluators, &own_error)) failure = index;
    dc_lock(DC_MUPARSER_LOCK);
    for (int k = 0; k < set.count; k++)
      dc_evaluator_close(&evaluators[k]);
    if (failure < first_failure) { // The lock guards these two as well.
      first_failure = failure;
      *error = own_error;
    }
    dc_unlock(DC_MUPARSER_LOCK);
  }
  return first_failure == count;
}
