#include "table.h"

#include "output/csv.h"
#include "output/digits.h"

#include <errno.h>
#include <fenv.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 19, SLACK = 48 }; // a block of rows stays in a core's cache

static char *format_row(const dc_monitors *m, int64_t step, char *text) {
  text = dc_put_number(text, (double)step * m->dt, DC_TIME_DIGITS);
  for (int k = 0; k < dc_probe_columns(m->problem); k++) {
    *text++ = ',';
    text = dc_put_number(text, dc_probe_value(m, step, k), 17);
  }
  *text = '\n';
  return text + 1;
}

// Threads take turns to print a block of rows and write it. False, with errno, if they were not all
// written.
static bool put_rows(const dc_monitors *m, int64_t first, int64_t last, FILE *out) {
  size_t width = DC_NUMBER_BYTES * (size_t)(dc_probe_columns(m->problem) + 1);
  int64_t most = 1 + (int64_t)(BLOCK_BYTES / width);
  int failure = 0;
  locale_t locale = uselocale((locale_t)0);
#pragma omp parallel num_threads(last - first < most ? 1 : m->threads)
  {
    locale_t own = uselocale(locale);
    fenv_t floating_point;
    fegetenv(&floating_point);
    fesetenv(FE_DFL_ENV);
    char *text = malloc((size_t)most * width + SLACK);
#pragma omp for ordered schedule(static, 1)
    for (int64_t start = first; start <= last; start += most) {
      char *end = text;
      for (int64_t step = start; text && step < start + most && step <= last; step++)
        end = format_row(m, step, end);
#pragma omp ordered
      if (!failure && (!text || !fwrite(text, (size_t)(end - text), 1, out)))
        failure = errno ? errno : EIO;
    }
    free(text);
    fesetenv(&floating_point);
    uselocale(own);
  }
  errno = failure;
  return !failure;
}

static bool replace(const dc_monitors *m, int64_t last, dc_folder *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "probes.csv", error)) return false;
  fputc('t', file.out);
  for (int k = 0; k < dc_probe_columns(m->problem); k++)
    dc_csv_heading(file.out,
                   m->problem->experiment.probes[k / dc_component_count(m->problem)].name.name,
                   m->problem->physics->components[k % dc_component_count(m->problem)]);
  fputc('\n', file.out);
  if (!put_rows(m, 0, last, file.out)) file.failure = errno;
  return dc_file_close(&file, error);
}

// If that fails, the file is cut back to the rows that it had.
static bool append(const dc_monitors *m, int64_t first, int64_t last, dc_folder *folder,
                   dc_error *error) {
  char path[PATH_MAX];
  if (!dc_join_path(path, folder->path, "probes.csv", error)) return false;
  FILE *out = fopen(path, "r+e");
  if (!out) return replace(m, last, folder, error);
  off_t length = fseeko(out, 0, SEEK_END) ? -1 : ftello(out);
  int failure = length >= 0 && put_rows(m, first, last, out) ? 0 : errno;
  if (fclose(out) && !failure) failure = errno;
  if (failure && length >= 0 && truncate(path, length)) failure = errno;
  return !failure || dc_cannot_write(path, failure, error);
}

bool dc_write_probes(const dc_monitors *m, int64_t first, int64_t last, dc_folder *folder,
                     dc_error *error) {
  return first ? append(m, first, last, folder, error) : replace(m, last, folder, error);
}
