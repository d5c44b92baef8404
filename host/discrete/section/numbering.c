#include "numbering.h"

#include "surface.h"

#include <string.h>

typedef enum { BY_NONE, BY_TRIANGLE, BY_NEIGHBOURS, SHARINGS } sharing;

static sharing sharing_of(int n, int component, int i, int j) {
  int last = n - 1;
  switch (component) {
  case DC_E_XI: return j == 0 ? BY_NEIGHBOURS : BY_NONE;
  case DC_E_ETA: return i == 0 ? BY_NEIGHBOURS : BY_NONE;
  case DC_U: return i == 0 || j == 0 ? BY_NEIGHBOURS : BY_NONE;
  case DC_H: return i == last || j == last ? BY_TRIANGLE : BY_NONE;
  case DC_G_XI: return j == last ? BY_TRIANGLE : BY_NONE;
  default: return i == last ? BY_TRIANGLE : BY_NONE;
  }
}

// The line [P][j] of a micro-cell is the line [j][P] of the next. The centroid follows h's lines.
static int inner_unknown(int n, int cell, int component, int i, int j) {
  int last = n - 1;
  if (component == DC_G_ETA) return 3 * last + 1 + cell * n + j;
  if (component == DC_G_XI) return 3 * last + 1 + dc_previous(cell) * n + i;
  if (j < last) return cell * last + j;
  return i < last ? dc_previous(cell) * last + i : 3 * last;
}

static void number_triangle(const dc_form *form, dc_numbering *u) {
  int n = form->basis->n, counts[SHARINGS] = {0};
  memset(u->unknown, -1, sizeof u->unknown);
  for (sharing s = BY_NONE; s < SHARINGS; s++)
    for (int place = 0; place < (int)dc_cell_size(form); place++) {
      int component = place / (n * n);
      if (sharing_of(n, component, place / n % n, place % n) != s ||
          (s == BY_NONE && !dc_has(dc_kept_components(form), component)))
        continue;
      counts[s]++;
      u->unknown[place] = u->cell_size;
      u->place[u->cell_size++] = place;
    }
  u->cell_own = counts[BY_NONE];
  u->cell_rim = counts[BY_NEIGHBOURS];
  u->triangle_own = 3 * n - 2 + (form->kind == DC_SIX_COMPONENTS ? 3 * n : 0);
  u->triangle_size = u->triangle_own + 3 * u->cell_rim;
  for (int cell = 0; cell < 3; cell++)
    for (int k = u->cell_own; k < u->cell_size; k++) {
      int on_rim = k - (u->cell_size - u->cell_rim), place = u->place[k];
      u->in_triangle[cell][k] =
          on_rim >= 0 ? u->triangle_own + cell * u->cell_rim + on_rim
                      : inner_unknown(n, cell, place / (n * n), place / n % n, place % n);
    }
}

static bool lies_on_axis(const dc_form *form, int32_t cell, double xi, double eta) {
  return form->curvature.reference > 0 && dc_on_axis(form, &form->domain->triangles[cell / 3],
                                                     dc_cell_frame(form->domain, cell, xi, eta).x);
}

// On the axis, only light at m = 0 has a field along it.
static bool is_pinned(const dc_form *form, int32_t cell, int direction, int component) {
  int32_t across = dc_cell_across(form->domain, cell, direction);
  if (across >= 0) return false;
  if (lies_on_axis(form, cell, 0, 0) && lies_on_axis(form, cell, !direction, direction))
    return component == DC_U || form->kind == DC_SOUND || form->curvature.m != 0;
  return across == DC_PINNED_WALL;
}

static int32_t *rim_entry(const dc_numbering *u, int32_t cell, int place) {
  return &u->rims[(size_t)cell * (size_t)u->cell_rim] + u->unknown[place] -
         (u->cell_size - u->cell_rim);
}

static void number_half_edge(const dc_form *form, dc_numbering *u, int32_t cell, int direction,
                             int component) {
  int n = form->basis->n;
  bool is_cut = dc_is_sheet(form->domain, cell - cell % 3 + dc_edge_of(direction, cell % 3));
  int32_t other = is_cut ? -1 : dc_cell_across(form->domain, cell, direction);
  if (other >= 0 && direction == 1) return; // that micro-cell has it in its direction 0
  bool pinned = is_pinned(form, cell, direction, component);
  for (int along = component == DC_U; along < n; along++) {
    int32_t index = pinned ? -1 : u->skeleton_size++;
    *rim_entry(u, cell, component * n * n + (direction ? along : along * n)) = index;
    if (other >= 0)
      *rim_entry(u, other, (component == DC_U ? DC_U : DC_E_ETA) * n * n + along) = index;
  }
}

static void number_vertex(const dc_form *form, dc_numbering *u, int32_t first) {
  const dc_domain *domain = form->domain;
  bool pinned = lies_on_axis(form, first, 0, 0);
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    pinned |= is_pinned(form, cell, 0, DC_U) || is_pinned(form, cell, 1, DC_U);
  int32_t index = pinned ? -1 : u->skeleton_size++;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    *rim_entry(u, cell, DC_U * dc_cell_nodes(form)) = index;
}

static void list_sheets(const dc_form *form, dc_numbering *u) {
  const dc_domain *domain = form->domain;
  int n = form->basis->n, width = 3 * u->cell_rim;
  int32_t *block = u->rims + (size_t)domain->count * (size_t)width, *sheet = u->sheets;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    if (!domain->triangles[side / 3].sheet[side % 3]) continue;
    *sheet++ = side;
    memset(block, -1, (size_t)width * sizeof *block);
    for (int k = 0; k < 2 * n; k++) {
      dc_edge_node at = dc_node_of_side(n, side, k);
      int32_t other = dc_cell_across(domain, at.cell, at.component);
      block[2 * k] = *rim_entry(u, at.cell, dc_tangential_place(form, at.component, at.along));
      block[2 * k + 1] =
          *rim_entry(u, other, dc_tangential_place(form, 1 - at.component, at.along));
    }
    block += width;
  }
}

bool dc_number(const dc_form *form, dc_pool *pool, dc_numbering *u, dc_error *error) {
  *u = (dc_numbering){0};
  number_triangle(form, u);
  u->block_count = form->domain->count;
  for (int32_t side = 0; side < 3 * form->domain->count; side++)
    u->block_count += form->domain->triangles[side / 3].sheet[side % 3] != 0;
  u->rims = DC_NEW(pool, int32_t, 3 * (size_t)u->block_count * (size_t)u->cell_rim);
  u->sheets = DC_NEW(pool, int32_t, u->block_count - form->domain->count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t cell = 0; cell < 3 * form->domain->count; cell++) {
    for (int direction = 0; direction < 2; direction++) {
      number_half_edge(form, u, cell, direction, DC_E_XI + direction);
      if (form->kind == DC_SIX_COMPONENTS) number_half_edge(form, u, cell, direction, DC_U);
    }
    if (form->kind == DC_SIX_COMPONENTS && dc_first_of_fan(form->domain, cell) == cell)
      number_vertex(form, u, cell);
  }
  list_sheets(form, u);
  return true;
}
