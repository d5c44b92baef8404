#include "shown.h"

const int dc_cartesian_order[DC_COMPONENTS] = {DC_E_XI, DC_E_ETA, DC_U, DC_G_XI, DC_G_ETA, DC_H};

bool dc_begin_showing(dc_shown_modes *shown, const dc_form *form, const dc_mirrors *mirrors,
                      int most, dc_pool *pool, dc_error *error) {
  *shown = (dc_shown_modes){.form = *form, .basis = *form->basis, .mirrors = *mirrors};
  shown->form.domain = &shown->domain;
  shown->form.basis = &shown->basis;
  shown->fields = DC_NEW(pool, dc_complex *, most);
  return dc_unfold_domain(form->domain, mirrors, pool, &shown->domain, error);
}

// A pinned wall flips the tangential e and u, and the normal g. A free one flips the rest.
static double parity_of(int component, int axis, int wall) {
  bool normal = dc_partner_of(component) >= 0 && component % 2 == axis;
  return (dc_on_dual_nodes(component) != normal) == (wall == DC_PINNED_WALL) ? -1 : 1;
}

// An image's micro-cells 1 and 2 are swapped, and so are ξ and η.
static void reflect(const dc_form *form, int32_t count, int axis, int wall, dc_complex *fields) {
  int n = form->basis->n;
  size_t size = dc_cell_size(form);
  for (int32_t cell = 0; cell < 3 * count; cell++) {
    const dc_complex *from = fields + (size_t)cell * size;
    dc_complex *to = fields + (size_t)(3 * count + cell - cell % 3 + (3 - cell % 3) % 3) * size;
    for (int c = 0; c < dc_components_of(form); c++)
      for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
          to[(c * n + j) * n + i] = parity_of(c, axis, wall) * from[(c * n + i) * n + j];
  }
}

bool dc_show_mode(dc_shown_modes *shown, dc_complex factor, const dc_complex *physical,
                  dc_pool *pool, dc_error *error) {
  const dc_form *form = &shown->form;
  dc_complex *fields = DC_NEW(pool, dc_complex, dc_fields_size(form));
  if (!dc_pool_ok(pool, error)) return false;
  int32_t count = shown->domain.count / dc_image_count(&shown->mirrors);
  for (size_t k = 0; k < 3 * (size_t)count * dc_cell_size(form); k++)
    fields[k] = dc_times(factor, physical[k]);
  for (int axis = 0; axis < 2; axis++) {
    if (!shown->mirrors.walls[axis]) continue;
    reflect(form, count, axis, shown->mirrors.walls[axis], fields);
    count *= 2;
  }
  shown->fields[shown->count++] = fields;
  return true;
}

int dc_leading_component(const dc_form *form, const dc_complex *physical) {
  if (form->kind != DC_SIX_COMPONENTS) return DC_H;
  int best = DC_E_XI;
  double greatest = 0;
  for (int k = 0; k < 3; k++) {
    int c = dc_cartesian_order[k];
    double own = creal(dc_component_product(form, c, physical, physical));
    if (own <= greatest) continue;
    greatest = own;
    best = c;
  }
  return best;
}
