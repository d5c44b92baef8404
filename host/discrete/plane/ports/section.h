// The cross-section that a port's curve cuts through a guide.
#ifndef DC_PLANE_PORTS_SECTION_H
#define DC_PLANE_PORTS_SECTION_H

#include "discrete/guides/line.h"
#include "guide.h"

typedef struct {
  dc_port_line line;
  dc_guide_element *inside; // for each half of the sides, with room before and after them
  dc_guide guide;
  bool trimmed[2];
  struct {
    int32_t triangle; // -1 if there is none
    double x[2];
  } dense_end; // the first that was trimmed
} dc_section_of_guide;

bool dc_cut_section(const dc_coupler *b, const dc_port *port, dc_section_of_guide *section,
                    dc_pool *pool, dc_error *error);

// Takes off the material at an open end, if it is denser than the next one. Gives false if there is
// no such end.
bool dc_trim_section(const dc_coupler *b, dc_section_of_guide *section);

// "the port's line ends at (X, Y) in the dense material of ..."
const char *dc_describe_dense_end(const dc_coupler *b, const dc_section_of_guide *section,
                                  dc_pool *pool);

#endif
