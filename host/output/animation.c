#include "animation.h"

#include "canvas.h"

#include <errno.h>
#include <gif_lib.h>

enum { COLOURS = 256, GREYS = 31, BITS = 6, FRAME_HUNDREDTHS = 8 };

typedef struct {
  GifFileType *gif;
  GifColorType palette[COLOURS];
  uint8_t nearest[1 << 3 * BITS]; // by the top bits of red, green and blue
  bool known[1 << 3 * BITS];
} animation;

// The field's colours, and greys for the lines and the text.
static void choose_palette(animation *a) {
  for (int k = 0; k < COLOURS; k++) {
    uint8_t grey = (uint8_t)(k * UINT8_MAX / GREYS);
    dc_colour c = k < GREYS ? (dc_colour){grey, grey, grey}
                            : dc_field_colour(2.0 * (k - GREYS) / (COLOURS - GREYS - 1) - 1);
    a->palette[k] = (GifColorType){c.red, c.green, c.blue};
  }
}

static uint8_t index_of(animation *a, dc_colour c) {
  int cell = ((c.red >> (8 - BITS) << BITS | c.green >> (8 - BITS)) << BITS) | c.blue >> (8 - BITS);
  for (int k = 0, best = INT32_MAX; !a->known[cell] && k < COLOURS; k++) {
    int red = a->palette[k].Red - c.red, green = a->palette[k].Green - c.green,
        blue = a->palette[k].Blue - c.blue, square = red * red + green * green + blue * blue;
    if (square < best) a->nearest[cell] = (uint8_t)k;
    best = square < best ? square : best;
  }
  a->known[cell] = true;
  return a->nearest[cell];
}

static int put_bytes(GifFileType *gif, const GifByteType *bytes, int count) {
  return (int)fwrite(bytes, 1, (size_t)count, gif->UserData);
}

// Netscape's extension makes it loop.
static bool put_header(animation *a, const dc_canvas *frame) {
  ColorMapObject map = {COLOURS, 8, false, a->palette};
  EGifSetGifVersion(a->gif, true);
  return EGifPutScreenDesc(a->gif, frame->width, frame->height, 8, 0, &map) &&
         EGifPutExtensionLeader(a->gif, APPLICATION_EXT_FUNC_CODE) &&
         EGifPutExtensionBlock(a->gif, 11, "NETSCAPE2.0") &&
         EGifPutExtensionBlock(a->gif, 3, (uint8_t[]){1, 0, 0}) && EGifPutExtensionTrailer(a->gif);
}

static bool put_frame(animation *a, const dc_canvas *frame, GifPixelType *row) {
  bool ok =
      EGifPutExtension(a->gif, GRAPHICS_EXT_FUNC_CODE, 4, (uint8_t[]){0, FRAME_HUNDREDTHS, 0, 0}) &&
      EGifPutImageDesc(a->gif, 0, 0, frame->width, frame->height, false, NULL);
  for (int y = 0; ok && y < frame->height; y++) {
    for (int x = 0; x < frame->width; x++)
      row[x] = index_of(a, frame->pixels[y * frame->width + x]);
    ok = EGifPutLine(a->gif, row, frame->width);
  }
  return ok;
}

static bool add_frame(animation *a, dc_file *file, int index, dc_error *error) {
  dc_pool pool = {0};
  dc_canvas frame;
  char name[32], path[PATH_MAX];
  snprintf(name, sizeof name, "fields_%04d.png", index);
  bool ok = dc_join_path(path, file->folder->path, name, error) &&
            dc_canvas_read(path, &pool, &frame, error);
  GifPixelType *row = ok ? DC_NEW(&pool, GifPixelType, frame.width) : NULL;
  ok = ok && dc_pool_ok(&pool, error) &&
       (((index > 0 || put_header(a, &frame)) && put_frame(a, &frame, row)) ||
        dc_cannot_write(file->path, errno ? errno : EIO, error));
  dc_pool_free(&pool);
  return ok;
}

bool dc_write_animation(dc_folder *folder, int count, dc_error *error) {
  dc_pool pool = {0};
  dc_file file = {0};
  int code;
  animation *a = DC_NEW(&pool, animation, 1);
  bool ok = dc_pool_ok(&pool, error) && dc_file_open(&file, folder, "fields.gif", error);
  if (ok) {
    choose_palette(a);
    a->gif = EGifOpen(file.out, put_bytes, &code);
    ok = a->gif || dc_fail(error, "out of memory");
  }
  for (int k = 0; ok && k < count; k++)
    ok = add_frame(a, &file, k, error);
  if (a && a->gif && !EGifCloseFile(a->gif, &code)) file.failure = EIO;
  ok = ok && dc_file_close(&file, error);
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return ok;
}
