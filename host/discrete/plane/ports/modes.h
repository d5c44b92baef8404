// The modes of a port, and their fields at the points of a contour.
#ifndef DC_PLANE_PORTS_MODES_H
#define DC_PLANE_PORTS_MODES_H

#include "discrete/plane/contour.h"
#include "guide_modes.h"
#include "section.h"

// A point of a contour, as the guide sees it.
typedef struct {
  dc_guide_place place;
  double ahead;            // of the port's line
  double facing, sideways; // the contour's normal, along the guide and along the section
  double along, across;    // the vector's base weights
  double factor;           // see dc_guide_factor
  const dc_medium *medium; // or null
} dc_mode_site;

typedef struct {
  dc_section_of_guide section;
  dc_mode_table table; // the modes that the port lists, and then the others that matter
} dc_line_modes;

// `modes` is by port, and what it points to is kept. Beams are passed over.
bool dc_solve_ports(dc_coupler *b, const dc_ports *ports, dc_line_modes *modes);

// Null if the memory runs out.
dc_mode_site *dc_find_sites(const dc_coupler *b, const dc_section_of_guide *section,
                            const dc_contour *contour, dc_pool *pool);

// A mode of unit power at one frequency.
typedef struct {
  double frequency;
  double complex number, scale;
  const double complex *unknowns;
} dc_mode;

dc_mode dc_mode_of(const double complex *row, double frequency);

// The h and the tangential e of the wave that enters the device, and of the one that leaves it.
typedef struct {
  double complex h[2], e[2];
} dc_mode_fields;
enum { DC_ENTERING, DC_LEAVING };

dc_mode_fields dc_mode_at(const dc_mode *mode, const dc_mode_site *site);

#endif
