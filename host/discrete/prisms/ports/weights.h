// The materials of a section at one frequency.
#ifndef DC_DISCRETE_PRISMS_PORTS_WEIGHTS_H
#define DC_DISCRETE_PRISMS_PORTS_WEIGHTS_H

#include "section.h"

// Gives weights[dc_field][site]. Those of e lie along the site's component, and hold the walls'
// impedances.
void dc_weigh_section(const dc_port_section *section, double frequency, double complex *weights[2]);

// What losses, poles and an impedance at the floor or the ceiling add to the base of a plane.
double complex dc_added_on_plane(const dc_plane_weights *w, int plane, double frequency);

#endif
