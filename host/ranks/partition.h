// Deals the triangles to the ranks.
#ifndef DC_PARTITION_H
#define DC_PARTITION_H

#include "module.h"
#include "pool.h"

// By their cost, level by level, and with short boundaries.
bool dc_partition(const dc_ranks_module *module, const dc_domain *domain, int parts, int32_t *part,
                  dc_error *error);

// METIS adds weights up in 32 bits. This divides those of one constraint, which are `stride` apart,
// until their sum is safe. Remainders are carried along, so that every stretch keeps its share.
void dc_fit_weights(int32_t *weights, int32_t count, int stride);

#endif
