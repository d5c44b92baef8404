// The media on the two sides of a periodic row, and the orders that travel in them.
#ifndef DC_SCATTERING_ROW_H
#define DC_SCATTERING_ROW_H

#include "discrete/waves.h"

typedef struct {
  const dc_problem *problem;
  int axis; // along the row
  double period, tilt;
  const dc_triangle *media[2]; // where the wave enters and leaves; null at a wall
} dc_row;

dc_row dc_row_of_objects(const dc_problem *problem, const dc_incidence *given);

// The wave number along the row that gives the wave its angle, at one of the band's frequencies.
double dc_tilted_number(const dc_row *row, int index);

// The square of an order's wave number across the row, on one side. It travels if the real part is
// positive.
double complex dc_square_across(const dc_row *row, int side, int order, double along, int index);

// No order beyond plus or minus this one travels.
int dc_highest_order(const dc_row *row);

#endif
