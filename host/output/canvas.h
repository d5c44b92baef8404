// An image to draw on. The one user of libpng and FreeType. Pixels count from the top
// left.
#ifndef DC_CANVAS_H
#define DC_CANVAS_H

#include "file.h"
#include "mesh/locate.h"

typedef struct {
  uint8_t red, green, blue;
} dc_colour;

#define DC_INK ((dc_colour){40, 40, 40})

typedef struct {
  int width, height;
  dc_colour *pixels;
  struct FT_LibraryRec_ *library;
  struct FT_FaceRec_ *font; // null if the machine has none; text is then left out
} dc_canvas;

// Where a picture's or a plot's data goes, with room around it for the labels.
enum { DC_LEFT_MARGIN = 110, DC_TOP_MARGIN = 44, DC_RIGHT_MARGIN = 150, DC_BOTTOM_MARGIN = 64 };

// White, and of this size within the margins. Its pixels belong to the pool.
bool dc_canvas_open(dc_canvas *canvas, int width, int height, dc_pool *pool, dc_error *error);

// Writes it as a PNG to an open file, and closes both.
bool dc_canvas_save(dc_canvas *canvas, dc_file *file, dc_error *error);

// Only the size and the pixels of one that was saved.
bool dc_canvas_read(const char *path, dc_pool *pool, dc_canvas *canvas, dc_error *error);

// Blue through white to red, for a level from -1 to 1.
dc_colour dc_field_colour(double level);

// For curves and materials. They repeat after a few.
dc_colour dc_nth_colour(int index);

// Ignores a pixel that is not on the canvas.
void dc_canvas_blend(dc_canvas *canvas, int x, int y, dc_colour colour, double opacity);

void dc_canvas_line(dc_canvas *canvas, const double from[2], const double to[2], double width,
                    dc_colour colour);

// Centred on y. `anchor` is the share of its width that lies left of x.
void dc_canvas_text(dc_canvas *canvas, int x, int y, double anchor, const char *text);

// A frame along the margins, with the caption above it and the scales of `box` below and beside it.
// The lower one may go without its numbers.
void dc_canvas_axes(dc_canvas *canvas, dc_box box, const char *caption, const char *const labels[2],
                    bool numbered);

#endif
