#include "six_components.h"

#include "file.h"

#include <string.h>

enum { POINTS, E, H, E_IMAGINARY, H_IMAGINARY, CONNECTIVITY, OFFSETS, TYPES, ARRAYS };

typedef struct {
  int steps; // along a micro-cell
  size_t points, quads;
  void *data[ARRAYS];
  uint64_t bytes[ARRAYS];
} grid;

static void fill_points(const dc_shown_modes *modes, int mode, const grid *g) {
  int line = g->steps + 1;
  for (size_t point = 0; point < g->points; point++) {
    int node = (int)(point % (size_t)(line * line)), i = node / line, j = node % line;
    dc_hit hit = {(int32_t)(point / (size_t)(line * line)), (double)i / g->steps,
                  (double)j / g->steps, 1, 0};
    dc_frame f = dc_cell_frame(&modes->domain, hit.cell, hit.xi, hit.eta);
    dc_complex values[DC_COMPONENTS];
    dc_physical_at(&modes->form, modes->fields[mode], hit, values);
    for (size_t d = 0; d < 2; d++)
      ((float *)g->data[POINTS])[3 * point + d] = (float)f.x[d];
    for (size_t k = 0; k < DC_COMPONENTS; k++) {
      dc_complex value = values[dc_cartesian_order[k]];
      ((float *)g->data[E + k / 3])[3 * point + k % 3] = (float)creal(value);
      ((float *)g->data[E_IMAGINARY + k / 3])[3 * point + k % 3] = (float)cimag(value);
    }
  }
}

static void fill_quads(const grid *g) {
  enum { QUADRILATERAL = 9 };
  size_t steps = (size_t)g->steps, line = steps + 1;
  const size_t corners[4] = {0, line, line + 1, 1};
  for (size_t quad = 0; quad < g->quads; quad++) {
    size_t first =
        quad / (steps * steps) * line * line + quad / steps % steps * line + quad % steps;
    for (size_t k = 0; k < 4; k++)
      ((int32_t *)g->data[CONNECTIVITY])[4 * quad + k] = (int32_t)(first + corners[k]);
    ((int32_t *)g->data[OFFSETS])[quad] = (int32_t)(4 * quad + 4);
  }
  memset(g->data[TYPES], QUADRILATERAL, g->quads);
}

static void print(const grid *g, FILE *out) {
  static const char *const names[ARRAYS] = {"points",       "E",       "H",    "E.im", "H.im",
                                            "connectivity", "offsets", "types"};
  static const char *const before[ARRAYS] = {[POINTS] = "<Points>\n",
                                             [E] = "</Points>\n<PointData Vectors=\"E\">\n",
                                             [CONNECTIVITY] = "</PointData>\n<Cells>\n"};
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
          "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little", g->points, g->quads);
  size_t offset = 0;
  for (int k = 0; k < ARRAYS; k++) {
    fprintf(out,
            "%s<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
            "offset=\"%zu\"/>\n",
            before[k] ? before[k] : "",
            k < CONNECTIVITY ? "Float32"
            : k < TYPES      ? "Int32"
                             : "UInt8",
            names[k], k < CONNECTIVITY ? 3 : 1, offset);
    offset += sizeof *g->bytes + g->bytes[k];
  }
  fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", out);
  for (int k = 0; k < ARRAYS; k++) {
    fwrite(&g->bytes[k], sizeof *g->bytes, 1, out);
    fwrite(g->data[k], 1, g->bytes[k], out);
  }
  fputs("\n</AppendedData>\n</VTKFile>\n", out);
}

bool dc_write_six_components(const dc_shown_modes *modes, int mode, dc_folder *folder,
                             dc_error *error) {
  size_t cells = 3 * (size_t)modes->domain.count, steps = (size_t)modes->basis.n;
  grid g = {.steps = (int)steps,
            .points = cells * (steps + 1) * (steps + 1),
            .quads = cells * steps * steps};
  dc_pool pool = {0};
  for (int k = 0; k < ARRAYS; k++) {
    size_t quad_bytes = k == CONNECTIVITY ? 4 * sizeof(int32_t)
                        : k == OFFSETS    ? sizeof(int32_t)
                                          : 1;
    g.bytes[k] = k < CONNECTIVITY ? 3 * sizeof(float) * g.points : quad_bytes * g.quads;
    g.data[k] = dc_pool_alloc(&pool, g.bytes[k], 1);
  }
  char name[32];
  snprintf(name, sizeof name, "mode_%04d.vtu", mode);
  dc_file file;
  bool ok = dc_pool_ok(&pool, error) && dc_file_open(&file, folder, name, error);
  if (ok) {
    fill_points(modes, mode, &g);
    fill_quads(&g);
    print(&g, file.out);
  }
  dc_pool_free(&pool);
  return ok && dc_file_close(&file, error);
}
