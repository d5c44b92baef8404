// Whether what fills two prisms, or two columns, is the same in a mirror.
#ifndef DC_PLAN_IMAGE_FILLINGS_H
#define DC_PLAN_IMAGE_FILLINGS_H

#include "prisms/layers.h"

// Null for none.
const dc_filling *dc_sheet_at(const dc_layers *layers, int stack, int height);

// Either may be null. `tilt` is the sign that the mirror gives a tensor's xy.
bool dc_are_image_fillings(const dc_filling *a, const dc_filling *b, double tilt);

// Across x or y.
bool dc_are_image_stacks(const dc_layers *layers, int first, int second);

#endif
