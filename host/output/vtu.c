#include "vtu.h"

#include <string.h>

enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, FIRST_FIELD, BUFFER_POINTS = 1 << 16 };

struct dc_vtu {
  dc_vtu_layout layout;
  int array_count;
  bool wide;        // indices have 64 bits
  int64_t capacity; // cells in the buffers
  struct {
    int64_t start; // in the file
    size_t cell_bytes;
    void *buffer;
  } arrays[FIRST_FIELD + DC_MOST_VTU_FIELDS];
};

static const char *type_of(dc_precision precision) {
  return precision == DC_DOUBLE ? "Float64" : "Float32";
}

static void declare(const dc_vtu *vtu, int array, const char *type, const char *name,
                    const char *ending, int components) {
  fprintf(vtu->layout.file->out,
          "<DataArray type=\"%s\" Name=\"%s%s\" NumberOfComponents=\"%d\" format=\"appended\" "
          "offset=\"%lld\"/>\n",
          type, name, ending, components, (long long)vtu->arrays[array].start);
}

static void write_header(const dc_vtu *vtu) {
  const dc_vtu_layout *l = &vtu->layout;
  FILE *out = l->file->out;
  const char *index = vtu->wide ? "Int64" : "Int32";
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%sEndian\" header_type=\"UInt64\">\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little");
  fprintf(out,
          "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n<Points>\n",
          (long long)l->cell_count * l->cell_points, (long long)l->cell_count);
  declare(vtu, POINTS, type_of(l->point_precision), "points", "", 3);
  fputs("</Points>\n<PointData", out);
  if (l->fields[0].components == 1) fprintf(out, " Scalars=\"%s\"", l->fields[0].name);
  fprintf(out, " Vectors=\"%s\">\n", l->fields[1].name);
  for (int k = 0; k < 2 * l->parts; k++)
    declare(vtu, FIRST_FIELD + k, type_of(l->precision), l->fields[k % 2].name, k < 2 ? "" : ".im",
            l->fields[k % 2].components);
  fputs("</PointData>\n<Cells>\n", out);
  declare(vtu, CONNECTIVITY, index, "connectivity", "", 1);
  declare(vtu, OFFSETS, index, "offsets", "", 1);
  declare(vtu, TYPES, "UInt8", "types", "", 1);
  fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", out);
}

static size_t cell_bytes(const dc_vtu *vtu, int array) {
  const dc_vtu_layout *l = &vtu->layout;
  size_t points = (size_t)l->cell_points, index = vtu->wide ? sizeof(int64_t) : sizeof(int32_t);
  const size_t own[FIRST_FIELD] = {3 * points * l->point_precision, points * index, index, 1};
  return array < FIRST_FIELD
             ? own[array]
             : points * (size_t)l->fields[(array - FIRST_FIELD) % 2].components * l->precision;
}

dc_vtu *dc_vtu_begin(const dc_vtu_layout *l, dc_pool *pool, dc_error *error) {
  static const char ending[] = "\n</AppendedData>\n</VTKFile>\n";
  dc_vtu *vtu = DC_NEW(pool, dc_vtu, 1);
  if (!dc_pool_ok(pool, error)) return NULL;
  int64_t end = 0, room = BUFFER_POINTS / l->cell_points;
  *vtu = (dc_vtu){.layout = *l,
                  .array_count = FIRST_FIELD + 2 * l->parts,
                  .wide = l->cell_count * l->cell_points > INT32_MAX,
                  .capacity = l->cell_count < room ? l->cell_count : room};
  for (int k = 0; k < vtu->array_count; k++) {
    vtu->arrays[k].start = end;
    vtu->arrays[k].cell_bytes = cell_bytes(vtu, k);
    vtu->arrays[k].buffer = dc_pool_alloc(pool, (size_t)vtu->capacity, cell_bytes(vtu, k));
    end += (int64_t)sizeof(uint64_t) + l->cell_count * (int64_t)cell_bytes(vtu, k);
  }
  write_header(vtu);
  int64_t base = ftello(l->file->out);
  for (int k = 0; k < vtu->array_count; k++) { // each array begins with its length
    uint64_t length = (uint64_t)l->cell_count * cell_bytes(vtu, k);
    dc_file_write_at(l->file, base + vtu->arrays[k].start, &length, sizeof length);
    vtu->arrays[k].start += base + (int64_t)sizeof length;
  }
  dc_file_write_at(l->file, base + end, ending, sizeof ending - 1);
  return dc_pool_ok(pool, error) ? vtu : NULL;
}

static void set_index(const dc_vtu *vtu, int array, size_t place, int64_t value) {
  if (vtu->wide)
    ((int64_t *)vtu->arrays[array].buffer)[place] = value;
  else
    ((int32_t *)vtu->arrays[array].buffer)[place] = (int32_t)value;
}

static void store_cell(const dc_vtu *vtu, int64_t cell, size_t place, const dc_vtu_point *points) {
  const dc_vtu_layout *l = &vtu->layout;
  for (int k = 0; k < l->cell_points; k++) {
    size_t point = place * (size_t)l->cell_points + (size_t)k;
    for (size_t d = 0; d < 3; d++)
      dc_real_set(vtu->arrays[POINTS].buffer, l->point_precision, 3 * point + d, points[k].x[d]);
    for (int field = 0; field < 2 * l->parts; field++)
      for (size_t d = 0, size = (size_t)l->fields[field % 2].components; d < size; d++)
        dc_real_set(vtu->arrays[FIRST_FIELD + field].buffer, l->precision, size * point + d,
                    points[k].values[field][d]);
    set_index(vtu, CONNECTIVITY, point, cell * l->cell_points + k);
  }
  set_index(vtu, OFFSETS, place, (cell + 1) * l->cell_points);
  ((uint8_t *)vtu->arrays[TYPES].buffer)[place] = (uint8_t)l->cell_type;
}

void dc_vtu_add(const dc_vtu *vtu, int64_t first, int64_t end, dc_vtu_filler *fill,
                const void *context) {
  for (; first < end; first += vtu->capacity) {
    int64_t count = end - first < vtu->capacity ? end - first : vtu->capacity;
#pragma omp parallel for num_threads(vtu->layout.threads)
    for (int64_t k = 0; k < count; k++) {
      dc_vtu_point points[DC_MOST_VTU_POINTS];
      memset(points, 0, (size_t)vtu->layout.cell_points * sizeof *points);
      fill(context, first + k, points);
      store_cell(vtu, first + k, (size_t)k, points);
    }
    for (int k = 0; k < vtu->array_count; k++)
      dc_file_write_at(vtu->layout.file,
                       vtu->arrays[k].start + first * (int64_t)vtu->arrays[k].cell_bytes,
                       vtu->arrays[k].buffer, (size_t)count * vtu->arrays[k].cell_bytes);
  }
}
