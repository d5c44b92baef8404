// Reads the sections that put something on the mesh: sources, probes, fluxes and resonances.
#ifndef DC_INSTRUMENTS_H
#define DC_INSTRUMENTS_H

#include "reader.h"

bool dc_read_sources(dc_reader *r, const dc_node *node);
bool dc_read_probes(dc_reader *r, const dc_node *node);
bool dc_read_fluxes(dc_reader *r, const dc_node *node);
bool dc_read_resonances(dc_reader *r, const dc_node *node);

#endif
