#include "canvas.h"

#include "case/text.h"
#include "font.h"

#include <errno.h>
#include <ft2build.h>
#include <math.h>
#include <png.h>
#include <string.h>
#include FT_FREETYPE_H

enum { FONT_PIXELS = 15, TICK = 5 };

bool dc_canvas_open(dc_canvas *canvas, int width, int height, dc_pool *pool, dc_error *error) {
  *canvas = (dc_canvas){.width = DC_LEFT_MARGIN + width + DC_RIGHT_MARGIN,
                        .height = DC_TOP_MARGIN + height + DC_BOTTOM_MARGIN};
  size_t count = (size_t)canvas->width * (size_t)canvas->height;
  canvas->pixels = DC_NEW(pool, dc_colour, count);
  if (!dc_pool_ok(pool, error)) return false;
  memset(canvas->pixels, UINT8_MAX, count * sizeof(dc_colour));
  if (*dc_font_path() && !FT_Init_FreeType(&canvas->library) &&
      !FT_New_Face(canvas->library, dc_font_path(), 0, &canvas->font))
    FT_Set_Pixel_Sizes(canvas->font, 0, FONT_PIXELS);
  return true;
}

bool dc_canvas_save(dc_canvas *canvas, dc_file *file, dc_error *error) {
  if (canvas->library) FT_Done_FreeType(canvas->library);
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)canvas->width,
                     .height = (png_uint_32)canvas->height,
                     .format = PNG_FORMAT_RGB,
                     .flags = PNG_IMAGE_FLAG_FAST};
  if (!png_image_write_to_stdio(&image, file->out, 0, canvas->pixels, 0, NULL))
    file->failure = errno ? errno : EIO;
  return dc_file_close(file, error);
}

bool dc_canvas_read(const char *path, dc_pool *pool, dc_canvas *canvas, dc_error *error) {
  enum { LARGEST = 4096 };
  png_image image = {.version = PNG_IMAGE_VERSION};
  bool ok = png_image_begin_read_from_file(&image, path) && image.width <= LARGEST &&
            image.height <= LARGEST;
  *canvas = (dc_canvas){.width = (int)image.width,
                        .height = (int)image.height,
                        .pixels = ok ? DC_NEW(pool, dc_colour, image.width * image.height) : NULL};
  image.format = PNG_FORMAT_RGB;
  ok = canvas->pixels && png_image_finish_read(&image, NULL, canvas->pixels, 0, NULL);
  png_image_free(&image);
  return ok || dc_fail(error, "%s: cannot read this picture back (%s): run again with --overwrite",
                       path, image.message);
}

static uint8_t mix(uint8_t under, uint8_t over, double opacity) {
  return (uint8_t)(under + (over - under) * opacity + 0.5);
}

dc_colour dc_field_colour(double level) {
  static const dc_colour stops[] = {
      {16, 48, 120}, {80, 150, 215}, {255, 255, 255}, {235, 125, 85}, {130, 10, 30}};
  double place = 2 * (1 + fmax(-1, fmin(level, 1)));
  int k = place < 3 ? (int)place : 3;
  dc_colour a = stops[k], b = stops[k + 1];
  return (dc_colour){mix(a.red, b.red, place - k), mix(a.green, b.green, place - k),
                     mix(a.blue, b.blue, place - k)};
}

dc_colour dc_nth_colour(int index) {
  static const dc_colour palette[] = {{30, 90, 180},  {200, 50, 40},  {30, 140, 80},
                                      {225, 140, 10}, {130, 70, 170}, {20, 160, 175},
                                      {110, 110, 110}};
  return palette[(size_t)index % (sizeof palette / sizeof *palette)];
}

void dc_canvas_blend(dc_canvas *canvas, int x, int y, dc_colour colour, double opacity) {
  if (x < 0 || x >= canvas->width || y < 0 || y >= canvas->height) return;
  dc_colour *p = &canvas->pixels[y * canvas->width + x];
  *p = (dc_colour){mix(p->red, colour.red, opacity), mix(p->green, colour.green, opacity),
                   mix(p->blue, colour.blue, opacity)};
}

void dc_canvas_line(dc_canvas *canvas, const double from[2], const double to[2], double width,
                    dc_colour colour) {
  double dx = to[0] - from[0], dy = to[1] - from[1], square = fmax(dx * dx + dy * dy, 1e-9);
  for (int y = (int)(fmin(from[1], to[1]) - width); y <= fmax(from[1], to[1]) + width; y++)
    for (int x = (int)(fmin(from[0], to[0]) - width); x <= fmax(from[0], to[0]) + width; x++) {
      double along = fmax(0, fmin(1, ((x - from[0]) * dx + (y - from[1]) * dy) / square));
      double cover = (width + 1) / 2 - hypot(x - from[0] - along * dx, y - from[1] - along * dy);
      if (cover > 0) dc_canvas_blend(canvas, x, y, colour, fmin(cover, 1));
    }
}

// Sets text from `start` along a baseline, which is a row, or a column if the text runs upwards.
// Gives its length.
static int set_text(dc_canvas *canvas, int start, int baseline, bool upwards, const char *text,
                    double opacity) {
  int length = 0;
  while (*text && length < canvas->width) {
    if (FT_Load_Char(canvas->font, (FT_ULong)dc_next_character(&text),
                     FT_LOAD_RENDER | FT_LOAD_NO_BITMAP))
      continue;
    FT_GlyphSlot glyph = canvas->font->glyph;
    for (int row = 0; opacity > 0 && row < (int)glyph->bitmap.rows; row++)
      for (int k = 0; k < (int)glyph->bitmap.width; k++) {
        int along = length + glyph->bitmap_left + k, across = baseline - glyph->bitmap_top + row;
        dc_canvas_blend(canvas, upwards ? across : start + along, upwards ? start - along : across,
                        DC_INK,
                        opacity * glyph->bitmap.buffer[row * glyph->bitmap.pitch + k] / UINT8_MAX);
      }
    length += (int)(glyph->advance.x / 64);
  }
  return length;
}

void dc_canvas_text(dc_canvas *canvas, int x, int y, double anchor, const char *text) {
  if (canvas->font)
    set_text(canvas, x - (int)(anchor * set_text(canvas, 0, 0, false, text, 0)),
             y + FONT_PIXELS / 3, false, text, 1);
}

// At multiples of 1, 2 or 5 times a power of ten, at least `spacing` pixels apart.
static void draw_ticks(dc_canvas *canvas, int d, double low, double high, int pixels) {
  double spacing = d ? 35 : 110, least = (high - low) * spacing / pixels,
         unit = pow(10, floor(log10(least)));
  unit *= least > 5 * unit ? 10 : least > 2 * unit ? 5 : 2;
  int bottom = canvas->height - DC_BOTTOM_MARGIN;
  for (int k = 0; k <= pixels / spacing + 1; k++) {
    double value = (ceil(low / unit - 1e-6) + k) * unit + 0.0, share = (value - low) / (high - low);
    if (!(share > -1e-3 && share < 1 + 1e-6)) continue;
    char label[32];
    snprintf(label, sizeof label, "%.9g", value);
    int offset = (int)lround(share * (pixels + 1)), x = DC_LEFT_MARGIN - 1 + (d ? 0 : offset),
        y = bottom - (d ? offset : 0);
    dc_canvas_line(canvas, (double[]){x, y}, (double[]){x - d * TICK, y + (1 - d) * TICK}, 1,
                   DC_INK);
    dc_canvas_text(canvas, x - d * 2 * TICK, y + (1 - d) * 4 * TICK, d ? 1 : 0.5, label);
  }
}

void dc_canvas_axes(dc_canvas *canvas, dc_box box, const char *caption, const char *const labels[2],
                    bool numbered) {
  int left = DC_LEFT_MARGIN - 1, right = canvas->width - DC_RIGHT_MARGIN, top = DC_TOP_MARGIN - 1,
      bottom = canvas->height - DC_BOTTOM_MARGIN;
  const double corners[][2] = {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
  for (int k = 0; k < 4; k++)
    dc_canvas_line(canvas, corners[k], corners[(k + 1) % 4], 1, DC_INK);
  if (numbered) draw_ticks(canvas, 0, box.low[0], box.high[0], right - left - 1);
  draw_ticks(canvas, 1, box.low[1], box.high[1], bottom - top - 1);
  dc_canvas_text(canvas, DC_LEFT_MARGIN, DC_TOP_MARGIN / 2, 0, caption);
  dc_canvas_text(canvas, (left + right) / 2, canvas->height - FONT_PIXELS, 0.5, labels[0]);
  if (canvas->font)
    set_text(canvas, (top + bottom + set_text(canvas, 0, 0, true, labels[1], 0)) / 2,
             3 * FONT_PIXELS / 2, true, labels[1], 1);
}
