// The fields as the host sees them: triangle by triangle in the mesh's order, in double precision,
// whatever the back end, lanes and ranks. They stream by in chunks, so no second copy is ever
// whole.
#ifndef DC_FIELDS_H
#define DC_FIELDS_H

#include "simulation.h"

// A triangle's record is its scalar, its vector, and in a layer its own state, as in layout.h.
// A chunk does not reach from the user's triangles into the layers.
typedef struct {
  int32_t first, count;
  size_t stride;
  double *records;
} dc_chunk;

static inline double *dc_record(const dc_chunk *chunk, int32_t triangle) {
  return chunk->records + (size_t)(triangle - chunk->first) * chunk->stride;
}

typedef bool dc_visitor(void *context, const dc_chunk *chunk, dc_error *error);

// Shows rank 0 the fields of the triangles below `end`, at the present step.
bool dc_fields_read(dc_simulation *sim, int32_t end, dc_visitor *visit, void *context,
                    dc_error *error);

// Has rank 0 fill in every triangle's record, and uploads them.
bool dc_fields_write(dc_simulation *sim, dc_visitor *fill, void *context, dc_error *error);

// The first starts the download of the present step, unless that has been done. The second also
// waits for it.
bool dc_fields_request(dc_simulation *sim, dc_error *error);
bool dc_fields_receive(dc_simulation *sim, dc_error *error);

// Gives rank 0 the flux spectra of all ranks.
bool dc_spectra_read(dc_simulation *sim, dc_pool *pool, double **spectra, dc_error *error);

// One slot's `size` numbers of a [batch][position][lane] array.
void dc_lane_put(const dc_plan *plan, void *array, int32_t slot, int size, const double *values);

// What a record's numbers mean.
typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_physics *physics;
} dc_meaning;

static inline dc_meaning dc_meaning_of(const dc_simulation *sim) {
  return (dc_meaning){&sim->mesh.domain, &sim->basis, sim->c.physics};
}

double dc_scalar_at(const dc_meaning *m, const double *record, dc_hit point);

// The scalar, and the physical vector's x and y.
void dc_fields_at(const dc_meaning *m, const double *record, dc_hit point, double values[3]);

// The bases at the points of a line, for evaluating a micro-cell on their tensor product.
typedef struct {
  int size;
  double x[DC_MAX_RULE];
  double basis[2][DC_MAX_RULE][DC_MAX_LINE]; // [dc_field][point][node]
} dc_lattice;

void dc_lattice_init(dc_lattice *lattice, const dc_basis *basis, int size, const double *x);

typedef struct {
  double x[2], jacobian, values[3];
} dc_sample;

// samples[p][q] is at (ξ, η) = (x[p], x[q]).
void dc_fields_on_lattice(const dc_meaning *m, const double *record, int32_t cell,
                          const dc_lattice *lattice, dc_sample *samples);

#endif
