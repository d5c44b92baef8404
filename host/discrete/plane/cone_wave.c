#include "cone_wave.h"

#include <math.h>

dc_lateral_wave dc_lateral_wave_at(const dc_domain *domain, double along, double place) {
  const double complex i = (double complex)I;
  if (!domain->axis.exists) {
    double complex value = cexp(i * along * place);
    return (dc_lateral_wave){value, along * value};
  }
  double x = along * place;
  if (domain->axis.scaled == DC_SCALAR) return (dc_lateral_wave){j1(x), -i * along * j0(x)};
  int m = domain->axis.m;
  return (dc_lateral_wave){jn(m, x), -i * along * (jn(m - 1, x) - jn(m + 1, x)) / 2};
}

double dc_flux_of_product(const dc_domain *domain, double number, double omega_weight,
                          double complex product) {
  double flux = omega_weight * creal(product * conj(product)) / (8 * M_PI);
  return domain->axis.exists ? flux * number / (2 * M_PI) : flux;
}
