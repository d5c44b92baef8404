// What the change of a guide's modes adds to the derivative of S. docs/gradients.md has the
// formula.
#ifndef DC_PLANE_PORTS_END_MODES_H
#define DC_PLANE_PORTS_END_MODES_H

#include "discrete/variations.h"
#include "modes.h"

// A line across a guide, with all the modes that it has.
typedef struct {
  int port, listed; // -1 and 0 at the box
  dc_section_of_guide section;
  dc_contour contour;
  dc_mode_site *sites; // [point]; null until it is solved
  dc_mode_table table;
} dc_guide_end;

// The same as one constant leaves it. The table has the same samples.
typedef struct {
  const dc_guide_end *end;
  int constant;
  dc_mode_site *sites;
  double *lengths; // [point]
  double farthest; // that a point moves
  dc_mode_table table;
} dc_changed_end;

typedef struct dc_ends {
  int count;
  dc_changed_end *items;
} dc_ends;

// An end without a mode gets an empty table.
bool dc_solve_end(dc_coupler *b, dc_guide_end *end);

// `variations` is by triangle, with null for those that stay.
bool dc_change_end(dc_coupler *b, const dc_variation *const *variations, dc_changed_end *changed);

// See dc_variation_methods.
bool dc_add_end_terms(const dc_problem *problem, const dc_ends *ends, int constant,
                      dc_tapped_pair fields, dc_end_terms terms, dc_error *error);
double complex dc_change_of_number(const dc_ends *ends, int constant, int port, int order, int f);

#endif
