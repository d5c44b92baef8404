#include "vtk.h"

#include "output/file.h"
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

enum { LAGRANGE_TRIANGLE = 69, LAGRANGE_QUADRILATERAL = 70, BUFFER_POINTS = 1 << 16 };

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

static dc_precision point_precision(const dc_vtk *vtk) {
  return vtk->compact ? DC_SINGLE : DC_DOUBLE;
}

static int cells_in_a_triangle(const dc_vtk *vtk) {
  return vtk->compact ? 1 : 3;
}

static int array_count(const dc_vtk *vtk) {
  return vtk->parts > 1 ? DC_VTK_ARRAYS : DC_VTK_IMAGINARY;
}

static void declare(const dc_vtk *vtk, dc_vtk_array array, const char *type, const char *name,
                    int components) {
  fprintf(vtk->file->out,
          "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
          "offset=\"%lld\"/>\n",
          type, name, components, (long long)vtk->arrays[array].start);
}

static void write_header(const dc_vtk *vtk, int64_t cells) {
  FILE *out = vtk->file->out;
  const char *real = vtk->precision == DC_DOUBLE ? "Float64" : "Float32",
             *index = vtk->wide ? "Int64" : "Int32", *scalar = vtk->meaning.physics->components[0],
             *vector = vtk->meaning.physics->vector_name;
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%sEndian\" header_type=\"UInt64\">\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little");
  fprintf(out,
          "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n<Points>\n",
          (long long)cells * vtk->cell_points, (long long)cells);
  declare(vtk, DC_VTK_POINTS, vtk->compact ? "Float32" : "Float64", "points", 3);
  fprintf(out, "</Points>\n<PointData Scalars=\"%s\" Vectors=\"%s\">\n", scalar, vector);
  declare(vtk, DC_VTK_SCALAR, real, scalar, 1);
  declare(vtk, DC_VTK_VECTOR, real, vector, 3);
  if (array_count(vtk) > DC_VTK_IMAGINARY) {
    char name[16];
    snprintf(name, sizeof name, "%s.im", vector);
    declare(vtk, DC_VTK_IMAGINARY, real, vtk->meaning.physics->components[3], 1);
    declare(vtk, DC_VTK_IMAGINARY + 1, real, name, 3);
  }
  fputs("</PointData>\n<Cells>\n", out);
  declare(vtk, DC_VTK_CONNECTIVITY, index, "connectivity", 1);
  declare(vtk, DC_VTK_OFFSETS, index, "offsets", 1);
  declare(vtk, DC_VTK_TYPES, "UInt8", "types", 1);
  fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", out);
}

static bool begin(dc_vtk *vtk, dc_pool *pool, dc_error *error) {
  static const char ending[] = "\n</AppendedData>\n</VTKFile>\n";
  dc_file *file = vtk->file;
  if (vtk->compact) vtk->precision = DC_SINGLE;
  choose_lattice(vtk, pool);
  int64_t cells = cells_in_a_triangle(vtk) * (int64_t)vtk->meaning.domain->inner_count, end = 0;
  vtk->wide = cells * vtk->cell_points > INT32_MAX;
  vtk->capacity =
      (int32_t)(cells < BUFFER_POINTS / vtk->cell_points ? cells
                                                         : BUFFER_POINTS / vtk->cell_points);
  size_t points = (size_t)vtk->cell_points, index = vtk->wide ? sizeof(int64_t) : sizeof(int32_t);
  const size_t bytes[] = {3 * points * point_precision(vtk),
                          points * vtk->precision,
                          3 * points * vtk->precision,
                          points * index,
                          index,
                          1,
                          points * vtk->precision,
                          3 * points * vtk->precision};
  for (int k = 0; k < array_count(vtk); k++) {
    vtk->arrays[k].start = end;
    vtk->arrays[k].cell_bytes = bytes[k];
    vtk->arrays[k].buffer = dc_pool_alloc(pool, (size_t)vtk->capacity, bytes[k]);
    end += (int64_t)sizeof(uint64_t) + cells * (int64_t)bytes[k];
  }
  write_header(vtk, cells);
  int64_t base = ftello(file->out);
  for (int k = 0; k < array_count(vtk); k++) { // each array begins with its length
    uint64_t length = (uint64_t)cells * bytes[k];
    dc_file_write_at(file, base + vtk->arrays[k].start, &length, sizeof length);
    vtk->arrays[k].start += base + (int64_t)sizeof length;
  }
  dc_file_write_at(file, base + end, ending, sizeof ending - 1);
  return dc_pool_ok(pool, error);
}

void *dc_vtk_begin(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                   dc_error *error) {
  dc_vtk *vtk = DC_NEW(pool, dc_vtk, 1);
  if (!dc_pool_ok(pool, error)) return NULL;
  *vtk = (dc_vtk){.file = request.file,
                  .meaning = dc_meaning_of(problem),
                  .threads = request.threads,
                  .precision = request.precision,
                  .compact = problem->output.compact,
                  .parts = request.parts};
  return begin(vtk, pool, error) ? vtk : NULL;
}

static void set_index(const dc_vtk *vtk, dc_vtk_array array, size_t place, int64_t value) {
  if (vtk->wide)
    ((int64_t *)vtk->arrays[array].buffer)[place] = value;
  else
    ((int32_t *)vtk->arrays[array].buffer)[place] = (int32_t)value;
}

// The third components stay zero.
static void fill_part(const dc_vtk *vtk, const dc_chunk *chunk, int32_t cell, int part,
                      size_t place) {
  dc_sample samples[DC_MAX_CELL];
  int scalar = part ? DC_VTK_IMAGINARY : DC_VTK_SCALAR;
  if (vtk->compact)
    dc_sample_triangle(vtk->points, &vtk->meaning, dc_part_record(chunk, cell, part), cell,
                       samples);
  else
    dc_fields_on_lattice(&vtk->meaning, dc_part_record(chunk, cell / 3, part), cell, vtk->lattice,
                         samples);
  for (int k = 0; k < vtk->cell_points; k++) {
    const dc_sample *sample = &samples[vtk->compact ? k : vtk->order[k]];
    size_t point = place * (size_t)vtk->cell_points + (size_t)k;
    dc_real_set(vtk->arrays[scalar].buffer, vtk->precision, point, sample->values[0]);
    for (size_t d = 0; d < 2; d++) {
      dc_real_set(vtk->arrays[DC_VTK_POINTS].buffer, point_precision(vtk), 3 * point + d,
                  sample->x[d]);
      dc_real_set(vtk->arrays[scalar + 1].buffer, vtk->precision, 3 * point + d,
                  sample->values[1 + d]);
    }
    set_index(vtk, DC_VTK_CONNECTIVITY, point, (int64_t)cell * vtk->cell_points + k);
  }
}

static void fill_cell(const dc_vtk *vtk, const dc_chunk *chunk, int32_t cell, size_t place) {
  for (int part = 0; part < chunk->parts; part++)
    fill_part(vtk, chunk, cell, part, place);
  set_index(vtk, DC_VTK_OFFSETS, place, ((int64_t)cell + 1) * vtk->cell_points);
  ((uint8_t *)vtk->arrays[DC_VTK_TYPES].buffer)[place] =
      vtk->compact ? LAGRANGE_TRIANGLE : LAGRANGE_QUADRILATERAL;
}

void dc_vtk_add(void *writer, const dc_chunk *chunk) {
  const dc_vtk *vtk = writer;
  int32_t end = cells_in_a_triangle(vtk) * (chunk->first + chunk->count);
  for (int32_t first = cells_in_a_triangle(vtk) * chunk->first; first < end;
       first += vtk->capacity) {
    int32_t count = end - first < vtk->capacity ? end - first : vtk->capacity;
#pragma omp parallel for num_threads(vtk->threads)
    for (int32_t k = 0; k < count; k++)
      fill_cell(vtk, chunk, first + k, (size_t)k);
    for (int k = 0; k < array_count(vtk); k++)
      dc_file_write_at(vtk->file, vtk->arrays[k].start + first * (int64_t)vtk->arrays[k].cell_bytes,
                       vtk->arrays[k].buffer, (size_t)count * vtk->arrays[k].cell_bytes);
  }
}
