// By reciprocity, the field far away in one direction is a sum over radiators, each of which meets
// the wave that the background would make of a plane wave from there.
#ifndef DC_PLANE_WAVES_RADIATORS_H
#define DC_PLANE_WAVES_RADIATORS_H

#include "discrete/plane/contour.h"
#include "flat_wave.h"

// With that wave's scalar h and its flow q = ∇h / (iωW), it adds monopole × h - dipole·q.
typedef struct {
  double x[2];
  double inside; // the place of its triangle across the layers, which says which one it is in
  double complex monopole, dipole[2];

  // These matter only where the box's two sides have different layers.
  int face;
  bool on_ray;    // it lies on the continuation of that face through the PML
  double stretch; // ∫σ / ω from the box to there, signed like the coordinate
} dc_radiator;

// For the fields at a contour's point, as dc_curve_fields has them.
dc_radiator dc_radiator_at(const dc_background *g, const dc_contour_point *p, double complex h,
                           double complex e);

// All that radiates, at one frequency.
typedef struct {
  const dc_background *background;
  double frequency;
  int64_t count;
  dc_radiator *radiators;
  dc_stratum_wave *waves[2]; // room for each side's stack
} dc_emitter;

// With room for so many radiators. Says whether the memory held.
bool dc_open_emitter(const dc_background *g, double frequency, int64_t room, dc_pool *pool,
                     dc_emitter *e);

// The flux for each radian, or about an axis for each steradian. The angle is from +x.
double dc_flux_towards(const dc_emitter *e, double angle);

// Its integral over all angles of the plane, to this relative error.
double dc_whole_flux(const dc_emitter *e, double tolerance);

#endif
