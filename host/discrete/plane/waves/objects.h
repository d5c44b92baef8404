// Reads what objects do to a plane wave at the objects themselves. A width is then right relative
// to itself, since it is not the difference of two large numbers.
//
// Objects that differ much from the background are enclosed by a contour close about them. The
// field of faint ones is read at their nodes, and so is any loss.
#ifndef DC_PLANE_WAVES_OBJECTS_H
#define DC_PLANE_WAVES_OBJECTS_H

#include "wave.h"

// Taps the contour, and chooses the nodes for dc_tap_objects.
bool dc_enclose_objects(dc_coupler *b, const dc_background *g, dc_objects *objects,
                        dc_contour *contour);

// Takes the next taps: one for the scalar at a node, and two for the Cartesian vector.
void dc_tap_objects(dc_coupler *b, const dc_objects *objects);

// Whether a triangle, or one of its sides, is not as the background has it.
bool dc_is_object(const dc_background *g, int32_t triangle);

#endif
