// The fields on the user's triangles as a binary VTK file. Each micro-cell is a Lagrange
// quadrilateral with points of its own, so that jumps and polynomials are both kept.
#ifndef DC_VTK_H
#define DC_VTK_H

#include "file.h"
#include "solve/fields.h"

typedef enum {
  DC_VTK_POINTS,
  DC_VTK_SCALAR,
  DC_VTK_VECTOR,
  DC_VTK_CONNECTIVITY,
  DC_VTK_OFFSETS,
  DC_VTK_TYPES,
  DC_VTK_ARRAYS
} dc_vtk_array;

typedef struct {
  dc_file *file;
  dc_meaning meaning;
  int threads;
  dc_precision precision;
  bool wide; // indices have 64 bits
  dc_lattice lattice;
  int cell_points;
  int order[DC_MAX_CELL]; // [VTK's point]: its place on the lattice
  int32_t capacity;       // micro-cells in the buffers
  struct {
    int64_t start; // in the file
    size_t cell_bytes;
    void *buffer;
  } arrays[DC_VTK_ARRAYS];
} dc_vtk;

// Writes all but the arrays, whose places are known from the start. Failures show when the file is
// closed.
bool dc_vtk_begin(dc_vtk *vtk, const dc_simulation *sim, dc_file *file, dc_pool *pool,
                  dc_error *error);
void dc_vtk_add(dc_vtk *vtk, const dc_chunk *chunk);

// Lists STEM_NNNN.vtu, at steps[k] × dt or without `steps` at k.
bool dc_vtk_collection(const char *folder, const char *name, const char *stem, const int64_t *steps,
                       double dt, int count, dc_error *error);

#endif
