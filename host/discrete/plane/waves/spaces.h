// The uniform spaces that lie beyond the PML: the whole plane, or the half plane before a flat
// wall. A screen has such a half on each side. Whatever else is behind the wall does not matter.
#ifndef DC_PLANE_WAVES_SPACES_H
#define DC_PLANE_WAVES_SPACES_H

#include "discrete/plane/contour.h"

enum { DC_MOST_SPACES = 4 }; // one for each way that a wall can face

typedef struct {
  int image;      // the sign of the scalar's image in the wall, or 0 if there is no wall
  int axis, sign; // of the wall's normal, which points into the space
  double level;   // the wall's place on that axis
  int spectrum;
  dc_contour contour; // the open sides
} dc_open_space;

// Finds the spaces, and gives each a spectrum. Refuses other surroundings, naming `place`.
bool dc_tap_spaces(dc_coupler *b, const char *place, dc_open_space spaces[DC_MOST_SPACES],
                   int *count);

#endif
