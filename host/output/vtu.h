// A .vtu file of cells that are all of one kind and share no points. It is written as the cells
// come, with its arrays appended raw.
#ifndef DC_OUTPUT_VTU_H
#define DC_OUTPUT_VTU_H

#include "file.h"
#include "plan.h"

enum { DC_MOST_VTU_FIELDS = 4, DC_MOST_VTU_POINTS = 729 };

typedef struct {
  const char *name;
  int components; // 1 or 3
} dc_vtu_field;

// With two parts, each field is followed by its imaginary part.
typedef struct {
  dc_file *file;
  int threads;
  int64_t cell_count;
  int cell_points, cell_type;
  dc_precision point_precision, precision;
  dc_vtu_field fields[2];
  int parts;
} dc_vtu_layout;

// A cell's points in VTK's order. The values come zeroed.
typedef struct {
  double x[3];
  double values[DC_MOST_VTU_FIELDS][3]; // by part, and then by field
} dc_vtu_point;
typedef void dc_vtu_filler(const void *context, int64_t cell, dc_vtu_point *points);

typedef struct dc_vtu dc_vtu;

// Null on failure. The caller closes the file once all cells are added.
dc_vtu *dc_vtu_begin(const dc_vtu_layout *layout, dc_pool *pool, dc_error *error);
void dc_vtu_add(const dc_vtu *vtu, int64_t first, int64_t end, dc_vtu_filler *fill,
                const void *context);

#endif
