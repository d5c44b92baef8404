#include "bands.h"

#include "digits.h"
#include "file.h"
#include "labels.h"

#include <math.h>

static bool write_table(const dc_band_request *path, const dc_bands *bands, dc_folder *folder,
                        dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "bands.csv", error)) return false;
  fputs("kx,ky", file.out);
  for (int band = 0; band < path->count; band++)
    fprintf(file.out, ",band%d", band + 1);
  for (int point = 0; point < path->point_count; point++) {
    fprintf(file.out, "\n%s,%s", dc_exact_digits(path->points[point][0]).text,
            dc_exact_digits(path->points[point][1]).text);
    for (int band = 0; band < path->count; band++)
      fprintf(file.out, ",%s",
              dc_exact_digits(bands->frequencies[point * path->count + band]).text);
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

bool dc_write_bands(const dc_problem *problem, const dc_band_request *path, const dc_bands *bands,
                    dc_folder *folder, dc_error *error) {
  dc_pool pool = {0};
  int points = path->point_count, count = path->count, leg = path->leg_points - 1,
      corners = (points - 1) / leg + 1;
  double *x = DC_NEW(&pool, double, points), *y = DC_NEW(&pool, double, points *count);
  dc_curve *curves = DC_NEW(&pool, dc_curve, count + 1);
  dc_span *spans = DC_NEW(&pool, dc_span, bands->gap_count);
  dc_mark *marks = DC_NEW(&pool, dc_mark, corners);
  bool ok = dc_pool_ok(&pool, error) && write_table(path, bands, folder, error);
  for (int point = 0; ok && point < points; point++) {
    const double *k = path->points[point];
    if (point)
      x[point] = x[point - 1] +
                 hypot(k[0] - path->points[point - 1][0], k[1] - path->points[point - 1][1]);
    if (point % leg == 0)
      marks[point / leg] = (dc_mark){x[point], dc_pool_print(&pool, "(%.3g, %.3g)", k[0], k[1])};
    for (int band = 0; band < count; band++)
      y[band * points + point] = bands->frequencies[point * count + band];
  }
  for (int band = 0; ok && band < count; band++)
    curves[band] = (dc_curve){NULL, y + band * points};
  if (ok && bands->light_line) { // It ends where it leaves the bands behind.
    double *line = DC_NEW(&pool, double, points), top = 0;
    for (int k = 0; k < points * count; k++)
      top = fmax(top, y[k]);
    for (int point = 0; line && point < points; point++)
      line[point] = bands->light_line[point] <= 1.2 * top ? bands->light_line[point] : (double)NAN;
    curves[count] = (dc_curve){"light line", line};
  }
  for (int k = 0; ok && k < bands->gap_count; k++) {
    dc_gap gap = bands->gaps[k];
    spans[k] = (dc_span){
        gap.from, gap.to,
        dc_pool_print(&pool, "gap of %.2g%%", 200 * (gap.to - gap.from) / (gap.to + gap.from))};
  }
  dc_label frequency = dc_frequency_label(problem);
  dc_plot plot = {dc_pool_print(&pool, "Bands of %s",
                                dc_shown_components(problem->physics) > 1
                                    ? "light"
                                    : problem->physics->components[0]),
                  {"Wave vector (radians a unit of length)", frequency.text},
                  points,
                  x,
                  count + (bands->light_line != NULL),
                  curves,
                  bands->gap_count,
                  spans,
                  corners,
                  marks};
  ok = ok && dc_pool_ok(&pool, error) && dc_write_plot(&plot, folder, "bands.png", error);
  dc_pool_free(&pool);
  return ok;
}
