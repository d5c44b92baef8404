// The modes nearest the point at which a system was factored. With T = R - D there, they are the
// eigenvectors of -T⁻¹ T', and each eigenvalue is 1 over the mode's distance from that point. T' is
// the derivative by the unknown, which is ω² or β.
#ifndef DC_MODES_SHIFTED_H
#define DC_MODES_SHIFTED_H

#include "discrete/section/equations.h"
#include "discrete/section/products.h"
#include "krylov.h"

typedef struct {
  dc_system *system;
  dc_matrix slope;     // -T'
  unsigned components; // that it touches
  dc_complex square;   // ω²
} dc_shifted;

typedef struct {
  dc_complex distance;
  dc_complex *fields;
} dc_nearby_mode;

// The modes and their fields belong to the pool.
bool dc_find_nearby(const dc_shifted *shifted, const dc_wanted *wanted, dc_pool *pool,
                    dc_nearby_mode **modes, int *count, dc_error *error);

// Refuses a search for so many modes that the memory cannot hold. `source` begins the message.
bool dc_check_search_memory(const dc_form *form, int count, const char *source, dc_error *error);

#endif
