// The fields on the user's triangles as a binary VTK file. Each micro-cell is a Lagrange
// quadrilateral with points of its own, so that jumps and polynomials are both kept. A compact
// file has a Lagrange triangle for each triangle instead, and all its numbers in single precision.
#ifndef DC_VTK_H
#define DC_VTK_H

#include "file.h"
#include "triangle_points.h"

typedef enum {
  DC_VTK_POINTS,
  DC_VTK_SCALAR,
  DC_VTK_VECTOR,
  DC_VTK_CONNECTIVITY,
  DC_VTK_OFFSETS,
  DC_VTK_TYPES,
  DC_VTK_IMAGINARY, // of the scalar, and then of the vector; only complex fields have these
  DC_VTK_ARRAYS = DC_VTK_IMAGINARY + 2
} dc_vtk_array;

// The caller sets the first six members.
typedef struct {
  dc_file *file;
  dc_meaning meaning;
  int threads;
  dc_precision precision;
  bool compact;
  int parts;

  bool wide; // indices have 64 bits
  int cell_points;
  dc_triangle_points *points; // of a compact file
  dc_lattice *lattice;        // or else of a micro-cell
  int order[DC_MAX_CELL];     // [VTK's point]: its place on that lattice
  int32_t capacity;           // cells in the buffers
  struct {
    int64_t start; // in the file
    size_t cell_bytes;
    void *buffer;
  } arrays[DC_VTK_ARRAYS];
} dc_vtk;

// Writes all but the arrays, whose places are known from the start. Failures show when the file is
// closed.
bool dc_vtk_begin(dc_vtk *vtk, dc_pool *pool, dc_error *error);
void dc_vtk_add(dc_vtk *vtk, const dc_chunk *chunk);

// Lists STEM_NNNN.vtu, at times[k] or without those at k.
bool dc_vtk_collection(dc_folder *folder, const char *name, const char *stem, const double *times,
                       int count, dc_error *error);

#endif
