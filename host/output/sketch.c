#include "sketch.h"

#include "picture.h"

enum { MOST_NAMED = 12, LEGEND_LINE = 22 };

typedef struct {
  const dc_problem *problem;
  dc_picture picture;
  dc_canvas canvas;
  dc_scene scene;
} sketch;

static dc_colour material_colour(int material) {
  return material ? dc_nth_colour(2 + (material - 1) % 4) : (dc_colour){255, 255, 255};
}

static void draw_triangles(sketch *s) {
  const dc_picture *p = &s->picture;
  for (int pixel = 0; pixel < p->size[0] * p->size[1]; pixel++) {
    int x = pixel % p->size[0], y = pixel / p->size[0], column = DC_LEFT_MARGIN + x,
        row = DC_TOP_MARGIN + p->size[1] - 1 - y;
    const int32_t *t = &p->triangle[pixel];
    dc_canvas_blend(&s->canvas, column, row,
                    *t < 0 ? DC_INK : material_colour(s->scene.material[*t]), 0.5);
    if (*t >= s->problem->mesh.domain.inner_count)
      dc_canvas_blend(&s->canvas, column, row, DC_INK, 0.15);
    if ((x && *t != t[-1]) || (y && *t != t[-p->size[0]]))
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

bool dc_write_layout(const dc_scene *scene, dc_folder *folder, dc_error *error) {
  const dc_problem *problem = scene->problem;
  const dc_domain *domain = &problem->mesh.domain;
  dc_pool pool = {0};
  dc_file file = {0};
  sketch s = {.problem = problem};
  s.scene = *scene;
  bool ok = dc_picture_begin(&s.picture, problem, s.scene.box, 1, &pool, error) &&
            dc_file_open(&file, folder, "layout.png", error) &&
            dc_canvas_open(&s.canvas, s.picture.size[0], s.picture.size[1], &pool, error);
  if (ok) {
    char caption[64];
    snprintf(caption, sizeof caption, "%d triangles of degree %d", domain->inner_count,
             problem->basis.degree);
    for (int32_t t = 0; t < domain->count; t++)
      dc_picture_cover(&s.picture, t);
    draw_triangles(&s);
    for (size_t k = 0; k < s.scene.mark_count; k++)
      draw_mark(&s, &s.scene.marks[k]);
    draw_legend(&s);
    dc_picture_axes(&s.picture, problem, caption, &s.canvas);
    ok = dc_canvas_save(&s.canvas, &file, error);
  }
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return ok;
}
