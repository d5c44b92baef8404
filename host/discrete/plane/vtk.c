#include "vtk.h"

#include "output/vtu.h"
#include "triangle_points.h"

enum { LAGRANGE_TRIANGLE = 69, LAGRANGE_QUADRILATERAL = 70 };
_Static_assert((int)DC_MAX_CELL <= (int)DC_MOST_VTU_POINTS, "A cell must fit the writer's.");

typedef struct {
  dc_vtu *vtu;
  const dc_chunk *chunk;
  dc_meaning meaning;
  bool compact;
  int cell_points;
  dc_triangle_points *points; // of a compact file
  dc_lattice *lattice;        // or else of a micro-cell
  int order[DC_MAX_CELL];     // [VTK's point]: its place on that lattice
} dc_vtk;

// Corners, then the bottom, right, top and left sides, then the inside by rows.
static void order_points(int last, int *order) {
  int size = last + 1;
  const int corners[] = {0, last * size, last * size + last, last},
            sides[][2] = {{0, size}, {last * size, 1}, {last, size}, {0, 1}};
  for (int k = 0; k < 4; k++)
    *order++ = corners[k];
  for (int side = 0; side < 4; side++)
    for (int k = 1; k < last; k++)
      *order++ = sides[side][0] + k * sides[side][1];
  for (int j = 1; j < last; j++)
    for (int i = 1; i < last; i++)
      *order++ = i * size + j;
}

// Fine enough for the fields and for the curved maps.
static void choose_lattice(dc_vtk *vtk, dc_pool *pool) {
  const dc_domain *domain = vtk->meaning.domain;
  int last = vtk->meaning.basis->degree ? vtk->meaning.basis->degree : 1;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++)
    if (t->bend >= 0 && domain->bends[t->bend].order > last) last = domain->bends[t->bend].order;
  if (vtk->compact) { // a triangle is twice as wide as a micro-cell, but high orders oscillate
    int order = last < DC_MAX_TRIANGLE_ORDER ? last + 1 : DC_MAX_TRIANGLE_ORDER;
    vtk->points = DC_NEW(pool, dc_triangle_points, 1);
    if (vtk->points) dc_triangle_points_init(vtk->points, vtk->meaning.basis, order);
    vtk->cell_points = (order + 1) * (order + 2) / 2;
    return;
  }
  double x[DC_MAX_LINE];
  for (int k = 0; k <= last; k++)
    x[k] = (double)k / last;
  vtk->lattice = DC_NEW(pool, dc_lattice, 1);
  if (vtk->lattice) dc_lattice_init(vtk->lattice, vtk->meaning.basis, last + 1, x);
  vtk->cell_points = (last + 1) * (last + 1);
  order_points(last, vtk->order);
}

static int64_t cells_in_a_triangle(const dc_vtk *vtk) {
  return vtk->compact ? 1 : 3;
}

void *dc_vtk_begin(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                   dc_error *error) {
  dc_vtk *vtk = DC_NEW(pool, dc_vtk, 1);
  if (!dc_pool_ok(pool, error)) return NULL;
  *vtk = (dc_vtk){.meaning = dc_meaning_of(problem), .compact = problem->output.compact};
  choose_lattice(vtk, pool);
  dc_vtu_layout layout = {
      .file = request.file,
      .threads = request.threads,
      .cell_count = cells_in_a_triangle(vtk) * vtk->meaning.domain->inner_count,
      .cell_points = vtk->cell_points,
      .cell_type = vtk->compact ? LAGRANGE_TRIANGLE : LAGRANGE_QUADRILATERAL,
      .point_precision = vtk->compact ? DC_SINGLE : DC_DOUBLE,
      .precision = vtk->compact ? DC_SINGLE : request.precision,
      .fields = {{problem->physics->components[0], 1}, {problem->physics->vector_name, 3}},
      .parts = request.parts};
  vtk->vtu = dc_vtu_begin(&layout, pool, error);
  return vtk->vtu ? vtk : NULL;
}

// The third components stay zero.
static void fill_cell(const void *context, int64_t index, dc_vtu_point *points) {
  const dc_vtk *vtk = context;
  int32_t cell = (int32_t)index;
  dc_sample samples[DC_MAX_CELL];
  for (int part = 0; part < vtk->chunk->parts; part++) {
    const double *record = dc_part_record(vtk->chunk, vtk->compact ? cell : cell / 3, part);
    if (vtk->compact)
      dc_sample_triangle(vtk->points, &vtk->meaning, record, cell, samples);
    else
      dc_fields_on_lattice(&vtk->meaning, record, cell, vtk->lattice, samples);
    for (int k = 0; k < vtk->cell_points; k++) {
      const dc_sample *sample = &samples[vtk->compact ? k : vtk->order[k]];
      points[k].values[2 * part][0] = sample->values[0];
      for (int d = 0; d < 2; d++) {
        points[k].x[d] = sample->x[d];
        points[k].values[2 * part + 1][d] = sample->values[1 + d];
      }
    }
  }
}

void dc_vtk_add(void *writer, const dc_chunk *chunk) {
  dc_vtk *vtk = writer;
  int64_t cells = cells_in_a_triangle(vtk);
  vtk->chunk = chunk;
  dc_vtu_add(vtk->vtu, cells * chunk->first, cells * (chunk->first + chunk->count), fill_cell, vtk);
}
