#include "vtk.h"

#include "evaluate.h"
#include "output/vtu.h"

enum { LAGRANGE_HEXAHEDRON = 72 };

typedef struct {
  const dc_problem *problem;
  dc_vtu *vtu;
  const dc_chunk *chunk;
  dc_prism_lattice lattice;
  int layers, size;
  int order[DC_MOST_VTU_POINTS]; // [point of the lattice]: VTK's number for it
} writer;

// VTK lists the corners, the edges, the faces and then the inside. This is its order for files
// before version 2.1.
static int point_number(int last, int i, int j, int k) {
  int inner = last - 1, rims = (i % last == 0) + (j % last == 0) + (k % last == 0);
  if (rims == 3) return (i ? (j ? 2 : 1) : (j ? 3 : 0)) + (k ? 4 : 0);
  int first = 8;
  if (rims == 2 && i % last) return first + inner * ((j ? 2 : 0) + (k ? 4 : 0)) + i - 1;
  if (rims == 2 && j % last) return first + inner * ((i ? 1 : 3) + (k ? 4 : 0)) + j - 1;
  if (rims == 2) return first + inner * (8 + (i ? 1 : 0) + (j ? 2 : 0)) + k - 1;
  first += 12 * inner;
  if (rims == 1 && i % last == 0) return first + inner * (inner * (i ? 1 : 0) + k - 1) + j - 1;
  if (rims == 1 && j % last == 0) return first + inner * (inner * (j ? 3 : 2) + k - 1) + i - 1;
  if (rims == 1) return first + inner * (inner * (k ? 5 : 4) + j - 1) + i - 1;
  return first + inner * (inner * (6 + k - 1) + j - 1) + i - 1;
}

// A compact file has quadratic cells.
void *dc_begin_prism_vtk(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                         dc_error *error) {
  const dc_layers *layers = problem->mesh.domain.layers;
  writer *w = DC_NEW(pool, writer, 1);
  if (!dc_pool_ok(pool, error)) return NULL;
  bool compact = problem->output.compact;
  int last = problem->basis.degree > layers->degree ? problem->basis.degree : layers->degree;
  if (compact || last < 2) last = 2;
  double places[DC_MOST_ON_A_LINE];
  w->problem = problem;
  w->layers = layers->inner[1] - layers->inner[0];
  w->size = last + 1;
  for (int k = 0; k <= last; k++)
    places[k] = (double)k / last;
  for (int axis = 0; axis < 3; axis++)
    dc_set_lattice_axis(&w->lattice, problem, axis, w->size, places);
  int count = w->size * w->size * w->size;
  for (int k = 0; k < count; k++)
    w->order[k] = point_number(last, k / w->size % w->size, k % w->size, k / (w->size * w->size));
  dc_vtu_layout layout = {
      .file = request.file,
      .threads = request.threads,
      .cell_count = 3 * (int64_t)problem->mesh.domain.inner_count * w->layers,
      .cell_points = count,
      .cell_type = LAGRANGE_HEXAHEDRON,
      .point_precision = compact ? DC_SINGLE : request.precision,
      .precision = compact ? DC_SINGLE : request.precision,
      .fields = {layers->acoustic ? (dc_vtu_field){"p", 1} : (dc_vtu_field){"H", 3},
                 {problem->physics->vector_name, 3}},
      .parts = request.parts};
  w->vtu = dc_vtu_begin(&layout, pool, error);
  return w->vtu ? w : NULL;
}

static void fill_cell(const void *context, int64_t index, dc_vtu_point *points) {
  const writer *w = context;
  const dc_problem *problem = w->problem;
  const dc_layers *layers = problem->mesh.domain.layers;
  int32_t cell = (int32_t)(index / w->layers);
  int layer = layers->inner[0] + (int)(index % w->layers), flat = w->size * w->size,
      count = problem->physics->component_count;
  const double *z = layers->heights + layer;
  dc_frame frames[DC_MOST_ON_A_LINE * DC_MOST_ON_A_LINE];
  double values[DC_MOST_VTU_POINTS * DC_MAX_COMPONENTS / 2];
  dc_lattice_frames(&w->lattice, &problem->mesh.domain, cell, frames);
  for (int part = 0; part < w->chunk->parts; part++) {
    dc_fields_in_prism(problem, dc_part_record(w->chunk, cell / 3, part), cell, layer, &w->lattice,
                       frames, values);
    for (int k = 0; k < flat * w->size; k++) {
      dc_vtu_point *point = &points[w->order[k]];
      int filled[2] = {0, 0};
      point->x[0] = frames[k % flat].x[0];
      point->x[1] = frames[k % flat].x[1];
      point->x[2] = z[0] + (z[1] - z[0]) * w->lattice.places[2][k / flat];
      for (int c = 0; c < count; c++) {
        int field = (int)dc_field_of(problem->physics, c);
        point->values[2 * part + field][filled[field]++] = values[k * count + c];
      }
    }
  }
}

void dc_add_prism_vtk(void *context, const dc_chunk *chunk) {
  writer *w = context;
  int64_t cells = 3 * (int64_t)w->layers;
  w->chunk = chunk;
  dc_vtu_add(w->vtu, cells * chunk->first, cells * (chunk->first + chunk->count), fill_cell, w);
}
