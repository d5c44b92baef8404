#include "mode_fields.h"

#include "layout.h"
#include "output/six_components.h"

// A record's scalar is one component at the primal nodes, and its vector is covariant.
static void fill_cell(const dc_form *form, const dc_complex *physical, int scalar, int32_t cell,
                      const dc_chunk *chunk) {
  const dc_basis *basis = form->basis;
  int n = basis->n;
  const dc_complex *own = physical + (size_t)cell * dc_cell_size(form);
  for (int node = 0; node < n * n; node++) {
    int i = node / n, j = node % n;
    dc_complex values[DC_COMPONENTS] = {[DC_H] = own[DC_H * n * n + node]};
    if (scalar != DC_H)
      dc_physical_at(form, physical, (dc_hit){cell, basis->primal.x[i], basis->primal.x[j], 1, 0},
                     values);
    dc_frame f = dc_cell_frame(form->domain, cell, basis->dual.x[i], basis->dual.x[j]);
    for (int part = 0; part < chunk->parts; part++) {
      double *record = dc_part_record(chunk, cell / 3, part);
      record[dc_scalar_node(n, cell % 3, i, j)] =
          part ? cimag(values[scalar]) : creal(values[scalar]);
      for (int k = 0; k < 2; k++) {
        dc_complex e = f.tangent[k][0] * own[node] + f.tangent[k][1] * own[n * n + node];
        record[dc_scalar_size(n) + dc_vector_node(n, k, cell % 3, i, j)] =
            part ? cimag(e) : creal(e);
      }
    }
  }
}

static bool write_one(const dc_gallery *g, dc_pixel_map *map, const dc_shown_modes *modes, int mode,
                      const char *text, const dc_chunk *chunk, dc_error *error) {
  static const char *const names[] = {[DC_E_XI] = "Ex", [DC_E_ETA] = "Ey", [DC_U] = "Ez"};
  const dc_form *form = &modes->form;
  int scalar = dc_leading_component(form, modes->fields[mode]);
  char caption[256];
  snprintf(caption, sizeof caption, "%s of mode %d: %s",
           scalar == DC_H ? g->problem->physics->components[0] : names[scalar], mode, text);
  for (int32_t cell = 0; cell < 3 * chunk->count; cell++)
    fill_cell(form, modes->fields[mode], scalar, cell, chunk);
  return dc_write_mode(g, map, mode, (dc_caption){caption, NULL}, chunk, error);
}

// The plane's writer draws the pictures of six components, but its VTK files have room for three.
bool dc_write_mode_fields(const dc_gallery *gallery, const dc_shown_modes *modes,
                          const char *const *captions, bool is_complex, dc_error *error) {
  dc_problem whole = *gallery->problem;
  if (!whole.output.vtu && !whole.output.png) return true;
  bool own_vtu = whole.output.vtu && modes->form.kind == DC_SIX_COMPONENTS;
  whole.output.vtu &= !own_vtu;
  whole.mesh = (dc_mesh){.domain = modes->domain};
  whole.basis = modes->basis;
  dc_gallery g = *gallery;
  g.problem = &whole;
  dc_pixel_map map = {0};
  int parts = is_complex ? 2 : 1;
  dc_chunk chunk = {0, modes->domain.count, (size_t)(parts * dc_layer_size(modes->basis.n)), NULL,
                    parts};
  chunk.records = DC_NEW(&map.pool, double, (size_t)chunk.count *chunk.stride);
  bool ok = dc_pool_ok(&map.pool, error);
  for (int mode = 0; ok && mode < modes->count; mode++) {
    ok = write_one(&g, &map, modes, mode, captions[mode], &chunk, error);
    if (ok && own_vtu) ok = dc_write_six_components(modes, mode, g.folder, error);
  }
  dc_pool_free(&map.pool);
  return ok && dc_write_mode_series(gallery, modes->count, error);
}
