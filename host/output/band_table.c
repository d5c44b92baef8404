#include "band_table.h"

#include "csv.h"
#include "digits.h"
#include "file.h"

#include <math.h>

bool dc_write_table(dc_column axis, int64_t rows, const dc_column *columns, size_t count,
                    dc_folder *folder, const char *name, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, name, error)) return false;
  fputs(axis.name, file.out);
  for (const dc_column *c = columns; c < columns + count; c++)
    dc_csv_heading(file.out, c->name, c->part);
  for (int64_t f = 0; f < rows; f++) {
    fprintf(file.out, "\n%s", dc_exact_digits(axis.values[f]).text);
    for (const dc_column *c = columns; c < columns + count; c++)
      fprintf(file.out, ",%s", isfinite(c->values[f]) ? dc_exact_digits(c->values[f]).text : "");
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

bool dc_write_band_table(const dc_frequency_band *band, const dc_column *columns, size_t count,
                         dc_folder *folder, const char *name, dc_error *error) {
  return dc_write_table((dc_column){"frequency", .values = band->ascending}, band->count, columns,
                        count, folder, name, error);
}
