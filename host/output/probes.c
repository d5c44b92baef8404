// probes.csv, which grows as the run goes on.
#include "csv.h"
#include "output.h"

#include <errno.h>
#include <fenv.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

enum { NUMBER_BYTES = 26, BLOCK_BYTES = 1 << 22 };

static void format_row(const dc_simulation *sim, int64_t step, char *text) {
  int columns = 3 * sim->c.probe_count;
  text += strfromd(text, NUMBER_BYTES, DC_TIME_FORMAT, (double)step * sim->dt);
  for (int k = 0; k < columns; k++) {
    *text++ = ',';
    text += strfromd(text, NUMBER_BYTES - 1, "%.17g", sim->history[step * columns + k]);
  }
  memcpy(text, "\n", 2);
}

// Printing a number costs as much as hundreds of updates, so all threads share it.
static void format_rows(const dc_simulation *sim, int64_t first, int64_t count, size_t width,
                        char *text) {
  locale_t locale = uselocale((locale_t)0);
#pragma omp parallel num_threads(sim->threads)
  {
    locale_t own = uselocale(locale);
    fenv_t floating_point;
    fegetenv(&floating_point);
    fesetenv(FE_DFL_ENV);
#pragma omp for
    for (int64_t row = 0; row < count; row++)
      format_row(sim, first + row, text + (size_t)row * width);
    fesetenv(&floating_point);
    uselocale(own);
  }
}

// From `first` to the present step. False, with errno, if they were not all written.
static bool put_rows(const dc_simulation *sim, int64_t first, FILE *out) {
  size_t width = NUMBER_BYTES * (size_t)(3 * sim->c.probe_count + 1);
  int64_t left = sim->step + 1 - first, most = (int64_t)(BLOCK_BYTES / width);
  dc_pool pool = {0};
  char *text = dc_pool_alloc(&pool, (size_t)(left < most ? left : most), width);
  bool ok = text != NULL;
  for (; ok && left > 0; first += most, left -= most) {
    int64_t count = left < most ? left : most;
    format_rows(sim, first, count, width, text);
    for (size_t row = 0; ok && row < (size_t)count; row++)
      ok = fputs(text + row * width, out) >= 0;
  }
  dc_pool_free(&pool);
  return ok;
}

static bool replace(const dc_simulation *sim, const char *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "probes.csv", error)) return false;
  fputc('t', file.out);
  for (int k = 0; k < 3 * sim->c.probe_count; k++)
    dc_csv_heading(file.out, sim->c.probes[k / 3].name.name, sim->c.physics->components[k % 3]);
  fputc('\n', file.out);
  if (!put_rows(sim, 0, file.out)) file.failure = errno;
  return dc_file_close(&file, error);
}

// If that fails, the file is cut back to the rows that it had.
static bool append(const dc_simulation *sim, const char *folder, int64_t first, dc_error *error) {
  char path[PATH_MAX];
  if (!dc_join_path(path, folder, "probes.csv", error)) return false;
  FILE *out = fopen(path, "r+e");
  if (!out) return replace(sim, folder, error);
  off_t length = fseeko(out, 0, SEEK_END) ? -1 : ftello(out);
  int failure = length >= 0 && put_rows(sim, first, out) ? 0 : errno;
  if (fclose(out) && !failure) failure = errno;
  if (failure && length >= 0 && truncate(path, length)) failure = errno;
  return !failure || dc_cannot_write(path, failure, error);
}

bool dc_write_probes(const dc_simulation *sim, const char *folder, int64_t *rows, dc_error *error) {
  if (sim->c.probe_count == 0 || *rows > sim->step) return true;
  if (!(*rows ? append(sim, folder, *rows, error) : replace(sim, folder, error))) return false;
  *rows = sim->step + 1;
  return true;
}
