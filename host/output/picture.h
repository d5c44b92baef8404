// A field on the user's triangles as a PNG, evaluated at the centre of each pixel. In 3D a picture
// is that of one slice, and those of a file stand above each other.
#ifndef DC_PICTURE_H
#define DC_PICTURE_H

#include "canvas.h"
#include "engine/fields.h"
#include "slices.h"

// What a picture has of the field. The last two need a complex chunk.
typedef enum { DC_REAL_PART, DC_MAGNITUDE, DC_DECIBELS } dc_shown;

// Where a pixel lies.
typedef struct {
  float place[3]; // ξ and η in the micro-cell, and z
  int32_t cell;   // among all micro-cells, or -1 outside the mesh
} dc_pixel;

typedef struct {
  const dc_problem *problem;
  int threads;
  dc_slice slice;
  dc_box box;
  int size[2];
  dc_shown shown;
  dc_pixel *pixels; // [row][column], with the rows counting upwards

  // What dc_picture_list adds. The pixels in the mesh are listed micro-cell by micro-cell.
  int32_t *first_pixel; // [micro-cell]: in that list
  int32_t *listed;      // [row][column]: in that list
  float (*place)[3];    // [listed pixel]
  double *value;        // [listed pixel][shown component]
} dc_picture;

// The pictures of one file. They have one width.
typedef struct {
  int count;
  dc_picture items[DC_MAX_SLICES];
  int component; // that they show
  bool has_chosen;
} dc_panel;

// What a panel is of.
typedef struct {
  const dc_problem *problem;
  int threads;
  const dc_slice *slice; // or null for the case's own
  dc_box plan;           // that a level slice shows
  bool has_pml;
} dc_panel_wish;

// Finds where each pixel lies.
bool dc_panel_locate(dc_panel *panel, dc_panel_wish wish, dc_pool *pool, dc_error *error);

// The layer that holds a pixel of a case in 3D.
int dc_layer_of_pixel(const dc_picture *picture, const dc_pixel *pixel);

// After this, any number of files may be made, each by adding all chunks and saving.
bool dc_picture_list(dc_picture *picture, dc_shown shown, dc_pool *pool, dc_error *error);
void dc_picture_add(dc_picture *picture, const dc_chunk *chunk);

// The whole has room for all pictures, and each part is a window into it that is never saved.
bool dc_panel_canvas(const dc_panel *panel, dc_pool *pool, dc_canvas *whole,
                     dc_canvas parts[DC_MAX_SLICES], dc_error *error);
void dc_picture_axes(const dc_picture *picture, const char *caption, dc_canvas *canvas);

// The name of the component stands between the two, unless the second is null.
typedef struct {
  const char *before, *after;
} dc_caption;

// Closes the file if it succeeds.
bool dc_panel_save(dc_panel *panel, dc_caption caption, dc_file *file, dc_pool *pool,
                   dc_error *error);

#endif
