#include "plot.h"

#include "canvas.h"

#include <math.h>

enum { WIDTH = 760, HEIGHT = 400, LEGEND_LINE = 22, FEW_POINTS = 30 };

static dc_box range(const dc_plot *plot) {
  double first = plot->x[0], last = plot->x[plot->point_count - 1];
  dc_box box = {{fmin(first, last), 0}, {fmax(first, last), 0}};
  for (const dc_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++)
    for (int k = 0; k < plot->point_count; k++)
      if (isfinite(curve->y[k])) {
        box.low[1] = fmin(box.low[1], 1.05 * curve->y[k]);
        box.high[1] = fmax(box.high[1], 1.05 * curve->y[k]);
      }
  for (int d = 0; d < 2; d++)
    if (box.low[d] == box.high[d]) {
      double margin = box.low[d] == 0 ? 1 : fabs(box.low[d]) / 10;
      box.low[d] -= margin;
      box.high[d] += margin;
    }
  return box;
}

static double pixel_of(dc_box box, int axis, double value) {
  double share = (value - box.low[axis]) / (box.high[axis] - box.low[axis]);
  return axis ? DC_TOP_MARGIN + (HEIGHT - 1) * (1 - share) : DC_LEFT_MARGIN + (WIDTH - 1) * share;
}

static void draw_background(dc_canvas *canvas, const dc_plot *plot, dc_box box) {
  for (int k = 0; k < plot->span_count; k++) {
    int top = (int)pixel_of(box, 1, plot->spans[k].to),
        bottom = (int)pixel_of(box, 1, plot->spans[k].from);
    for (int pixel = top * WIDTH; pixel < (bottom + 1) * WIDTH; pixel++)
      dc_canvas_blend(canvas, DC_LEFT_MARGIN + pixel % WIDTH, pixel / WIDTH, dc_nth_colour(3),
                      0.25);
    dc_canvas_text(canvas, DC_LEFT_MARGIN + WIDTH + 12, (top + bottom) / 2, 0, plot->spans[k].name);
  }
  for (int k = 0; k < plot->mark_count; k++) {
    int x = (int)pixel_of(box, 0, plot->marks[k].x);
    for (int y = 0; y < HEIGHT; y++)
      dc_canvas_blend(canvas, x, DC_TOP_MARGIN + y, DC_INK, 0.3);
    dc_canvas_text(canvas, x, DC_TOP_MARGIN + HEIGHT + 20, 0.5, plot->marks[k].name);
  }
}

static void draw_curve(dc_canvas *canvas, const dc_plot *plot, dc_box box, int index) {
  const dc_curve *curve = &plot->curves[index];
  dc_colour colour = dc_nth_colour(curve->name ? index : 0);
  double before[2] = {NAN, NAN};
  for (int k = 0; k < plot->point_count; k++) {
    double point[2] = {pixel_of(box, 0, plot->x[k]), pixel_of(box, 1, curve->y[k])};
    if (!isfinite(point[0] + point[1])) continue;
    if (plot->point_count < FEW_POINTS || isnan(before[0]))
      dc_canvas_line(canvas, point, point, plot->point_count < FEW_POINTS ? 6 : 2, colour);
    if (!isnan(before[0])) dc_canvas_line(canvas, before, point, 2, colour);
    before[0] = point[0];
    before[1] = point[1];
  }
  if (!curve->name) return;
  int x = DC_LEFT_MARGIN + WIDTH + 12, y = DC_TOP_MARGIN + 10 + LEGEND_LINE * index;
  dc_canvas_line(canvas, (double[]){x, y}, (double[]){x + 16, y}, 3, colour);
  dc_canvas_text(canvas, x + 24, y, 0, curve->name);
}

bool dc_write_plot(const dc_plot *plot, dc_folder *folder, const char *name, dc_error *error) {
  dc_pool pool = {0};
  dc_file file;
  dc_canvas canvas;
  bool ok = dc_file_open(&file, folder, name, error) &&
            dc_canvas_open(&canvas, WIDTH, HEIGHT, &pool, error);
  if (ok) {
    dc_box box = range(plot);
    draw_background(&canvas, plot, box);
    dc_canvas_axes(&canvas, box, plot->caption, plot->labels, plot->mark_count == 0);
    for (int k = 0; k < plot->curve_count; k++)
      draw_curve(&canvas, plot, box, k);
    ok = dc_canvas_save(&canvas, &file, error);
  }
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return ok;
}
