// The scalar on the user's triangles as a PNG, evaluated at the centre of each pixel.
#ifndef DC_PICTURE_H
#define DC_PICTURE_H

#include "canvas.h"
#include "engine/fields.h"

// What a picture has of the scalar. The last two need a complex chunk.
typedef enum { DC_REAL_PART, DC_MAGNITUDE, DC_DECIBELS } dc_shown;

typedef struct {
  const dc_problem *problem;
  int threads;
  dc_box box;
  int size[2];
  dc_shown shown;
  int32_t *triangle; // [row][column], or -1 outside the mesh

  // What dc_picture_locate adds. The pixels in the mesh are listed micro-cell by micro-cell.
  int32_t *first_pixel; // [micro-cell]: in that list
  int32_t *listed;      // [row][column]: in that list
  float (*place)[2];    // [listed pixel]: ξ and η in the micro-cell
  double *value;        // [listed pixel]
} dc_picture;

bool dc_picture_begin(dc_picture *picture, const dc_problem *problem, dc_box box, int threads,
                      dc_pool *pool, dc_error *error);

// Finds where each pixel lies in the user's triangles. Any number of pictures may then be made,
// each by adding all chunks and saving.
bool dc_picture_locate(dc_picture *picture, dc_pool *pool, dc_error *error);
void dc_picture_add(dc_picture *picture, const dc_chunk *chunk);

// Notes only which pixels the triangle has.
void dc_picture_cover(dc_picture *picture, int32_t triangle);
void dc_picture_axes(const dc_picture *picture, const dc_problem *problem, const char *caption,
                     dc_canvas *canvas);

// Closes the file if it succeeds.
bool dc_picture_save(const dc_picture *picture, const dc_problem *problem, const char *caption,
                     dc_file *file, dc_pool *pool, dc_error *error);

#endif
