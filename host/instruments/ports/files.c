#include "files.h"

#include "case/text.h"
#include "output/csv.h"
#include "output/digits.h"
#include "output/file.h"
#include "output/labels.h"

#include <math.h>
#include <utf8proc.h>

typedef struct {
  const dc_problem *problem;
  const dc_ports *ports;
  dc_value *const *rows; // [excitation][mode]
  double hertz;          // 0 if it is not known
  dc_pool pool;
  dc_folder *folder;
  dc_error *error;
} writer;

static double complex s_at(const writer *w, int row, int f) {
  return dc_numbers_in(w->rows[row], "re")[f] +
         dc_numbers_in(w->rows[row], "im")[f] * (double complex)I;
}

static bool write_table(const writer *w) {
  const dc_frequency_band *band = &w->problem->band;
  int rows = w->problem->experiment.excitation_count * w->ports->mode_count;
  dc_file file;
  if (!dc_file_open(&file, w->folder, "s.csv", w->error)) return false;
  fputs("frequency", file.out);
  for (int k = 0; k < 2 * rows; k++)
    dc_csv_heading(file.out, w->rows[k / 2]->name, k % 2 ? "im" : "re");
  for (int f = 0; f < band->count; f++) {
    fprintf(file.out, "\n%s", dc_exact_digits(band->ascending[f]).text);
    for (int row = 0; row < rows; row++) {
      double complex z = s_at(w, row, f);
      fprintf(file.out, ",%s,%s", dc_exact_digits(creal(z)).text, dc_exact_digits(cimag(z)).text);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, w->error);
}

// A comment ends with its line, and readers strip the blanks around a name. So whatever they could
// take for a break or a blank is escaped, and the rest stays UTF-8.
static void put_name(FILE *out, const char *name) {
  for (const char *next = name; *next;) {
    const char *start = next;
    int32_t letter = dc_next_character(&next);
    utf8proc_category_t kind = utf8proc_category(letter);
    bool inner_space = letter == ' ' && start > name && *next;
    bool blank = kind == UTF8PROC_CATEGORY_ZS || kind == UTF8PROC_CATEGORY_ZL ||
                 kind == UTF8PROC_CATEGORY_ZP;
    if (letter < 0)
      fprintf(out, "\\x%02x", (unsigned char)*start);
    else if (letter == '\\' || kind == UTF8PROC_CATEGORY_CC || (blank && !inner_space))
      fprintf(out, "\\u%04x", (unsigned)letter);
    else
      fwrite(start, 1, (size_t)(next - start), out);
  }
}

// Version 1 of the format: rows of the matrix with four entries a line, but two ports by columns on
// one. Its fields go as exp(+jωt).
static bool write_touchstone(const writer *w) {
  const dc_frequency_band *band = &w->problem->band;
  const dc_experiment *x = &w->problem->experiment;
  dc_file file;
  char name[32];
  int n = w->ports->mode_count;
  snprintf(name, sizeof name, "s.s%dp", n);
  if (!dc_file_open(&file, w->folder, name, w->error)) return false;
  double hertz = w->hertz;
  fputs("! Waves of unit power on the ports' lines, going as exp(+jwt).\n", file.out);
  if (hertz == 0) {
    fputs("! The case has no known unit of length, so the frequencies are its own.\n", file.out);
    hertz = 1;
  }
  fputs("# HZ S RI R 50", file.out);
  for (int k = 0; k < n; k++) { // Older versions of scikit-rf look for names only after that line.
    fprintf(file.out, "\n! Port[%d] = ", k + 1);
    put_name(file.out, x->excitation_names[k]);
  }
  for (int f = 0; f < band->count; f++) {
    if (f && band->ascending[f] == band->ascending[f - 1]) continue;
    fprintf(file.out, "\n%s", dc_exact_digits(hertz * band->ascending[f]).text);
    for (int k = 0; k < n * n; k++) {
      int to = n == 2 ? k % n : k / n, from = n == 2 ? k / n : k % n;
      double complex z = s_at(w, from * n + x->excitations[to], f);
      fprintf(file.out, "%s %s %s", n > 2 && k && from % 4 == 0 ? "\n" : "",
              dc_exact_digits(creal(z)).text, dc_exact_digits(-cimag(z)).text);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, w->error);
}

// Of the first excitation.
static bool write_plot(writer *w) {
  const double floor = -80; // dB
  const dc_frequency_band *band = &w->problem->band;
  int count = w->ports->mode_count;
  dc_curve *curves = DC_NEW(&w->pool, dc_curve, count);
  double *y = DC_NEW(&w->pool, double, (int64_t)count * band->count);
  const char *caption = dc_pool_print(&w->pool, "Power out of each port, for a unit into '%s'",
                                      w->problem->experiment.excitation_names[0]);
  if (!dc_pool_ok(&w->pool, w->error)) return false;
  for (int mode = 0; mode < count; mode++, y += band->count) {
    for (int f = 0; f < band->count; f++)
      y[f] = fmax(floor, 20 * log10(cabs(s_at(w, mode, f))));
    curves[mode] = (dc_curve){dc_mode_name(w->ports, mode, &w->pool), y};
  }
  dc_plot plot = {.caption = caption,
                  .labels = {NULL, "|S|² (dB)"},
                  .point_count = band->count,
                  .x = band->ascending,
                  .curve_count = count,
                  .curves = curves};
  return dc_plot_spectra(w->problem, plot, w->folder, "s.png", w->error);
}

bool dc_write_s(const dc_problem *problem, const dc_ports *ports, const dc_value *results,
                dc_folder *folder, dc_error *error) {
  writer w = {.problem = problem,
              .ports = ports,
              .rows =
                  dc_value_find(results, "s", DC_FOR_PROGRAMS)->items + 1, // after the frequencies
              .hertz = problem->band.hertz,
              .folder = folder,
              .error = error};
  bool whole = problem->experiment.excitation_count == ports->mode_count;
  bool ok = write_table(&w) && (!whole || write_touchstone(&w)) && write_plot(&w);
  dc_pool_free(&w.pool);
  return ok;
}
