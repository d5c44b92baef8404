// The modes of a guide where it leaves the device, and what a constant's step does to them.
#ifndef DC_PLANE_PORTS_END_MODES_H
#define DC_PLANE_PORTS_END_MODES_H

#include "discrete/plane/tapped_triangles.h"
#include "modes.h"

// A line across a guide, with all the modes that it has.
typedef struct {
  int port, listed; // -1 and 0 at the box
  dc_section_of_guide section;
  dc_contour contour;
  dc_mode_site *sites; // [point]; null until it is solved
  dc_mode_table table;
  const dc_tapped_triangles *tapped; // It has those in front of the line, once they are numbered.
  int changed_by;                    // 1 + the last constant that did
} dc_guide_end;

// An end without a mode gets an empty table.
bool dc_solve_end(dc_coupler *b, dc_guide_end *end);

// `variations` is by triangle, with null for those that stay.
bool dc_change_end(dc_coupler *b, const dc_guide_end *end, const dc_variation *const *variations,
                   dc_changed_end *changed);

#endif
