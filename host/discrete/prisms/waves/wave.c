#include "wave.h"

#include <math.h>

dc_order_wave dc_order_wave_of(const dc_cell_wave *wave, const dc_filling *medium,
                               const int order[2], double frequency) {
  const double *u = wave->given->polarisation, omega = 2 * M_PI * frequency;
  double q[2];
  dc_order_vector(&wave->lattice, wave->problem->mesh.domain.bloch, order, q);
  double along = hypot(q[0], q[1]);
  double complex square = dc_squared_number_in(medium, frequency) - along * along;
  dc_order_wave o = {creal(square) > 1e-12 * along * along, csqrt(square), .incident = {1, 0}};
  if (o.travels && creal(dc_filling_weight(medium, DC_VECTOR, frequency)) < 0)
    o.across = -o.across; // With a negative index, the phase runs against the power.
  o.admittances[0] = omega * dc_filling_weight(medium, DC_VECTOR, frequency) / o.across;
  o.admittances[1] = o.across / (omega * dc_filling_weight(medium, DC_SCALAR, frequency));
  if (along == 0 || dc_polarisation_count(wave->problem) == 1) return o;
  o.incident[0] = (q[0] * u[0] + q[1] * u[1]) / along;
  o.incident[1] = (q[0] * u[1] - q[1] * u[0]) / along;
  return o;
}

double dc_incident_size(const dc_cell_wave *wave, const dc_order_wave *incident) {
  const double *K = wave->problem->mesh.domain.bloch;
  if (dc_polarisation_count(wave->problem) == 1)
    return wave->given->direction[2] * creal(incident->admittances[0]);
  return hypot(1, hypot(K[0], K[1]) * incident->incident[0] / creal(incident->across));
}

dc_component_home dc_wave_component(const dc_cell_wave *wave, int component) {
  enum { EX = 0, VZ = 3 };
  const double *u = wave->given->polarisation;
  if (dc_polarisation_count(wave->problem) == 1) return dc_home_of(wave->problem, VZ);
  dc_component_home home = dc_home_of(wave->problem, EX);
  home.direction[0] = component ? -u[1] : u[0];
  home.direction[1] = component ? u[0] : u[1];
  return home;
}
