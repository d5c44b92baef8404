// What the readers of the waves that the program launches by itself have in common.
#ifndef DC_CASE_LAUNCHES_H
#define DC_CASE_LAUNCHES_H

#include "reader.h"

// +x, +y, -x, -y, or an angle in degrees.
bool dc_read_direction(dc_reader *r, const dc_node *node, double direction[2]);

// Notes that the key at `node` launches this wave, and has spectra over the band. Refuses whatever
// else would drive the field.
bool dc_claim_launch(dc_reader *r, const dc_node *node, dc_launch launch);

// For a result over the band that is a power, for a signal or a launched wave of size 1.
bool dc_ask_for_unit_signal(dc_reader *r, const dc_node *node);

// The number of a far field's angles.
bool dc_read_angles(dc_reader *r, const dc_node *node, int least, int *angles);

#endif
