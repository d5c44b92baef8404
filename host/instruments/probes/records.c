#include "records.h"

#include "output/file.h"
#include "output/labels.h"

#include <math.h>

static double scalar_of(const dc_monitors *m, int probe, int64_t step) {
  return dc_probe_value(m, step, dc_component_count(m->problem) * probe);
}

// Of E in 3D, the one that is largest at any probe.
static int plotted_component(const dc_monitors *m) {
  const dc_physics *physics = m->problem->physics;
  int64_t best = 0;
  for (int64_t k = 0; k < (m->step + 1) * dc_probe_columns(m->problem); k++)
    if (k % physics->component_count < dc_shown_components(physics) &&
        fabs(m->history[k]) > fabs(m->history[best]))
      best = k;
  return (int)(best % physics->component_count);
}

// A long record is drawn by the least and the greatest value of each stretch.
bool dc_plot_probes(const dc_monitors *m, dc_folder *folder, dc_error *error) {
  enum { MOST_PROBES = 7, MOST_POINTS = 1600 };
  dc_pool pool = {0};
  int probes = m->problem->experiment.probe_count < MOST_PROBES ? m->problem->experiment.probe_count
                                                                : MOST_PROBES,
      points = (int)fmin((double)m->step + 1, MOST_POINTS);
  double *x = DC_NEW(&pool, double, (1 + probes) * points);
  dc_curve curves[MOST_PROBES];
  if (!dc_pool_ok(&pool, error)) return false;
  int component = plotted_component(m);
  for (int probe = 0; probe < probes; probe++) {
    int column = dc_component_count(m->problem) * probe + component;
    double *y = x + (1 + probe) * points;
    curves[probe] = (dc_curve){m->problem->experiment.probes[probe].name.name, y};
    for (int k = 0; k < points; k++) {
      int64_t first = k * (m->step + 1) / points, end = (k + 1) * (m->step + 1) / points;
      x[k] = (double)first * m->dt;
      y[k] = dc_probe_value(m, first, column);
      for (int64_t step = first + 1; step < end; step++)
        y[k] = (k % 2 ? fmax : fmin)(y[k], dc_probe_value(m, step, column));
    }
  }
  dc_label time = dc_time_label(m->problem);
  bool ok = dc_write_plot(&(dc_plot){"Probes",
                                     {time.text, m->problem->physics->components[component]},
                                     points,
                                     x,
                                     probes,
                                     .curves = curves},
                          folder, "probes.png", error);
  dc_pool_free(&pool);
  return ok;
}

enum { RATE = 48000 };

// By a sinc under a window, which also takes out what the slower of the two rates cannot hold.
static double resample(const dc_monitors *m, int probe, double time) {
  enum { LOBES = 24 };
  double spacing = fmax(1, 1 / (RATE * m->dt)), centre = time / m->dt, sum = 0;
  for (int64_t step = (int64_t)fmax(0, ceil(centre - LOBES * spacing));
       step <= m->step && (double)step < centre + LOBES * spacing; step++) {
    double x = ((double)step - centre) / spacing,
           window = exp(10 * (sqrt(fmax(0, 1 - pow(x / LOBES, 2))) - 1));
    sum += scalar_of(m, probe, step) * window * (x == 0 ? 1 : sin(M_PI * x) / (M_PI * x)) / spacing;
  }
  return sum;
}

static void put_little(FILE *out, uint32_t value, int bytes) {
  for (int k = 0; k < bytes; k++)
    fputc((int)(value >> 8 * k & UINT8_MAX), out);
}

// One channel of 16 bits.
static bool write_sound(const dc_monitors *m, int probe, double scale, dc_folder *folder,
                        dc_error *error) {
  dc_file file;
  char name[32];
  uint32_t count = 1 + (uint32_t)(fmin((double)m->step * m->dt, DC_LONGEST_SOUND) * RATE);
  snprintf(name, sizeof name, "probe_%04d.wav", probe);
  if (!dc_file_open(&file, folder, name, error)) return false;
  fputs("RIFF", file.out);
  put_little(file.out, 36 + 2 * count, 4);
  fputs("WAVEfmt ", file.out);
  const uint32_t format[][2] = {{16, 4}, {1, 2}, {1, 2}, {RATE, 4}, {2 * RATE, 4}, {2, 2}, {16, 2}};
  for (size_t k = 0; k < sizeof format / sizeof *format; k++)
    put_little(file.out, format[k][0], (int)format[k][1]);
  fputs("data", file.out);
  put_little(file.out, 2 * count, 4);
  for (uint32_t k = 0; k < count; k++)
    put_little(file.out,
               (uint32_t)lround(INT16_MAX *
                                fmax(-1, fmin(1, scale * resample(m, probe, (double)k / RATE)))),
               2);
  return dc_file_close(&file, error);
}

bool dc_write_sounds(const dc_monitors *m, dc_folder *folder, dc_error *error) {
  double loudest = 0;
  for (int64_t k = 0; k < (m->step + 1) * m->problem->experiment.probe_count; k++)
    loudest = fmax(loudest, fabs(scalar_of(m, (int)(k % m->problem->experiment.probe_count),
                                           k / m->problem->experiment.probe_count)));
  bool ok = true;
  for (int probe = 0; ok && probe < m->problem->experiment.probe_count; probe++)
    ok = write_sound(m, probe, loudest > 0 ? 0.9 / loudest : 0, folder, error);
  return ok;
}
