// Numbers from the fields. They are rank 0's, and cover the user's triangles.
#ifndef DC_MEASURE_H
#define DC_MEASURE_H

#include "engine/fields.h"

// values[count][3]. The locator is the problem's, on rank 0.
bool dc_measure_points(const dc_problem *problem, const dc_view *view, const dc_locator *locator,
                       int part, size_t count, const double *points, double *values,
                       dc_error *error);

// values[chunk][count][3][2], from complex chunks of the user's triangles. They are NaN outside.
void dc_measure_chunks(const dc_problem *problem, const dc_locator *locator, int chunk_count,
                       const dc_chunk *chunks, size_t count, const double *points, double *values);

#endif
