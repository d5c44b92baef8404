#include "fan_factors.h"

// Whether the half-edge at which a micro-cell ends in its fan, or begins, has no unknown.
static bool is_pinned(dc_vertex_masses masses, const dc_domain *domain, int32_t cell,
                      int component) {
  dc_symmetric mass;
  int32_t other = dc_cell_across(domain, cell, component);
  return other == DC_PINNED_WALL || !masses.of(masses.context, cell, &mass) ||
         (other >= 0 && !masses.of(masses.context, other, &mass));
}

// Eliminates half-edges 1, 2, ... as it walks round the fan. A pinned one is deleted by giving it
// the pivot 0, which takes it out of every other equation too.
void dc_factor_fan(dc_vertex_masses masses, lane_rows factors, int32_t first) {
  const dc_domain *domain = factors.plan->domain;
  dc_symmetric before;
  masses.of(masses.context, first, &before);
  double last = before.xx, border = before.xy,
         lower = 0; // `border` and `lower` are of the present half-edge
  int j = 1;
  for (int32_t cell = first; cell >= 0; j++) {
    int32_t next = dc_cell_across(domain, cell, 1);
    dc_symmetric after = {0, 0, 0};
    if (next >= 0) masses.of(masses.context, next, &after);
    bool pinned = domain->layers ? is_pinned(masses, domain, cell, 1) : next == DC_PINNED_WALL;
    double pivot = pinned ? 0 : 1 / (before.yy + after.xx - lower * before.xy), to_next = after.xy;
    if (next >= 0 &&
        dc_cell_across(domain, next, 1) == first) { // the half-edge after this one is half-edge 0
      border += after.xy;
      last += after.yy;
      next = -1;
    }
    put(factors, DC_FAN_FACTORS * j + DC_FAN_PIVOT, masses.scale * pivot);
    put(factors, DC_FAN_FACTORS * j + DC_FAN_LOWER, lower);
    put(factors, DC_FAN_FACTORS * j + DC_FAN_BORDER, border * pivot);
    last -= border * border * pivot;
    lower = to_next * pivot;
    border *= -lower;
    before = after;
    cell = next;
  }
  put(factors, DC_FAN_PIVOT, is_pinned(masses, domain, first, 0) ? 0 : masses.scale / last);
}
