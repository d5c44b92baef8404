#include "picture.h"

#include "labels.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
  LONG_SIDE = 900,
  OF_A_SLICE = 600,
  LEAST_SIDE = 48,
  BAR_GAP = 18,
  BAR_WIDTH = 20,
  DECIBELS_SHOWN = 60
};

static double centre_of(const dc_picture *p, int d, int index) {
  return p->box.low[d] + (index + 0.5) * (p->box.high[d] - p->box.low[d]) / p->size[d];
}

// A thread has every `stride`th row, so that a pixel on an edge always goes to the first triangle.
static void cover(dc_picture *p, int32_t triangle, int own, int stride) {
  dc_box box = dc_triangle_box(&p->problem->mesh.domain, triangle);
  int first[2], last[2];
  for (int d = 0; d < 2; d++) {
    double pitch = (p->box.high[d] - p->box.low[d]) / p->size[d];
    first[d] = (int)fmax(0, ceil((box.low[d] - p->box.low[d]) / pitch - 0.5));
    last[d] = (int)fmin(p->size[d] - 1, floor((box.high[d] - p->box.low[d]) / pitch - 0.5));
  }
  for (int y = first[1]; y <= last[1]; y++)
    for (int x = first[0]; y % stride == own && x <= last[0]; x++) {
      dc_pixel *pixel = &p->pixels[y * p->size[0] + x];
      double point[2] = {centre_of(p, 0, x), centre_of(p, 1, y)}, lambda[3];
      if (pixel->cell >= 0 || !dc_barycentric(&p->problem->mesh.domain, triangle, point, lambda))
        continue;
      int k = lambda[1] > lambda[0];
      k = lambda[2] > lambda[k] ? 2 : k;
      dc_hit hit = dc_cell_point(triangle, k, lambda);
      *pixel = (dc_pixel){{(float)hit.xi, (float)hit.eta, (float)p->slice.at}, hit.cell};
    }
}

static void cover_upright(dc_picture *p, const dc_locator *locator, int32_t end) {
  for (int x = 0; x < p->size[0]; x++) {
    double point[2] = {p->slice.at, p->slice.at};
    dc_hit hits[DC_MAX_HITS];
    point[dc_slice_axis(p->slice, 0)] = centre_of(p, 0, x);
    int count = dc_locate(locator, point, hits, DC_MAX_HITS), k = 0;
    while (k < count && hits[k].cell / 3 >= end)
      k++;
    for (int y = 0; k < count && y < p->size[1]; y++)
      p->pixels[y * p->size[0] + x] = (dc_pixel){
          {(float)hits[k].xi, (float)hits[k].eta, (float)centre_of(p, 1, y)}, hits[k].cell};
  }
}

static bool locate(dc_picture *p, int32_t end, dc_pool *pool, dc_error *error) {
  int count = p->size[0] * p->size[1];
  p->pixels = DC_NEW(pool, dc_pixel, count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < count; k++)
    p->pixels[k].cell = -1;
  if (p->slice.axis < 2) {
    dc_locator locator;
    if (!dc_locator_build(&p->problem->mesh.domain, pool, &locator, error)) return false;
    cover_upright(p, &locator, end);
    return true;
  }
#pragma omp parallel num_threads(p->threads)
  for (int32_t t = 0; t < end; t++)
    cover(p, t, omp_get_thread_num(), omp_get_num_threads());
  return true;
}

bool dc_panel_locate(dc_panel *panel, dc_panel_wish wish, dc_pool *pool, dc_error *error) {
  const dc_domain *domain = &wish.problem->mesh.domain;
  const dc_layers *layers = domain->layers;
  dc_slice slices[DC_MAX_SLICES];
  double heights[2] = {0, 0}, longest = layers ? OF_A_SLICE : LONG_SIDE;
  for (int end = 0; layers && end < 2; end++)
    heights[end] =
        wish.has_pml ? layers->heights[end * layers->count] : dc_inner_height(layers, end);
  *panel = (dc_panel){.count = wish.slice ? 1 : dc_slices_of(wish.problem, slices)};
  for (int k = 0; k < panel->count; k++) {
    dc_picture *p = &panel->items[k];
    *p = (dc_picture){.problem = wish.problem,
                      .threads = wish.threads,
                      .slice = wish.slice ? *wish.slice : slices[k]};
    p->box = dc_slice_box(p->slice, wish.plan, heights);
    double aspect = (p->box.high[1] - p->box.low[1]) / (p->box.high[0] - p->box.low[0]);
    p->size[0] =
        k ? panel->items->size[0] : (int)fmax(LEAST_SIDE, round(longest / fmax(1, aspect)));
    p->size[1] = (int)fmax(
        LEAST_SIDE, round(k ? fmin(longest, aspect * p->size[0]) : longest * fmin(1, aspect)));
    if (!locate(p, wish.has_pml ? domain->count : domain->inner_count, pool, error)) return false;
  }
  return true;
}

int dc_layer_of_pixel(const dc_picture *p, const dc_pixel *pixel) {
  const dc_layers *layers = p->problem->mesh.domain.layers;
  int layer = p->slice.axis == 2 ? layers->inner[0] : 0,
      last = (p->slice.axis == 2 ? layers->inner[1] : layers->count) - 1;
  while (layer < last && layers->heights[layer + 1] < (double)pixel->place[2])
    layer++;
  return layer;
}

// A counting sort.
bool dc_picture_list(dc_picture *p, dc_shown shown, dc_pool *pool, dc_error *error) {
  int32_t count = p->size[0] * p->size[1], cell_count = 3 * p->problem->mesh.domain.inner_count;
  p->shown = shown;
  p->place = dc_pool_alloc(pool, (size_t)count, sizeof *p->place);
  p->listed = DC_NEW(pool, int32_t, count);
  p->first_pixel = DC_NEW(pool, int32_t, cell_count + 1);
  p->value = DC_NEW(pool, double, count *dc_shown_components(p->problem->physics));
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < count; k++)
    if (p->pixels[k].cell >= 0) p->first_pixel[p->pixels[k].cell]++;
  for (int32_t cell = 0; cell < cell_count; cell++)
    p->first_pixel[cell + 1] += p->first_pixel[cell];
  for (int32_t k = count - 1; k >= 0; k--) {
    if (p->pixels[k].cell < 0) continue;
    p->listed[k] = --p->first_pixel[p->pixels[k].cell];
    memcpy(p->place[p->listed[k]], p->pixels[k].place, sizeof *p->place);
  }
  return true;
}

static void add_cell(dc_picture *p, int32_t cell, const dc_chunk *chunk) {
  enum { RUN = DC_PIXELS_AT_ONCE };
  const dc_field_methods *fields = &p->problem->discretisation->fields;
  int32_t end = p->first_pixel[cell + 1], components = dc_shown_components(p->problem->physics);
  for (int32_t first = p->first_pixel[cell]; first < end; first += RUN) {
    int count = end - first < RUN ? end - first : RUN;
    double places[3 * RUN], values[3 * RUN], *own = p->value + first * components;
    for (int d = 0; d < 3; d++)
      for (int k = 0; k < RUN; k++)
        places[d * RUN + k] = p->place[first + (k < count ? k : 0)][d];
    fields->at_pixels(p->problem, dc_record(chunk, cell / 3), cell, places, values);
    memcpy(own, values, (size_t)(count * components) * sizeof *own);
    if (p->shown == DC_REAL_PART) continue;
    fields->at_pixels(p->problem, dc_part_record(chunk, cell / 3, 1), cell, places, values);
    for (int k = 0; k < count * components; k++)
      own[k] = hypot(own[k], values[k]);
  }
}

void dc_picture_add(dc_picture *p, const dc_chunk *chunk) {
  int32_t end = chunk->first + chunk->count;
  if (end > p->problem->mesh.domain.inner_count) end = p->problem->mesh.domain.inner_count;
#pragma omp parallel for num_threads(p->threads)
  for (int32_t cell = 3 * chunk->first; cell < 3 * end; cell++)
    add_cell(p, cell, chunk);
}

bool dc_panel_canvas(const dc_panel *panel, dc_pool *pool, dc_canvas *whole,
                     dc_canvas parts[DC_MAX_SLICES], dc_error *error) {
  enum { MARGINS = DC_TOP_MARGIN + DC_BOTTOM_MARGIN };
  int height = -MARGINS;
  for (int k = 0; k < panel->count; k++)
    height += MARGINS + panel->items[k].size[1];
  if (!dc_canvas_open(whole, panel->items->size[0], height, pool, error)) return false;
  for (int k = 0, row = 0; k < panel->count; row += parts[k++].height) {
    parts[k] = *whole;
    parts[k].pixels += row * whole->width;
    parts[k].height = MARGINS + panel->items[k].size[1];
  }
  return true;
}

void dc_picture_axes(const dc_picture *p, const char *caption, dc_canvas *canvas) {
  static const char *const names[] = {"x", "y", "z"};
  dc_label x = dc_length_label(p->problem, names[dc_slice_axis(p->slice, 0)]),
           y = dc_length_label(p->problem, names[dc_slice_axis(p->slice, 1)]);
  char whole[320];
  snprintf(whole, sizeof whole, "%s, on %s = %.6g", caption, names[p->slice.axis], p->slice.at);
  dc_canvas_axes(canvas, p->box,
                 p->problem->physics->is_solid && isfinite(p->slice.at) ? whole : caption,
                 (const char *[]){x.text, y.text}, true);
}

static void paint(dc_canvas *canvas, int x, int y, double level) {
  dc_canvas_blend(canvas, x, y, dc_field_colour(level), 1);
}

static const dc_filling *filling_at(const dc_picture *p, const dc_pixel *pixel) {
  const dc_domain *domain = &p->problem->mesh.domain;
  return dc_filling_of(domain->layers, domain->triangles[pixel->cell / 3].stack,
                       dc_layer_of_pixel(p, pixel));
}

static bool has_field(const dc_picture *p, const dc_pixel *pixel) {
  return pixel->cell >= 0 && !(p->problem->physics->is_solid && filling_at(p, pixel)->is_block);
}

static bool differ(const dc_picture *p, const dc_pixel *a, const dc_pixel *b) {
  const dc_triangle *t = p->problem->mesh.domain.triangles;
  if (a->cell < 0 || b->cell < 0) return a->cell != b->cell;
  if (p->problem->physics->is_solid) return filling_at(p, a) != filling_at(p, b);
  return a->cell != b->cell && !dc_same_material(&t[a->cell / 3], &t[b->cell / 3]);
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

static void draw_field(const dc_picture *p, int component, double scale, dc_canvas *canvas) {
  enum { SHADES = 1024 }; // to each side of zero; no channel changes by more than 1 between two
  int components = dc_shown_components(p->problem->physics);
  dc_colour palette[2 * SHADES + 1];
  for (int k = -SHADES; k <= SHADES; k++)
    palette[SHADES + k] = dc_field_colour((double)k / SHADES);
#pragma omp parallel for num_threads(p->threads)
  for (int y = 0; y < p->size[1]; y++)
    for (int x = 0; x < p->size[0]; x++) {
      int pixel = y * p->size[0] + x, column = DC_LEFT_MARGIN + x,
          row = DC_TOP_MARGIN + p->size[1] - 1 - y;
      const dc_pixel *own = &p->pixels[pixel];
      double level = level_of(p, p->value[p->listed[pixel] * components + component], scale);
      if (has_field(p, own) && fabs(level) <= 1)
        canvas->pixels[row * canvas->width + column] = palette[(int)(SHADES * (1 + level) + 0.5)];
      else
        dc_canvas_blend(canvas, column, row, DC_INK, 0.2);
      if ((x && differ(p, own, own - 1)) || (y && differ(p, own, own - p->size[0])))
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

// The first picture shows the component that has the most energy, and a film keeps that until
// another has far more. Gives its greatest size.
static double choose_component(dc_panel *panel) {
  const dc_problem *problem = panel->items->problem;
  int components = dc_shown_components(problem->physics), strongest = 0;
  double sizes[3] = {0, 0, 0}, squares[3] = {0, 0, 0};
  for (const dc_picture *p = panel->items; p < panel->items + panel->count; p++)
    for (int32_t k = 0; k < p->first_pixel[3 * problem->mesh.domain.inner_count]; k++)
      for (int c = 0; c < components; c++) {
        double value = p->value[k * components + c];
        if (fabs(value) > sizes[c]) sizes[c] = fabs(value);
        if (isfinite(value)) squares[c] += value * value;
      }
  for (int c = 1; c < components; c++)
    if (squares[c] > squares[strongest]) strongest = c;
  if (!panel->has_chosen || squares[strongest] > 4 * squares[panel->component])
    panel->component = strongest;
  panel->has_chosen = true;
  return sizes[panel->component] > 0 ? sizes[panel->component] : 1;
}

bool dc_panel_save(dc_panel *panel, dc_caption caption, dc_file *file, dc_pool *pool,
                   dc_error *error) {
  dc_canvas whole, parts[DC_MAX_SLICES];
  if (!dc_panel_canvas(panel, pool, &whole, parts, error)) return false;
  double scale = choose_component(panel);
  const char *name = panel->items->problem->physics->components[panel->component];
  char text[256];
  snprintf(text, sizeof text, "%s%s%s", caption.before, caption.after ? name : "",
           caption.after ? caption.after : "");
  for (int k = 0; k < panel->count; k++) {
    draw_field(&panel->items[k], panel->component, scale, &parts[k]);
    draw_scale(&panel->items[k], scale, &parts[k]);
    dc_picture_axes(&panel->items[k], text, &parts[k]);
  }
  return dc_canvas_save(&whole, file, error);
}
