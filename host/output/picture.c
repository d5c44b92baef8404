#include "picture.h"

#include "labels.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { LONG_SIDE = 900, LEAST_SIDE = 48, BAR_GAP = 18, BAR_WIDTH = 20, DECIBELS_SHOWN = 60 };

bool dc_picture_begin(dc_picture *p, const dc_problem *problem, dc_box box, int threads,
                      dc_pool *pool, dc_error *error) {
  *p = (dc_picture){.problem = problem, .threads = threads, .box = box};
  double extent[2] = {p->box.high[0] - p->box.low[0], p->box.high[1] - p->box.low[1]};
  for (int d = 0; d < 2; d++)
    p->size[d] = (int)fmax(LEAST_SIDE, round(LONG_SIDE * extent[d] / fmax(extent[0], extent[1])));
  size_t count = (size_t)p->size[0] * (size_t)p->size[1];
  p->triangle = DC_NEW(pool, int32_t, count);
  if (!dc_pool_ok(pool, error)) return false;
  memset(p->triangle, -1, count * sizeof *p->triangle);
  return true;
}

typedef struct {
  float place[2];
  int32_t cell; // among all micro-cells
} pixel_hit;

// Rows count upwards here. A thread has every `stride`th of them, so that a pixel on an edge always
// goes to the first triangle. `hits` may be null.
static void cover(dc_picture *p, int32_t triangle, int own, int stride, pixel_hit *hits) {
  dc_box box = dc_triangle_box(&p->problem->mesh.domain, triangle);
  double pitch[2];
  int first[2], last[2];
  for (int d = 0; d < 2; d++) {
    pitch[d] = (p->box.high[d] - p->box.low[d]) / p->size[d];
    first[d] = (int)fmax(0, ceil((box.low[d] - p->box.low[d]) / pitch[d] - 0.5));
    last[d] = (int)fmin(p->size[d] - 1, floor((box.high[d] - p->box.low[d]) / pitch[d] - 0.5));
  }
  for (int y = first[1]; y <= last[1]; y++)
    for (int x = first[0]; y % stride == own && x <= last[0]; x++) {
      int pixel = y * p->size[0] + x;
      double point[2] = {p->box.low[0] + (x + 0.5) * pitch[0],
                         p->box.low[1] + (y + 0.5) * pitch[1]},
             lambda[3];
      if (p->triangle[pixel] >= 0 ||
          !dc_barycentric(&p->problem->mesh.domain, triangle, point, lambda))
        continue;
      p->triangle[pixel] = triangle;
      if (!hits) continue;
      int k = lambda[1] > lambda[0];
      k = lambda[2] > lambda[k] ? 2 : k;
      dc_hit hit = dc_cell_point(triangle, k, lambda);
      hits[pixel] = (pixel_hit){{(float)hit.xi, (float)hit.eta}, 3 * triangle + k};
    }
}

void dc_picture_cover(dc_picture *p, int32_t triangle) {
  cover(p, triangle, 0, 1, NULL);
}

// A counting sort.
static void list_pixels(dc_picture *p, const pixel_hit *hits, int32_t pixel_count,
                        int32_t cell_count) {
  for (int32_t pixel = 0; pixel < pixel_count; pixel++)
    if (p->triangle[pixel] >= 0) p->first_pixel[hits[pixel].cell]++;
  for (int32_t cell = 0; cell < cell_count; cell++)
    p->first_pixel[cell + 1] += p->first_pixel[cell];
  for (int32_t pixel = pixel_count - 1; pixel >= 0; pixel--) {
    if (p->triangle[pixel] < 0) continue;
    p->listed[pixel] = --p->first_pixel[hits[pixel].cell];
    memcpy(p->place[p->listed[pixel]], hits[pixel].place, sizeof *p->place);
  }
}

bool dc_picture_locate(dc_picture *p, dc_pool *pool, dc_error *error) {
  int32_t pixel_count = p->size[0] * p->size[1],
          triangle_count = p->problem->mesh.domain.inner_count;
  pixel_hit *hits = DC_NEW(pool, pixel_hit, pixel_count);
  p->place = dc_pool_alloc(pool, (size_t)pixel_count, sizeof *p->place);
  p->listed = DC_NEW(pool, int32_t, pixel_count);
  p->first_pixel = DC_NEW(pool, int32_t, 3 * triangle_count + 1);
  p->value = DC_NEW(pool, double, pixel_count);
  if (!dc_pool_ok(pool, error)) return false;
#pragma omp parallel num_threads(p->threads)
  for (int32_t t = 0; t < triangle_count; t++)
    cover(p, t, omp_get_thread_num(), omp_get_num_threads(), hits);
  list_pixels(p, hits, pixel_count, 3 * triangle_count);
  return true;
}

static void add_cell(dc_picture *p, int32_t cell, const dc_chunk *chunk) {
  const dc_field_methods *fields = &p->problem->discretisation->fields;
  int32_t end = p->first_pixel[cell + 1];
  for (int32_t first = p->first_pixel[cell]; first < end; first += DC_PIXELS_AT_ONCE) {
    int count = end - first < DC_PIXELS_AT_ONCE ? end - first : DC_PIXELS_AT_ONCE;
    double places[2 * DC_PIXELS_AT_ONCE] = {0}, values[DC_PIXELS_AT_ONCE];
    for (int k = 0; k < count; k++) {
      places[k] = p->place[first + k][0];
      places[DC_PIXELS_AT_ONCE + k] = p->place[first + k][1];
    }
    fields->at_pixels(p->problem, dc_record(chunk, cell / 3), cell, places, values);
    for (int k = 0; k < count; k++)
      p->value[first + k] = values[k];
    if (p->shown == DC_REAL_PART) continue;
    fields->at_pixels(p->problem, dc_part_record(chunk, cell / 3, 1), cell, places, values);
    for (int k = 0; k < count; k++)
      p->value[first + k] = hypot(p->value[first + k], values[k]);
  }
}

void dc_picture_add(dc_picture *p, const dc_chunk *chunk) {
  int32_t end = chunk->first + chunk->count;
  if (end > p->problem->mesh.domain.inner_count) end = p->problem->mesh.domain.inner_count;
#pragma omp parallel for num_threads(p->threads)
  for (int32_t cell = 3 * chunk->first; cell < 3 * end; cell++)
    add_cell(p, cell, chunk);
}

void dc_picture_axes(const dc_picture *p, const dc_problem *problem, const char *caption,
                     dc_canvas *canvas) {
  dc_label x = dc_length_label(problem, "x"), y = dc_length_label(problem, "y");
  dc_canvas_axes(canvas, p->box, caption, (const char *[]){x.text, y.text}, true);
}

static void paint(dc_canvas *canvas, int x, int y, double level) {
  dc_canvas_blend(canvas, x, y, dc_field_colour(level), 1);
}

static bool differ(const dc_picture *p, int32_t a, int32_t b) {
  const dc_triangle *t = p->problem->mesh.domain.triangles;
  return a != b && (a < 0 || b < 0 || !dc_same_material(&t[a], &t[b]));
}

// The colours run from the level -1 to 1. `scale` is the greatest size.
static double level_of(const dc_picture *p, double value, double scale) {
  if (p->shown != DC_DECIBELS) return value / scale;
  return fmax(-1, 1 + 40 * log10(value / scale) / DECIBELS_SHOWN);
}

static double label_at(const dc_picture *p, double level, double scale) {
  if (p->shown != DC_DECIBELS) return level * scale;
  return dc_decibels(p->problem->physics, scale) + (level - 1) * DECIBELS_SHOWN / 2;
}

static void draw_field(const dc_picture *p, double scale, dc_canvas *canvas) {
  enum { SHADES = 1024 }; // to each side of zero; no channel changes by more than 1 between two
  dc_colour palette[2 * SHADES + 1];
  for (int k = -SHADES; k <= SHADES; k++)
    palette[SHADES + k] = dc_field_colour((double)k / SHADES);
#pragma omp parallel for num_threads(p->threads)
  for (int y = 0; y < p->size[1]; y++)
    for (int x = 0; x < p->size[0]; x++) {
      int pixel = y * p->size[0] + x, column = DC_LEFT_MARGIN + x,
          row = DC_TOP_MARGIN + p->size[1] - 1 - y;
      const int32_t *t = &p->triangle[pixel];
      double level = level_of(p, p->value[p->listed[pixel]], scale);
      if (*t >= 0 && fabs(level) <= 1)
        canvas->pixels[row * canvas->width + column] = palette[(int)(SHADES * (1 + level) + 0.5)];
      else
        dc_canvas_blend(canvas, column, row, DC_INK, 0.2);
      if ((x && differ(p, *t, t[-1])) || (y && differ(p, *t, t[-p->size[0]])))
        dc_canvas_blend(canvas, column, row, DC_INK, 0.8);
    }
}

static void draw_scale(const dc_picture *p, double scale, dc_canvas *canvas) {
  int left = DC_LEFT_MARGIN + p->size[0] + BAR_GAP, last = p->size[1] - 1;
  double span = p->shown == DC_MAGNITUDE ? 1 : 2;
  for (int y = 0; y <= last; y++)
    for (int x = 0; x < BAR_WIDTH; x++)
      paint(canvas, left + x, DC_TOP_MARGIN + y, 1 - span * y / last);
  for (int k = 0; k < 3; k++) {
    char label[32];
    snprintf(label, sizeof label, "%.3g", label_at(p, 1 - span * k / 2, scale));
    dc_canvas_text(canvas, left + BAR_WIDTH + 8, DC_TOP_MARGIN + k * last / 2, 0, label);
  }
}

bool dc_picture_save(const dc_picture *p, const dc_problem *problem, const char *caption,
                     dc_file *file, dc_pool *pool, dc_error *error) {
  dc_canvas canvas;
  if (!dc_canvas_open(&canvas, p->size[0], p->size[1], pool, error)) return false;
  double scale = 0;
  for (int32_t k = 0; k < p->first_pixel[3 * p->problem->mesh.domain.inner_count]; k++)
    if (fabs(p->value[k]) > scale) scale = fabs(p->value[k]);
  if (scale == 0) scale = 1;
  draw_field(p, scale, &canvas);
  draw_scale(p, scale, &canvas);
  dc_picture_axes(p, problem, caption, &canvas);
  return dc_canvas_save(&canvas, file, error);
}
