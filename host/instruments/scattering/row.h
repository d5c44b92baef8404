// The media on the two sides of a periodic row, or of a cell in 3D, and the orders that travel in
// them.
#ifndef DC_SCATTERING_ROW_H
#define DC_SCATTERING_ROW_H

#include "discrete/waves.h"
#include "plan/cell_orders.h"

// The pairs are for where the wave enters and leaves, and have a null at a wall.
typedef struct {
  const dc_problem *problem;
  int axis; // towards which the wave is tilted
  double tilt;
  dc_cell_lattice lattice; // A row has only the first period.
  const dc_triangle *media[2];
  const dc_filling *fillings[2]; // in their place, in 3D
} dc_row;

dc_row dc_row_of_objects(const dc_problem *problem, const dc_incidence *given);

// The wave number along the row that gives the wave its angle, at one of the band's frequencies.
double dc_tilted_number(const dc_row *row, int index);

// The square of an order's wave number across the row, on one side. It travels if the real part is
// positive.
double complex dc_square_across(const dc_row *row, int side, const int order[2], double along,
                                int index);

// No order outside of these travels.
dc_order_box dc_possible_orders(const dc_row *row);

#endif
