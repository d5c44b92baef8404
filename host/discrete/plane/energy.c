#include "energy.h"

#include "constraints.h"
#include "curl.h"
#include "mass.h"
#include "swirl.h"

#include <math.h>
#include <string.h>

static double square_in(dc_symmetric m, double xi, double eta) {
  return m.xx * xi * xi + 2 * m.xy * xi * eta + m.yy * eta * eta;
}

// In a straight triangle of one isotropic weight, a node's e·M e is its weight times
// |e_ξ ∂F/∂η - e_η ∂F/∂ξ|² / J. With the tangents u and v at the micro-cell's vertex and s = u + v,
// ∂F/∂ξ = u - η s / 3, ∂F/∂η = v - ξ s / 3, and J falls from the vertex as 1 - (ξ + η) / 3.
static double straight_square(const dc_problem *p, int32_t triangle, const double *e) {
  int n = p->basis.n;
  double sum = 0, third[DC_MAX_LINE];
  for (int a = 0; a < n; a++)
    third[a] = p->basis.dual.x[a] / 3;
  for (int k = 0; k < 3; k++) {
    dc_frame f = dc_cell_frame(&p->mesh.domain, 3 * triangle + k, 0, 0);
    const double *u = f.tangent[0], *v = f.tangent[1];
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) {
        double xi = e[dc_vector_node(n, 0, k, a, b)], eta = e[dc_vector_node(n, 1, k, a, b)];
        double shift = eta * third[b] - xi * third[a];
        double x = v[0] * (xi + shift) + u[0] * (shift - eta),
               y = v[1] * (xi + shift) + u[1] * (shift - eta);
        sum +=
            p->basis.dual_weight[a][b] * (x * x + y * y) / (f.jacobian * (1 - third[a] - third[b]));
      }
  }
  return sum * p->mesh.domain.triangles[triangle].vector_weight;
}

// e·M e
static double vector_square(const dc_problem *p, int32_t triangle, const double *e) {
  const dc_triangle *t = &p->mesh.domain.triangles[triangle];
  if (t->bend < 0 && !t->grading && !t->medium && !t->revolved)
    return straight_square(p, triangle, e);
  int n = p->basis.n;
  double sum = 0;
  for (int k = 0; k < 3; k++)
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) {
        dc_symmetric m = dc_symmetric_inverse(
            dc_vector_inverse_mass(&p->mesh.domain, &p->basis, 3 * triangle + k, a, b, 0));
        sum += square_in(m, e[dc_vector_node(n, 0, k, a, b)], e[dc_vector_node(n, 1, k, a, b)]);
      }
  return sum;
}

// Twice the energy of a pole is the sum of the squares of two such values.
static double pole_value(const dc_response *r, int n, dc_field field, int k, const double root[3],
                         const double *states, int row, double y) {
  double Q =
      k < r->resonant[field] ? states[dc_pole_state(r, n, field, r->poles[field] + k) + row] : 0;
  return root[0] * y + root[1] * states[dc_pole_state(r, n, field, k) + row] + root[2] * Q;
}

typedef struct {
  const dc_problem *problem;
  const dc_plan *plan;
  bool at_start;
  int threads;
  long double sums[3];
} integration;

static double vector_poles(const integration *in, int32_t triangle, const dc_response *r,
                           const double *e, const double *states) {
  const dc_domain *domain = &in->problem->mesh.domain;
  int n = in->plan->op.n;
  double sum = 0;
  for (int k = 0; k < r->poles[DC_VECTOR]; k++) {
    dc_section pole = dc_triangle_section(domain, triangle, DC_VECTOR, k, in->plan->stepping.dt);
    for (int node = 0; node < 3 * n * n; node++) {
      int cell = node / (n * n), a = node / n % n, b = node % n,
          other = dc_vector_node(n, 1, cell, a, b);
      dc_symmetric m = dc_typical_mass(domain, &in->problem->basis, 3 * triangle + cell, a, b, 0);
      for (int term = 0; term < 2; term++)
        sum +=
            square_in(m, pole_value(r, n, DC_VECTOR, k, pole.energy[term], states, node, e[node]),
                      pole_value(r, n, DC_VECTOR, k, pole.energy[term], states, other, e[other]));
    }
  }
  return sum;
}

// Twice the energy of the swirl and its poles. It also adds the swirl to C e.
static double add_swirl(const integration *in, int32_t triangle, const dc_response *r,
                        const double *states, double *curl) {
  const dc_domain *domain = &in->problem->mesh.domain;
  int n = in->plan->op.n, size = dc_scalar_size(n), poles = r->poles[DC_VECTOR];
  const double *swirl = states + dc_swirl_state(r, n, DC_SWIRL);
  double sum = 0;
  dc_swirl_node nodes[DC_MAX_SCALARS];
  dc_swirl_nodes(domain, &in->problem->basis, triangle, nodes);
  for (int node = 0; node < size; node++) {
    curl[node] += swirl[node];
    sum += nodes[node].grade * swirl[node] * swirl[node] / nodes[node].stiffness;
  }
  for (int k = 0; k < poles; k++) {
    dc_section pole = dc_triangle_section(domain, triangle, DC_VECTOR, k, in->plan->stepping.dt);
    const double *s = states + dc_swirl_state(r, n, DC_SWIRL_POLES + k);
    for (int index = 0; index < 2 * size; index++) {
      int node = index / 2;
      const double *root = pole.energy[index % 2],
                   Q = k < r->resonant[DC_VECTOR] ? s[poles * size + node] : 0;
      sum +=
          pow(root[0] * swirl[node] + root[1] * s[node] + root[2] * Q, 2) / nodes[node].stiffness;
    }
  }
  return sum;
}

// A lossy scalar's part is h⁺·M (h⁺ - 2 kick) and its poles' energy, half a step on; that can only
// fall. What the conductor takes in that half step is given back. This gives the excess over the
// lossless formula.
static double scalar_medium(const integration *in, int32_t triangle, const dc_response *r,
                            const double *h, const double *mass, const double *curl,
                            const double *states) {
  const dc_domain *domain = &in->problem->mesh.domain;
  const dc_triangle *t = &domain->triangles[triangle];
  int n = in->plan->op.n;
  double dt = in->plan->stepping.dt,
         beta = dc_triangle_sections(domain, triangle, DC_SCALAR, dt).beta, sum = 0,
         next[DC_MAX_SCALARS],
         drain = domain->media[t->medium - 1].dispersion[DC_SCALAR].conductivity /
                 t->scalar_weight * dt;
  for (int node = 0; node < dc_scalar_size(n); node++) {
    double base = dc_scalar_grade(domain, n, triangle, node),
           kick = -dt / 2 * curl[node] / mass[node],
           change = states[dc_scalar_state(r, n, DC_PAUSED) + node];
    double taken =
        in->at_start ? -change * (2 * h[node] + change) : drain / base * h[node] * h[node];
    next[node] = h[node] + change + base / (base + beta) * kick;
    sum += mass[node] *
           (next[node] * (next[node] - 2 * kick) + taken - (h[node] * h[node] - kick * kick));
  }
  for (int k = 0; k < r->poles[DC_SCALAR]; k++) {
    dc_section pole = dc_triangle_section(domain, triangle, DC_SCALAR, k, dt);
    for (int node = 0; node < dc_scalar_size(n); node++)
      for (int root = 0; root < 2; root++)
        sum += mass[node] / dc_scalar_grade(domain, n, triangle, node) *
               pow(pole_value(r, n, DC_SCALAR, k, pole.energy[root], states, node, next[node]), 2);
  }
  return sum;
}

// Leapfrog's half steps are h± = h ∓ (dt/2) M⁻¹ C e. A levelled step holds a vector whose square is
// too large by dt²/6 times that of the rate. Waves that are too quick for the step do not follow
// that rule, so it may take away only half of a triangle's energy.
static dc_energy triangle_energy(const integration *in, int32_t triangle, const double *h) {
  const dc_problem *p = in->problem;
  double dt = in->plan->stepping.dt;
  int size = dc_scalar_size(p->basis.n);
  double mass[DC_MAX_SCALARS], curl[DC_MAX_SCALARS], rate[DC_MAX_SCALARS];
  dc_response r = dc_response_of(&p->mesh.domain, triangle);
  const double *states = h + dc_record_offset(in->plan, DC_RESPONSE);
  dc_scalar_masses(&p->mesh.domain, &p->basis, triangle, mass);
  dc_triangle_curl(&p->basis, h + size, curl);
  if (r.axis_corners) dc_constrain_force(&p->mesh.domain, &p->basis, triangle, curl);
  double vector = vector_square(p, triangle, h + size) +
                  (r.swirls ? add_swirl(in, triangle, &r, states, curl) : 0),
         leapfrog = vector, scalar = 0, rate_square = 0;
  for (int node = 0; node < size; node++) {
    rate[node] = curl[node] / mass[node];
    scalar += mass[node] * h[node] * h[node];
    leapfrog += mass[node] * h[node] * h[node] - pow(dt / 2 * curl[node], 2) / mass[node];
  }
  if (p->mesh.domain.paces) {
    dc_weigh_centroid(&p->basis, mass, rate);
    scalar += DC_CENTROID_SCALING / (1 - DC_CENTROID_SCALING) *
              pow(dc_centroid_mode_of(&p->basis, h), 2) / dc_centroid_mode_norm(&p->basis, mass);
  }
  for (int node = 0; node < size; node++)
    rate_square += rate[node] * curl[node];
  double levelled = scalar + vector - fmin(dt * dt / 6 * rate_square, (scalar + vector) / 2);
  double media = vector_poles(in, triangle, &r, h + size, states) +
                 (r.lossy[DC_SCALAR] ? scalar_medium(in, triangle, &r, h, mass, curl, states) : 0);
  return (dc_energy){((p->mesh.domain.paces ? levelled : leapfrog) + media) / 2, scalar / 2,
                     rate_square / 2};
}

// Each triangle leaves its terms at the start of its record, to be added in order.
static bool add_energy(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  integration *in = context;
  dc_chunk twins = dc_twins_chunk(chunk);
#pragma omp parallel for num_threads(in->threads)
  for (int32_t t = twins.first; t < twins.first + twins.count; t++) {
    dc_energy own = triangle_energy(in, t / chunk->parts, dc_record(&twins, t));
    memcpy(dc_record(&twins, t), (double[]){own.total, own.scalar, own.rate}, 3 * sizeof(double));
  }
  dc_add_records(&twins, 3, in->sums);
  return true;
}

bool dc_measure_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                       dc_error *error) {
  integration in = {problem,
                    &view->sweeper->placement.plan,
                    view->time == 0,
                    view->sweeper->hardware->threads,
                    {0}};
  bool ok = dc_fields_read(view, problem->mesh.domain.inner_count, add_energy, &in, error);
  *energy = (dc_energy){(double)in.sums[0], (double)in.sums[1], (double)in.sums[2]};
  return ok;
}
