// A domain's plan on a back end: what runs sweeps. Under MPI every rank makes the same calls, and a
// call that fails does so on all.
#ifndef DC_SWEEPER_H
#define DC_SWEEPER_H

#include "discrete/discretisation.h"
#include "hardware.h"

typedef struct {
  dc_pool pool;
  const dc_discretisation *discretisation;
  const dc_hardware *hardware;
  int32_t triangle_count; // on all ranks
  int parts;              // the plan has so many triangles for each of those; see bloch.h
  dc_placement placement;
  dc_exchange exchange;
  int capacity;        // steps in a launch
  dc_backend *backend; // null until it is renewed
  bool borrowed;       // its plan's coefficients are another sweeper's
  bool downloaded;     // the back end's `state` holds the present step
} dc_sweeper;

// Deals the domain to the ranks and builds this one's plan. `instruments` may be null. The sweeper
// borrows the rest, must not move, and must be closed whatever happens.
bool dc_sweeper_open(dc_sweeper *sweeper, const dc_discretisation *discretisation,
                     const dc_hardware *hardware, const dc_domain *domain, const dc_basis *basis,
                     const dc_wiring *wiring, dc_error *error);
void dc_sweeper_close(dc_sweeper *sweeper);

// Like dc_sweeper_open, but borrows all of another's plan except its loads and taps. It must be
// renewed with the stepping that the other has.
bool dc_sweeper_borrow(dc_sweeper *sweeper, const dc_hardware *hardware, const dc_sweeper *lender,
                       const dc_wiring *wiring, dc_error *error);

// Replaces the back end with a fresh one, whose state is zero.
bool dc_sweeper_renew(dc_sweeper *sweeper, dc_stepping stepping, dc_error *error);

// Runs the sweeps to their end.
bool dc_sweeper_run(dc_sweeper *sweeper, dc_sweeps sweeps, dc_error *error);

// The same for one step's stages, without signals or samples.
bool dc_sweep_once(dc_sweeper *sweeper, unsigned stages, dc_error *error);

// The first brings the present step into the back end's `state`, unless it is there. The second
// goes the other way.
bool dc_state_receive(dc_sweeper *sweeper, dc_error *error);
bool dc_state_send(dc_sweeper *sweeper, dc_error *error);

#endif
