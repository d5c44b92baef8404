#include "kernels.h"

#include "switches.h"

#include <tuned_degrees.h>

typedef const dc_cuda_sweeps *sweeps_getter(void);
typedef const dc_cuda_passes *passes_getter(void);
typedef const dc_cuda_columns *columns_getter(void);

// Those of one precision. The last index says whether they are for levelled steps.
typedef struct {
  passes_getter *passes[2];
  sweeps_getter *general[2];
  sweeps_getter *tuned[DC_MAX_LINE][2]; // by degree, or null
  columns_getter *general_columns, *tuned_columns[DC_MAX_LINE];
} kernel_set;

#define DECLARE(degree, levelled, name) sweeps_getter name##_##degree##_##levelled;
#define ENTRY(degree, levelled, name) .tuned[degree][levelled] = name##_##degree##_##levelled,
#define DECLARE_COLUMNS(degree, name) columns_getter name##_columns_##degree;
#define COLUMNS_ENTRY(degree, name) .tuned_columns[degree] = name##_columns_##degree,
#define KERNEL_SET(name)                                                                           \
  columns_getter name##_columns_general;                                                           \
  DC_TUNED_ON_PRISMS(DECLARE_COLUMNS, name)                                                        \
  passes_getter name##_passes_0, name##_passes_1;                                                  \
  sweeps_getter name##_general_0, name##_general_1;                                                \
  DC_TUNED_ON_GPUS(DECLARE, name)                                                                  \
  static const kernel_set name = {.passes = {name##_passes_0, name##_passes_1},                    \
                                  .general = {name##_general_0, name##_general_1},                 \
                                  .general_columns = name##_columns_general,                       \
                                  DC_TUNED_ON_GPUS(ENTRY, name)                                    \
                                      DC_TUNED_ON_PRISMS(COLUMNS_ENTRY, name)}
KERNEL_SET(dc_cuda_double);
KERNEL_SET(dc_cuda_single);

dc_cuda_kernels dc_cuda_kernels_for(int degree, bool columns, dc_precision precision,
                                    bool levelled) {
  const kernel_set *set = precision == DC_DOUBLE ? &dc_cuda_double : &dc_cuda_single;
  if (columns) {
    columns_getter *tuned = dc_test_switch(DC_TEST_GENERAL, 0) ? NULL : set->tuned_columns[degree];
    return (dc_cuda_kernels){.columns = tuned ? tuned() : set->general_columns(),
                             .passes = set->passes[levelled](),
                             .general = !tuned};
  }
  sweeps_getter *tuned = dc_test_switch(DC_TEST_GENERAL, 0) ? NULL : set->tuned[degree][levelled];
  return (dc_cuda_kernels){.sweeps = tuned ? tuned() : set->general[levelled](),
                           .passes = set->passes[levelled](),
                           .general = !tuned};
}
