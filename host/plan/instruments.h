// Sources, probes and fluxes as weights on the unknowns, before any choice of lanes or ranks.
#ifndef DC_INSTRUMENTS_H
#define DC_INSTRUMENTS_H

#include "mesh/locate.h"
#include "mesh/mesh.h"

// One entry of the plan's loads or taps.
typedef struct {
  int32_t triangle, position; // as in layout.h
  int32_t channel;            // the source, or the tap
  double weight;
} dc_coupling;

typedef struct {
  int64_t count;
  dc_coupling *items; // by dc_field; a tap reads one triangle
} dc_couplings;

// A quadrature point of a flux has three taps: the tangential e times the point's weight, and the
// halves of the scalar's mean from its two sides.
enum { DC_TAPS_PER_POINT = 3 };

typedef struct {
  dc_couplings loads[2], taps[2];
  // Probe p has three taps, one a component, for each triangle that it touches: from probe_tap[p]
  // on.
  int32_t *probe_tap; // [probe + 1]
  int32_t *flux_tap;  // [flux + 1]
  int64_t *flux_sum;  // [flux + 1]: where its spectra[tap][frequency] begin
} dc_instruments;

// The couplings go into a pool of their own, since only the plan needs them.
bool dc_instruments_build(const dc_case *c, const dc_mesh *mesh, const dc_basis *basis,
                          dc_pool *pool, dc_pool *coupling_pool, dc_instruments *instruments,
                          dc_error *error);

// The micro-cells that hold a point of the user's mesh. Refuses one outside, naming `place`.
bool dc_find_point(const dc_locator *locator, const double point[2], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error);

// For each edge of a flux's curve, 1 if the flux leaves the triangle of the group's side, or -1.
bool dc_orient_flux(const dc_mesh *mesh, const dc_flux *flux, const dc_group *curve, int8_t *signs,
                    dc_error *error);

#endif
