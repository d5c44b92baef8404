#include "varying.h"

#include "local.h"

#include <math.h>
#include <string.h>

typedef struct {
  dc_varying *v;
  dc_pool *pool;
  dc_local_weights m;
} lister;

// Null if the memory runs out.
static dc_term *term_for(lister *l, dc_term wanted) {
  dc_varying *v = l->v;
  for (dc_term *t = v->terms; t < v->terms + v->count; t++)
    if (t->kind == wanted.kind && t->dispersion == wanted.dispersion) return t;
  dc_term *terms = dc_pool_grow(l->pool, v->terms, (size_t)v->count, sizeof *terms);
  if (!terms) return NULL;
  v->terms = terms;
  v->terms[v->count] = wanted;
  return &v->terms[v->count++];
}

// Until the rows have their room, they are only counted. Gives whether they are to be added.
static bool expect_rows(const lister *l, dc_term *term, int count) {
  if (term && !l->v->rows) term->count += count;
  return term && l->v->rows;
}

static void add_row(const lister *l, dc_term *term, dc_square_row row, dc_complex weight) {
  l->v->rows[term->next] = row;
  l->v->weights[term->next++] = weight;
}

static int32_t place_of(const dc_form *form, int32_t cell, int place) {
  return cell * (int32_t)dc_cell_size(form) + place;
}

// The rows are in the order of dc_scalar_node, and each sums the weights of its node's copies.
static void list_scalars(lister *l, dc_term wanted) {
  const dc_form *form = l->m.form;
  const dc_basis *basis = form->basis;
  int n = basis->n, size = dc_scalar_size(n);
  dc_term *term = term_for(l, wanted);
  if (!expect_rows(l, term, size)) return;
  dc_complex *weights = l->v->weights + term->next;
  memset(weights, 0, (size_t)size * sizeof *weights);
  for (int k = 0; k < 3 * n * n; k++) {
    int i = k / n % n, j = k % n, node = dc_scalar_node(n, k / (n * n), i, j);
    int32_t cell = 3 * l->m.triangle + k / (n * n);
    dc_frame f = dc_cell_frame(form->domain, cell, basis->primal.x[i], basis->primal.x[j]);
    dc_complex radius = dc_stretched_radius(&l->m, f.x),
               weight = basis->primal_weight[i][j] * f.jacobian * l->m.stretch[0] * l->m.stretch[1];
    if (term->kind == DC_AZIMUTHAL)
      weight *= -pow(dc_azimuthal_beta(form), 2) / radius;
    else if (radius != 1)
      weight /= dc_radial_factor(form, radius);
    if (term->kind == DC_INERTIA)
      weight *= l->m.t->scalar_weight * dc_scalar_grade(form->domain, n, l->m.triangle, node);
    weights[node] += weight;
    l->v->rows[term->next + node] =
        (dc_square_row){{place_of(form, cell, (DC_H * n + i) * n + j)}, {1}};
  }
  term->next += size;
}

// The rows are the Cartesian components, which the PML weighs apart.
static void list_vectors(lister *l, const dc_dispersion *dispersion) {
  const dc_form *form = l->m.form;
  const dc_basis *basis = form->basis;
  int n = basis->n;
  dc_term *term = term_for(l, (dc_term){.kind = DC_ADDED_WEIGHT, .dispersion = dispersion});
  if (!expect_rows(l, term, 6 * n * n)) return;
  for (int k = 0; k < 3 * n * n; k++) {
    int a = k / n % n, b = k % n;
    int32_t cell = 3 * l->m.triangle + k / (n * n), first = place_of(form, cell, a * n + b);
    dc_frame f = dc_cell_frame(form->domain, cell, basis->dual.x[a], basis->dual.x[b]);
    dc_complex weight = basis->dual_weight[a][b] * f.jacobian *
                        dc_radial_factor(form, dc_stretched_radius(&l->m, f.x));
    double units[2][2];
    dc_frame_push(&f, (double[]){1, 0}, units[0]);
    dc_frame_push(&f, (double[]){0, 1}, units[1]);
    for (int d = 0; d < 2; d++)
      add_row(l, term, (dc_square_row){{first, first + n * n}, {units[0][d], units[1][d]}},
              weight * l->m.stretch[1 - d] / l->m.stretch[d]);
  }
}

static void list_wall(lister *l, int32_t side, const dc_wall *wall) {
  const dc_form *form = l->m.form;
  int n = form->basis->n;
  dc_term *term = term_for(l, wall->channel_count
                                  ? (dc_term){.kind = DC_ADDED_WEIGHT,
                                              .dispersion = &wall->channels[DC_TANGENT].dispersion}
                                  : (dc_term){.kind = DC_RESISTANCE});
  if (!expect_rows(l, term, 2 * n)) return;
  for (int k = 0; k < 2 * n; k++) {
    dc_edge_node at = dc_node_of_side(n, side, k);
    double along = form->basis->dual.x[at.along];
    dc_frame f =
        dc_cell_frame(form->domain, at.cell, at.component ? 0 : along, at.component ? along : 0);
    dc_wall_node w = dc_wall_node_at(&l->m, wall, at, &f);
    int32_t place = place_of(form, at.cell, dc_tangential_place(form, at.component, at.along));
    add_row(l, term, (dc_square_row){{place}, {1}},
            w.weight / w.length * dc_radial_factor(form, dc_stretched_radius(&l->m, f.x)));
  }
}

static void list_sheet(lister *l, int32_t side, const dc_wall *sheet, dc_surface_channel channel) {
  const dc_form *form = l->m.form;
  const dc_dispersion *dispersion = &sheet->channels[channel].dispersion;
  int n = form->basis->n;
  if (dispersion->conductivity == 0 && dispersion->pole_count == 0) return;
  dc_term *term = term_for(l, (dc_term){.kind = DC_ADDED_WEIGHT, .dispersion = dispersion});
  if (!expect_rows(l, term, 2 * n)) return;
  for (int k = 0; k < 2 * n; k++) {
    dc_edge_node at = dc_node_of_side(n, side, k);
    dc_sheet_square s = dc_sheet_square_at(&l->m, at, channel);
    int32_t first = place_of(form, at.cell,
                             dc_tangential_place(form, at.component, at.along) % (n * n)),
            across = place_of(form, dc_cell_across(form->domain, at.cell, at.component),
                              dc_tangential_place(form, 1 - at.component, at.along));
    add_row(
        l, term,
        (dc_square_row){{first, first + n * n, across}, {s.factors[0], s.factors[1], s.factors[2]}},
        s.scale);
  }
}

static void list_triangle(lister *l) {
  const dc_form *form = l->m.form;
  const dc_domain *domain = form->domain;
  const dc_triangle *t = l->m.t;
  const dc_medium *medium = dc_medium_of(domain, t);
  list_scalars(l, (dc_term){.kind = DC_INERTIA});
  if (dc_is_dispersive(domain, t, DC_SCALAR))
    list_scalars(l,
                 (dc_term){.kind = DC_ADDED_INERTIA, .dispersion = &medium->dispersion[DC_SCALAR]});
  if (dc_is_dispersive(domain, t, DC_VECTOR)) list_vectors(l, &medium->dispersion[DC_VECTOR]);
  if (dc_is_dispersive(domain, t, DC_VECTOR) && form->curvature.m) {
    list_scalars(l, (dc_term){.kind = DC_AZIMUTHAL,
                              .dispersion = &medium->dispersion[DC_VECTOR],
                              .base = t->vector_weight});
    l->v->is_whole &= !t->grading;
  }
  for (int k = 0; k < 3; k++) {
    int32_t side = 3 * l->m.triangle + k;
    if (t->across[k] <= DC_FIRST_IMPEDANCE)
      list_wall(l, side, &domain->walls[DC_FIRST_IMPEDANCE - t->across[k]]);
    for (dc_surface_channel c = DC_TANGENT; t->sheet[k] && c < DC_CHANNELS; c++)
      list_sheet(l, side, &domain->walls[t->sheet[k] - 1], c);
  }
}

static void list_triangles(const dc_form *form, int32_t first, int32_t end, dc_pool *pool,
                           dc_varying *v) {
  dc_weigher w;
  dc_open_weigher(form, &w);
  for (int32_t t = first; t < end; t++)
    list_triangle(&(lister){v, pool, dc_weights_of(&w, t, 1, 1)});
}

bool dc_count_varying(const dc_form *form, int block, dc_pool *pool, dc_varying *v,
                      dc_error *error) {
  *v = (dc_varying){.is_whole = true};
  list_triangles(form, 0, form->domain->count, pool, v);
  v->starts = DC_NEW(pool, int64_t, v->count + 1);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < v->count; k++) {
    v->terms[k].next = v->starts[k];
    v->starts[k + 1] = v->starts[k] + (v->terms[k].count + block - 1) / block * block;
  }
  return true;
}

// The user's triangles have no stretch, so they are listed only once.
bool dc_list_varying(const dc_form *form, dc_pool *pool, dc_varying *v, dc_error *error) {
  const dc_domain *domain = form->domain;
  if (!v->rows) {
    v->weights = DC_NEW(pool, dc_complex, v->starts[v->count]);
    v->rows = DC_NEW(pool, dc_square_row, v->starts[v->count]);
    if (!dc_pool_ok(pool, error)) return false;
    list_triangles(form, 0, domain->inner_count, pool, v);
    for (dc_term *t = v->terms; t < v->terms + v->count; t++)
      t->first_outer = t->next;
  }
  for (dc_term *t = v->terms; t < v->terms + v->count; t++)
    t->next = t->first_outer;
  list_triangles(form, domain->inner_count, domain->count, pool, v);
  return true;
}

dc_complex dc_term_at(const dc_term *term, double omega) {
  dc_complex added = term->dispersion ? dc_complex_dispersion(term->dispersion, omega) : 0;
  switch (term->kind) {
  case DC_INERTIA: return omega * omega;
  case DC_ADDED_INERTIA: return omega * omega * added;
  case DC_ADDED_WEIGHT: return added;
  case DC_AZIMUTHAL: return 1 / (term->base + added);
  default: return DC_I / omega;
  }
}
