// A plane wave along z, as it is placed in a periodic cell.
//
// It is launched and read on A planes only, where the field e is E in the plane, or v_z. Sound then
// is like light that has only the polarisation p.
#ifndef DC_PRISMS_WAVES_WAVE_H
#define DC_PRISMS_WAVES_WAVE_H

#include "discrete/prisms/couplings.h"
#include "discrete/waves.h"
#include "plan/cell_orders.h"

// An A plane on which orders are read.
typedef struct {
  int plane, spectrum;
  const dc_filling *medium; // null if it has no orders
  int order_count, (*orders)[2];
} dc_level;

typedef struct {
  const dc_problem *problem;
  const dc_incidence *given;
  dc_cell_lattice lattice;
  dc_level faces[2]; // of the box, where the wave enters and leaves
  dc_level inner;    // with the order 0 alone; it parts what enters from what is reflected
  int flux;          // the spectrum of the power that leaves, if no orders give that; else -1
} dc_cell_wave;

// One order in one medium, at one frequency. The pairs are for the polarisations p and s.
typedef struct {
  bool travels;
  double complex across;         // its wave number along z
  double complex admittances[2]; // The power is the real part times |e|².
  double incident[2];            // the incident e's direction, as the parts along p and s
} dc_order_wave;

dc_order_wave dc_order_wave_of(const dc_cell_wave *wave, const dc_filling *medium,
                               const int order[2], double frequency);

// The incident wave's E, or its pressure, for an e of 1.
double dc_incident_size(const dc_cell_wave *wave, const dc_order_wave *incident);

// Component 0 of e lies along the incident one, and component 1 is turned to the left of it.
dc_component_home dc_wave_component(const dc_cell_wave *wave, int component);

#endif
