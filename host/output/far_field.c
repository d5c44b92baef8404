#include "far_field.h"

#include "digits.h"
#include "file.h"
#include "labels.h"

// The plot has the band's ends and middle.
bool dc_write_far_field(const dc_frequency_band *band, const dc_value *results, const char *heading,
                        const char *label, dc_folder *folder, dc_error *error) {
  const dc_value *degrees = dc_value_find(results, "angle", DC_FOR_PROGRAMS);
  const double *values = dc_numbers_in(results, "far_field");
  dc_file file;
  int angles = (int)degrees->count, shown = band->count < 3 ? band->count : 3;
  if (!dc_file_open(&file, folder, "far_field.csv", error)) return false;
  fprintf(file.out, "frequency,angle,%s\n", heading);
  for (int k = 0; k < angles * band->count; k++)
    fprintf(file.out, "%s,%s,%s\n", dc_exact_digits(band->ascending[k / angles]).text,
            dc_exact_digits(degrees->numbers[k % angles]).text, dc_exact_digits(values[k]).text);
  if (!dc_file_close(&file, error)) return false;
  dc_label names[3];
  dc_curve curves[3];
  for (int k = 0; k < shown; k++) {
    int f = k ? k * (band->count - 1) / (shown - 1) : 0;
    names[k] = dc_name_of_frequency(band, band->ascending[f]);
    curves[k] = (dc_curve){names[k].text, values + f * angles};
  }
  dc_plot plot = {.caption = "The far field",
                  .labels = {"Angle from +x (degrees)", label},
                  .point_count = angles,
                  .x = degrees->numbers,
                  .curve_count = shown,
                  .curves = curves};
  return dc_write_plot(&plot, folder, "far_field.png", error);
}
