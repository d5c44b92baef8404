// A checkpoint knows a program's functions by their values, where the run has used them.
#ifndef DC_OUTPUT_FUNCTIONS_H
#define DC_OUTPUT_FUNCTIONS_H

#include "plan/problem.h"

// Sums of one function's values, with uneven weights and of their sizes. Unlike a hash, they can be
// compared within the rounding of another machine.
typedef struct {
  double weighted, absolute;
} dc_function_sums;

typedef struct {
  int64_t count;
  dc_function_sums *sums;
  const char **places;
} dc_function_values;

// Signals are taken from 0 up to `time`. The pool says if the memory ran out.
dc_function_values dc_sample_functions(const dc_problem *problem, double time, dc_pool *pool);

// The place in the case of a function whose sums are not the stored ones, or null.
const char *dc_changed_function(const dc_function_values *values, const dc_function_sums *stored);

#endif
