// The cross-section that a port's curve cuts through a guide. It must be straight, and so must the
// guide there.
#ifndef DC_PLAN_SECTION_H
#define DC_PLAN_SECTION_H

#include "coupler.h"
#include "guide.h"

typedef struct {
  int32_t count;
  int32_t *sides; // of the front triangles, in order along the line
  double along[2], normal[2];
  dc_guide guide; // with an element for each half of those
} dc_section_of_guide;

// It lives in the coupler's scratch.
bool dc_cut_section(dc_coupler *b, const dc_port *port, dc_section_of_guide *section);

// The vector's base weight along the section, at one of a gate's points.
double dc_weight_along(const dc_coupler *b, const dc_section_of_guide *section,
                       const dc_gate_point *point);

#endif
