// Complex fields between periodic walls, which obey u(x + T) = exp(i K·T) u(x).
//
// A vertex on such a wall has several images, of which that of its fan's first micro-cell, x₀,
// stands for all. A micro-cell at the image x has the phase θ = exp(i K·(x - x₀)), and holds its
// vector divided by θ. Then the masses, traces and fans are real, and only the curl sees K.
//
// So a plan is made for a domain of twins: triangle 2t holds the real part of triangle t, and
// 2t + 1 its imaginary part. Twins meet only in the curl, and only where θ is not 1.
#ifndef DC_BLOCH_H
#define DC_BLOCH_H

#include "domain.h"
#include "pool.h"

static inline int dc_parts_of(const dc_domain *domain) {
  return domain->is_complex ? 2 : 1;
}

// The argument of θ; 0 for real fields.
double dc_cell_phase(const dc_domain *domain, int32_t cell);

// Whether a micro-cell of the triangle has a phase.
bool dc_has_phases(const dc_domain *domain, int32_t triangle);

// The domain of twins, which borrows all but its triangles and paces. That of real fields is the
// domain itself.
const dc_domain *dc_twins_of(const dc_domain *domain, dc_pool *pool);

// Multiplies a complex number, whose parts lie `gap` apart, by exp(i phase).
void dc_turn(double *real, size_t gap, double phase);

#endif
