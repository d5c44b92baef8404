// What a constant's step does to the modes of a port's section.
#ifndef DC_PRISMS_VARIATION_ENDS_H
#define DC_PRISMS_VARIATION_ENDS_H

#include "discrete/guides/end_terms.h"
#include "discrete/prisms/ports/ports.h"
#include "plan/changes.h"

typedef struct {
  const dc_section_modes *modes;
  int64_t first_taps[2]; // of its profiles, by dc_field; they are set once all taps are known
} dc_section_end;

// `variations` is by triangle, with null for those that stay, and so is `layers` if they do.
typedef struct {
  const dc_variation *const *variations;
  const dc_layers *layers;
} dc_step_of_constant;

// A micro-cell at the section whose vertex moves or whose weights change there, or -1.
int32_t dc_find_changed_cell(const dc_problem *problem, const dc_port_section *section,
                             dc_step_of_constant step);

// Fills in all but the constant and the port.
bool dc_change_section(dc_coupler *b, const dc_section_end *end, dc_step_of_constant step,
                       dc_changed_end *changed);

#endif
