#include "sketch.h"

#include "picture.h"

#include <math.h>

enum { MOST_NAMED = 12, LEGEND_LINE = 22 };

// One view of the scene.
typedef struct {
  const dc_problem *problem;
  const dc_scene *scene;
  dc_picture picture;
  dc_canvas canvas;
} sketch;

static dc_colour material_colour(int material) {
  if (material == DC_BLOCK) return DC_INK;
  return material ? dc_nth_colour(2 + (material - 1) % 4) : (dc_colour){255, 255, 255};
}

typedef struct {
  int32_t triangle;
  int layer, material;
  bool in_pml;
} element;

static element element_at(const sketch *s, int pixel) {
  const dc_domain *domain = &s->problem->mesh.domain;
  const dc_pixel *own = &s->picture.pixels[pixel];
  if (own->cell < 0) return (element){-1, 0, DC_BLOCK, false};
  int32_t t = own->cell / 3;
  element e = {t, 0, s->scene->material[t], t >= domain->inner_count};
  if (s->picture.slice.axis == 2) return e;
  e.layer = dc_layer_of_pixel(&s->picture, own);
  const dc_filling *f = dc_filling_of(domain->layers, domain->triangles[t].stack, e.layer);
  e.material = f->is_block ? DC_BLOCK : f->material;
  e.in_pml |= e.layer < domain->layers->inner[0] || e.layer >= domain->layers->inner[1];
  return e;
}

static bool differ(element a, element b) {
  return a.triangle != b.triangle || a.layer != b.layer;
}

static void draw_elements(sketch *s) {
  const dc_picture *p = &s->picture;
  for (int pixel = 0; pixel < p->size[0] * p->size[1]; pixel++) {
    int x = pixel % p->size[0], y = pixel / p->size[0], column = DC_LEFT_MARGIN + x,
        row = DC_TOP_MARGIN + p->size[1] - 1 - y;
    element own = element_at(s, pixel);
    dc_canvas_blend(&s->canvas, column, row, material_colour(own.material), 0.5);
    if (own.in_pml) dc_canvas_blend(&s->canvas, column, row, DC_INK, 0.15);
    if ((x && differ(own, element_at(s, pixel - 1))) ||
        (y && differ(own, element_at(s, pixel - p->size[0]))))
      dc_canvas_blend(&s->canvas, column, row, DC_INK, 0.3);
  }
}

static void to_pixels(const sketch *s, const double x[2], double pixels[2]) {
  const dc_picture *p = &s->picture;
  pixels[0] =
      DC_LEFT_MARGIN + p->size[0] * (x[0] - p->box.low[0]) / (p->box.high[0] - p->box.low[0]);
  pixels[1] =
      DC_TOP_MARGIN + p->size[1] * (p->box.high[1] - x[1]) / (p->box.high[1] - p->box.low[1]);
}

// A kind of mark is also the number of its colour.
static void draw_mark(sketch *s, const dc_stroke *mark) {
  double a[2], b[2];
  to_pixels(s, mark->ends[0], a);
  to_pixels(s, mark->ends[1], b);
  bool is_point = a[0] == b[0] && a[1] == b[1];
  dc_canvas_line(&s->canvas, a, b, is_point ? 9 : 3, dc_nth_colour((int)mark->kind));
  if (mark->name) dc_canvas_text(&s->canvas, (int)a[0] + 8, (int)a[1] - 10, 0, mark->name);
}

static void draw_legend(sketch *s) {
  static const char *const names[] = {"monitors", "sources", "layers"};
  const dc_problem *problem = s->problem;
  for (int k = 0; k < 3 + problem->material_count && k < MOST_NAMED; k++) {
    int x = DC_LEFT_MARGIN + s->picture.size[0] + 14, y = DC_TOP_MARGIN + 10 + LEGEND_LINE * k;
    dc_canvas_line(&s->canvas, (double[]){x, y}, (double[]){x + 12, y}, k < 2 ? 3 : 10,
                   k < 2    ? dc_nth_colour(k)
                   : k == 2 ? (dc_colour){215, 215, 215}
                            : material_colour(k - 2));
    dc_canvas_text(&s->canvas, x + 24, y, 0,
                   k < 3 ? names[k] : problem->materials[k - 3].group.name);
  }
}

// A level slice stands for the view from above, which has the marks and the legend.
static void draw_view(sketch *s) {
  const dc_domain *domain = &s->problem->mesh.domain;
  char caption[64];
  draw_elements(s);
  if (s->picture.slice.axis < 2) {
    snprintf(caption, sizeof caption, "%d layers of degree %d",
             domain->layers->inner[1] - domain->layers->inner[0], domain->layers->degree);
  } else {
    snprintf(caption, sizeof caption, "%d triangles of degree %d", domain->inner_count,
             s->problem->basis.degree);
    for (size_t k = 0; k < s->scene->mark_count; k++)
      draw_mark(s, &s->scene->marks[k]);
    draw_legend(s);
    s->picture.slice.at = NAN;
  }
  dc_picture_axes(&s->picture, caption, &s->canvas);
}

bool dc_write_layout(const dc_scene *scene, dc_folder *folder, dc_error *error) {
  dc_pool pool = {0};
  dc_file file = {0};
  dc_panel panel;
  dc_canvas whole, parts[DC_MAX_SLICES];
  bool ok = dc_panel_locate(&panel, (dc_panel_wish){scene->problem, 1, NULL, scene->box, true},
                            &pool, error);
  ok = ok && dc_file_open(&file, folder, "layout.png", error);
  ok = ok && dc_panel_canvas(&panel, &pool, &whole, parts, error);
  for (int k = 0; ok && k < panel.count; k++)
    draw_view(&(sketch){scene->problem, scene, panel.items[k], parts[k]});
  ok = ok && dc_canvas_save(&whole, &file, error);
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return ok;
}
