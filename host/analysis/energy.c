#include "energy.h"

#include "engine/curl.h"

#include <math.h>
#include <string.h>

// e·M e
static double vector_square(const dc_problem *p, int32_t triangle, const double *e) {
  int n = p->basis.n;
  double sum = 0;
  for (int k = 0; k < 3; k++)
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) {
        dc_symmetric m = dc_symmetric_inverse(
            dc_vector_inverse_mass(&p->mesh.domain, &p->basis, 3 * triangle + k, a, b, 0));
        double xi = e[dc_vector_node(n, 0, k, a, b)], eta = e[dc_vector_node(n, 1, k, a, b)];
        sum += m.xx * xi * xi + 2 * m.xy * xi * eta + m.yy * eta * eta;
      }
  return sum;
}

// Leapfrog's half steps are h± = h ∓ (dt/2) M⁻¹ C e. A levelled step holds a vector whose square is
// too large by dt²/6 times that of the rate. Waves that are too quick for the step do not follow
// that rule, so it may take away only half of a triangle's energy.
static dc_energy triangle_energy(const dc_problem *p, double dt, int32_t triangle,
                                 const double *h) {
  int size = dc_scalar_size(p->basis.n);
  double mass[DC_MAX_SCALARS], curl[DC_MAX_SCALARS], rate[DC_MAX_SCALARS];
  double leapfrog = vector_square(p, triangle, h + size), vector = leapfrog, scalar = 0,
         rate_square = 0;
  dc_scalar_masses(&p->mesh.domain, &p->basis, triangle, mass);
  dc_triangle_curl(&p->basis, h + size, curl);
  for (int node = 0; node < size; node++) {
    rate[node] = curl[node] / mass[node];
    scalar += mass[node] * h[node] * h[node];
    leapfrog += mass[node] * h[node] * h[node] - pow(dt / 2 * curl[node], 2) / mass[node];
  }
  if (p->mesh.domain.paces) {
    dc_weigh_centroid(&p->basis, mass, rate);
    scalar += DC_CENTROID_RELIEF / (1 - DC_CENTROID_RELIEF) *
              pow(dc_centroid_mode_of(&p->basis, h), 2) / dc_centroid_mode_norm(&p->basis, mass);
  }
  for (int node = 0; node < size; node++)
    rate_square += rate[node] * curl[node];
  double levelled = scalar + vector - fmin(dt * dt / 6 * rate_square, (scalar + vector) / 2);
  return (dc_energy){(p->mesh.domain.paces ? levelled : leapfrog) / 2, scalar / 2, rate_square / 2};
}

typedef struct {
  const dc_problem *problem;
  const dc_sweeper *sweeper;
  long double sums[3];
} integration;

// Each triangle leaves its terms at the start of its record, to be added in order.
static bool add_energy(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  integration *in = context;
#pragma omp parallel for num_threads(in->sweeper->hardware->threads)
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++) {
    dc_energy own = triangle_energy(in->problem, in->sweeper->placement.plan.stepping.dt, t,
                                    dc_record(chunk, t));
    memcpy(dc_record(chunk, t), (double[]){own.total, own.scalar, own.rate}, 3 * sizeof(double));
  }
  dc_add_records(chunk, 3, in->sums);
  return true;
}

bool dc_measure_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                       dc_error *error) {
  integration in = {.problem = problem, .sweeper = view->sweeper};
  bool ok = dc_fields_read(view, problem->mesh.domain.inner_count, add_energy, &in, error);
  *energy = (dc_energy){(double)in.sums[0], (double)in.sums[1], (double)in.sums[2]};
  return ok;
}
