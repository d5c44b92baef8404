#include "phases.h"

#include "bloch.h"

void dc_turn_vector(const dc_domain *twins, int n, int32_t triangle, bool conjugate, double *vector,
                    size_t gap) {
  for (int k = 0; k < 6; k++) {
    double phase = dc_cell_phase(twins, 3 * triangle + k % 3);
    for (int node = k * n * n; phase != 0 && node < (k + 1) * n * n; node++)
      dc_turn(vector + node, gap, conjugate ? -phase : phase);
  }
}

// The vector's poles are turned with it.
void dc_show_phases(const dc_plan *plan, const dc_chunk *twins) {
  int n = plan->op.n;
  for (int32_t t = twins->first; t < twins->first + twins->count; t += 2) {
    dc_response response = dc_response_of(plan->domain, t);
    if (!response.has_phases) continue;
    dc_turn_vector(plan->domain, n, t, false, dc_record(twins, t) + dc_scalar_size(n),
                   twins->stride);
    for (int k = 0; k < dc_pole_arrays(&response, DC_VECTOR); k++)
      dc_turn_vector(plan->domain, n, t, false,
                     dc_record(twins, t) + dc_record_offset(plan, DC_RESPONSE) +
                         dc_pole_state(&response, n, DC_VECTOR, k),
                     twins->stride);
  }
}
