#include "bloch.h"

#include <math.h>

// A fan's micro-cells lie apart across a periodic wall, and across a sheet, which has no phase.
double dc_cell_phase(const dc_domain *domain, int32_t cell) {
  if (!domain->is_complex) return 0;
  int32_t first = dc_first_of_fan(domain, cell);
  const double *x = domain->triangles[cell / 3].corner[cell % 3],
               *origin = domain->triangles[first / 3].corner[first % 3];
  double shift[2] = {x[0] - origin[0], x[1] - origin[1]};
  for (int32_t own = first, next; domain->walls && own != cell; own = next) {
    next = dc_cell_across(domain, own, 1);
    for (int d = 0; d < 2 && dc_is_sheet(domain, next); d++)
      shift[d] -= domain->triangles[next / 3].corner[next % 3][d] -
                  domain->triangles[own / 3].corner[own % 3][d];
  }
  return domain->bloch[0] * shift[0] + domain->bloch[1] * shift[1];
}

bool dc_has_phases(const dc_domain *domain, int32_t triangle) {
  for (int k = 0; domain->is_complex && k < 3; k++)
    if (dc_cell_phase(domain, 3 * triangle + k) != 0) return true;
  return false;
}

const dc_domain *dc_twins_of(const dc_domain *domain, dc_pool *pool) {
  if (!domain->is_complex) return domain;
  dc_domain *twins = DC_NEW(pool, dc_domain, 1);
  if (!twins) return NULL;
  *twins = *domain;
  twins->count *= 2;
  twins->inner_count *= 2;
  twins->triangles = DC_NEW(pool, dc_triangle, twins->count);
  twins->paces = domain->paces ? DC_NEW(pool, dc_pace, twins->count) : NULL;
  if (!twins->triangles || (domain->paces && !twins->paces)) return NULL;
  for (int32_t t = 0; t < twins->count; t++) {
    twins->triangles[t] = domain->triangles[t / 2];
    if (domain->paces) twins->paces[t] = domain->paces[t / 2];
    for (int32_t *side = twins->triangles[t].across; side < twins->triangles[t].across + 3; side++)
      if (*side >= 0) *side = 3 * (*side / 3 * 2 + t % 2) + *side % 3;
  }
  return twins;
}

void dc_turn(double *real, size_t gap, double phase) {
  double x = real[0], y = real[gap];
  real[0] = x * cos(phase) - y * sin(phase);
  real[gap] = x * sin(phase) + y * cos(phase);
}
