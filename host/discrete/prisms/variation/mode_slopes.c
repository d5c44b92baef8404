// There are no losses, so a mode's partner is its conjugate, and ω² falls by the share of itself by
// which the change raises the energy of each of the two fields.
#include "mode_slopes.h"

#include "products.h"
#include "solve/modes/repeats.h"

typedef struct {
  const dc_problem *problem;
  const dc_changes *changes;
  dc_chunk *modes; // [mode of the block]; only those that are needed have records
} family;

// Over a column's two fields, before its change for 0 and after it for 1.
static double complex column_product(const family *f, const dc_changed_column *column, int after,
                                     const int modes[2]) {
  double complex sum = 0;
  dc_column_shape shape = dc_shape_in(f->problem);
  dc_plane_pair pair = {.frequency = 1};
  for (pair.field = DC_SCALAR; pair.field <= DC_VECTOR; pair.field++)
    for (pair.plane = 0; pair.plane < dc_plane_count(shape); pair.plane++) {
      int first = dc_record_row(shape, pair.field, pair.plane, 0),
          end = dc_record_row(shape, pair.field, pair.plane, 3);
      for (int k = 0; k < 2; k++) {
        const double *re = dc_part_record(&f->modes[modes[k]], column->variation.triangle, 0),
                     *im = dc_part_record(&f->modes[modes[k]], column->variation.triangle, 1);
        for (int row = first; row < end; row++)
          pair.values[k][row - first] = __builtin_complex(re[row], k ? im[row] : -im[row]);
      }
      sum += dc_plane_product(column, after, &pair);
    }
  return sum;
}

static bool multiply(const void *context, int left, int right, double complex square,
                     dc_mode_products *products, dc_error *error) {
  (void)error;
  const family *f = context;
  const dc_changes *changes = f->changes;
  const int modes[2] = {left, right};
  dc_changed_column column;
  products->norm = 0;
  for (int32_t t = 0; t < f->problem->mesh.domain.count; t++) {
    dc_change_column(f->problem, NULL, (dc_variation){.triangle = t}, &column);
    products->norm += column_product(f, &column, 0, modes) / 2;
  }
  for (int constant = 0; constant < changes->nudges->count; constant++) {
    double complex change = 0;
    for (int32_t k = changes->starts[constant]; k < changes->starts[constant + 1]; k++) {
      dc_change_column(f->problem, changes->layers[constant], changes->variations[k], &column);
      change += column_product(f, &column, 1, modes) - column_product(f, &column, 0, modes);
    }
    products->overlaps[constant] = square * change / changes->nudges->items[constant].step;
  }
  return true;
}

// The block also has the modes that repeat the first and the last. A static field stays one.
bool dc_find_prism_slopes(dc_mode_search *search, int count, const dc_changes *changes,
                          const dc_log *log, double complex *slopes, dc_error *error) {
  dc_pool pool = {0};
  family own = {search->problem, changes, DC_NEW(&pool, dc_chunk, search->count)};
  double complex *squares = DC_NEW(&pool, double complex, search->count);
  dc_mode_family all = {changes->nudges, search->count, squares, multiply, &own, log};
  double low = (1 - DC_REPEAT_TIE) * dc_mode_square(search, 0),
         high = (1 + DC_REPEAT_TIE) * dc_mode_square(search, count - 1);
  bool ok = dc_pool_ok(&pool, error);
  for (int k = 0; ok && k < search->count; k++) {
    double square = dc_mode_square(search, k - search->first);
    squares[k] = square;
    if (square >= low && square <= high)
      ok = dc_mode_records(search, k - search->first, &pool, &own.modes[k], error);
  }
  for (int k = 0; ok && k < count; k++)
    if (dc_mode_square(search, k) > 0)
      ok = dc_slopes_in_family(&all, search->first + k, slopes + k * changes->nudges->count, error);
  dc_pool_free(&pool);
  return ok;
}
