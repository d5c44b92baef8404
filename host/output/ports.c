#include "ports.h"

#include "case/text.h"
#include "case/waves.h"
#include "csv.h"
#include "digits.h"
#include "file.h"
#include "labels.h"
#include "results/waves.h"

#include <math.h>
#include <utf8proc.h>

static bool write_table(const dc_case *c, const double complex *s, dc_pool *pool, dc_folder *folder,
                        dc_error *error) {
  dc_file file;
  int rows = c->excitation_count * c->mode_count;
  if (!dc_file_open(&file, folder, "s.csv", error)) return false;
  fputs("frequency", file.out);
  for (int k = 0; k < 2 * rows; k++)
    dc_csv_heading(file.out, dc_s_name(c, k / 2, pool), k % 2 ? "im" : "re");
  for (int f = 0; f < c->band.count; f++) {
    fprintf(file.out, "\n%s", dc_exact_digits(c->band.ascending[f]).text);
    for (const double complex *z = s + f; z < s + (int64_t)rows * c->band.count; z += c->band.count)
      fprintf(file.out, ",%s,%s", dc_exact_digits(creal(*z)).text, dc_exact_digits(cimag(*z)).text);
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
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
static bool write_touchstone(const dc_case *c, const double complex *s, dc_pool *pool,
                             dc_folder *folder, dc_error *error) {
  dc_file file;
  char name[32];
  int n = c->mode_count;
  snprintf(name, sizeof name, "s.s%dp", n);
  if (!dc_file_open(&file, folder, name, error)) return false;
  double hertz = dc_hertz_in(c);
  fputs("! Waves of unit power on the ports' lines, going as exp(+jwt).\n", file.out);
  if (hertz == 0) {
    fputs("! The case has no known unit of length, so the frequencies are its own.\n", file.out);
    hertz = 1;
  }
  for (int k = 0; k < n; k++) {
    fprintf(file.out, "! Port[%d] = ", k + 1);
    put_name(file.out, dc_mode_name(c, c->excitations[k], pool));
    fputc('\n', file.out);
  }
  fputs("# HZ S RI R 50", file.out);
  for (int f = 0; f < c->band.count; f++) {
    if (f && c->band.ascending[f] == c->band.ascending[f - 1]) continue;
    fprintf(file.out, "\n%s", dc_exact_digits(hertz * c->band.ascending[f]).text);
    for (int k = 0; k < n * n; k++) {
      int to = n == 2 ? k % n : k / n, from = n == 2 ? k / n : k % n;
      double complex z = s[((int64_t)from * n + c->excitations[to]) * c->band.count + f];
      fprintf(file.out, "%s %s %s", n > 2 && k && from % 4 == 0 ? "\n" : "",
              dc_exact_digits(creal(z)).text, dc_exact_digits(-cimag(z)).text);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

// Of the first excitation.
static bool write_plot(const dc_case *c, const double complex *s, dc_pool *pool, dc_folder *folder,
                       dc_error *error) {
  const double floor = -80; // dB
  dc_curve *curves = DC_NEW(pool, dc_curve, c->mode_count);
  double *y = DC_NEW(pool, double, (int64_t)c->mode_count * c->band.count);
  const char *caption = dc_pool_print(pool, "Power out of each port, for a unit into '%s'",
                                      dc_mode_name(c, c->excitations[0], pool));
  if (!dc_pool_ok(pool, error)) return false;
  for (int64_t k = 0; k < (int64_t)c->mode_count * c->band.count; k++)
    y[k] = fmax(floor, 20 * log10(cabs(s[k])));
  for (int mode = 0; mode < c->mode_count; mode++)
    curves[mode] = (dc_curve){dc_mode_name(c, mode, pool), y + (int64_t)mode * c->band.count};
  return dc_plot_spectra(c,
                         (dc_plot){caption,
                                   {NULL, "|S|² (dB)"},
                                   c->band.count,
                                   c->band.ascending,
                                   c->mode_count,
                                   .curves = curves},
                         folder, "s.png", error);
}

bool dc_write_s(const dc_case *c, const double complex *s, dc_folder *folder, dc_error *error) {
  dc_pool pool = {0};
  bool ok = write_table(c, s, &pool, folder, error) &&
            (c->excitation_count < c->mode_count || write_touchstone(c, s, &pool, folder, error)) &&
            write_plot(c, s, &pool, folder, error);
  dc_pool_free(&pool);
  return ok;
}
