// The long vectors of a reduced model. Each has the rows of all terms; see discrete/harmonic.h.
#ifndef DC_FREQUENCY_VECTORS_H
#define DC_FREQUENCY_VECTORS_H

#include "discrete/harmonic.h"

// With more, the passes over them cost more than a further factorisation does.
enum { DC_MOST_VECTORS = 80 };

// Of an older vector v and the newest one w, over one term's rows with the weights d.
typedef struct {
  double complex size, weighted, mirrored; // vᴴ |d| w, vᴴ d w and wᴴ d v
} dc_products;

typedef struct {
  const dc_harmonic *equations;
  int threads;
  int64_t length, stretch_count;
  double complex *numbers; // [vector][row]
  struct dc_stretch_of_rows *stretches;
} dc_vectors;

bool dc_open_vectors(dc_vectors *v, const dc_harmonic *equations, int threads, dc_pool *pool,
                     dc_error *error);

static inline double complex *dc_vector_at(const dc_vectors *v, int index) {
  return v->numbers + index * v->length;
}

// Gives the weights times a sum of the first vectors, with factors[term][vector].
void dc_combine_vectors(const dc_vectors *v, int count, double complex (*factors)[DC_MOST_VECTORS],
                        double complex *rows);

// Gives products[term][vector], for the vectors up to `newest` and with it.
void dc_multiply_vectors(const dc_vectors *v, int newest, dc_products (*products)[DC_MOST_VECTORS]);

#endif
