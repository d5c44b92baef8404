// What lies at the open ends of a port's aperture, and how much of its modes they cut off.
#ifndef DC_DISCRETE_PRISMS_PORTS_ENDS_H
#define DC_DISCRETE_PRISMS_PORTS_ENDS_H

#include "search.h"

// The dense materials that were taken off the aperture's ends, [axis][end]; null for none.
typedef struct {
  const dc_filling *fillings[2][2];
} dc_trimmings;

// A wafer or a neighbouring guide at an open end binds no mode. This takes the densest such end off
// the section's aperture, or gives false if there is none.
bool dc_trim_aperture(const dc_port_section *section, double frequency, dc_aperture *aperture,
                      dc_trimmings *trimmings);

// The port has found so many modes that travel, and lists more.
bool dc_refuse_missing_mode(const dc_problem *problem, const dc_port *port, int found,
                            const dc_trimmings *trimmings, dc_error *error);

// Refuses an aperture that cuts off much of a listed mode, and warns of less.
bool dc_check_tails(dc_coupler *b, const dc_port *port, const dc_port_section *section,
                    const dc_mode_table *table, const dc_trimmings *trimmings);

#endif
