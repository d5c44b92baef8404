#include "slopes.h"

#include "discrete/section/masses.h"
#include "mesh/segments.h"
#include "plan/surround.h"

#include <stdlib.h>
#include <string.h>

const char *dc_obstacle_in_form(const dc_domain *domain, int32_t triangle) {
  for (int k = 0; k < 3; k++)
    if (dc_surface_of(domain, &domain->triangles[triangle], k) ||
        dc_is_sheet(domain, 3 * triangle + k))
      return "an absorber, a good conductor or a thin film";
  return NULL;
}

// A copy of a form in which one triangle at a time is changed. That has the only bend and medium.
typedef struct {
  dc_weigher plain, changed;
  dc_form form;
  dc_domain domain;
  dc_bend bend;
  dc_medium medium;
  double axial;
  dc_box box;
  dc_complex *masses[2];
} trial;

// What a bend adds to the straight map.
static dc_frame bulge_at(dc_bend bend, double r, double s) {
  dc_triangle point = {.bend = 0};
  return dc_triangle_frame(&(dc_domain){.triangles = &point, .bends = &bend}, 0, r, s);
}

static void add_bend(dc_bend *sum, const dc_bend *bend) {
  for (int j = 0, node = 0; j <= sum->order; j++)
    for (int i = 0; i + j <= sum->order; i++, node++) {
      dc_frame f = bulge_at(*bend, (double)i / sum->order, (double)j / sum->order);
      sum->shift[node][0] += f.x[0];
      sum->shift[node][1] += f.x[1];
    }
}

// The corner of a triangle on the box's rim that a point beyond it goes on from.
static int anchor_of(const dc_triangle *origin, dc_box box, const double x[2]) {
  const double foot[2] = {fmin(fmax(x[0], box.low[0]), box.high[0]),
                          fmin(fmax(x[1], box.low[1]), box.high[1])};
  int best = 0;
  for (int k = 1; k < 3; k++)
    if (dc_distance(origin->corner[k], foot) < dc_distance(origin->corner[best], foot)) best = k;
  return best;
}

static void displace(trial *x, const dc_variation *v, int32_t triangle) {
  const dc_triangle *origin = &x->plain.form->domain->triangles[v->triangle];
  dc_triangle *t = &x->domain.triangles[triangle];
  for (int k = 0; k < 3; k++) {
    int anchor = triangle == v->triangle ? k : anchor_of(origin, x->box, t->corner[k]);
    for (int d = 0; d < 2; d++)
      t->corner[k][d] += v->displacement->corner[anchor][d];
  }
  if (triangle != v->triangle) return;
  x->bend = (dc_bend){.order = DC_MAX_ORDER};
  if (origin->bend >= 0) add_bend(&x->bend, &x->plain.form->domain->bends[origin->bend]);
  add_bend(&x->bend, &v->displacement->bend);
  t->bend = 0;
}

static void change_triangle(trial *x, const dc_variation *v, int32_t triangle) {
  const dc_form *plain = x->plain.form;
  dc_triangle *t = &x->domain.triangles[triangle];
  x->medium = t->medium ? *dc_medium_of(plain->domain, t) : (dc_medium){.shape = {1, 0, 1}};
  x->axial = t->medium && plain->axial ? plain->axial[t->medium - 1] : 0;
  t->medium = 1;
  if (t->bend >= 0) {
    x->bend = plain->domain->bends[t->bend];
    t->bend = 0;
  }
  if (v->displacement) displace(x, v, triangle);
  if (!v->materials[1]) return;
  const dc_weight *weights = v->materials[1]->weights;
  t->scalar_weight = weights[DC_SCALAR].base[0];
  t->vector_weight = weights[DC_VECTOR].base[0];
  for (int field = 0; field < 2; field++)
    x->medium.dispersion[field] = weights[field].dispersion;
}

static dc_complex overlap_on(trial *x, const dc_variation *v, int32_t triangle, dc_pairing pairing,
                             dc_mode_pair mode) {
  const dc_form *form = x->plain.form;
  size_t first = 3 * (size_t)triangle * dc_cell_size(form);
  change_triangle(x, v, triangle);
  dc_weigh_triangle(&x->plain, triangle, mode.square, x->masses[0]);
  dc_weigh_triangle(&x->changed, triangle, mode.square, x->masses[1]);
  x->domain.triangles[triangle] = form->domain->triangles[triangle];
  for (size_t k = 0; k < 3 * dc_cell_masses_size(form); k++)
    x->masses[1][k] -= x->masses[0][k];
  return dc_product(form, (dc_matrix){.masses = x->masses[1], .factor = 1}, pairing, 1,
                    mode.left + first, mode.right + first);
}

static int compare_triangles(const void *triangle, const void *variation) {
  return *(const int32_t *)triangle - ((const dc_variation *)variation)->triangle;
}

static dc_complex overlap_of(trial *x, const dc_changes *changes, int constant, dc_pairing pairing,
                             dc_mode_pair mode) {
  int32_t first = changes->starts[constant], count = changes->starts[constant + 1] - first;
  dc_complex sum = 0;
  for (int32_t t = 0; count && t < x->domain.count; t++) {
    int32_t origin = dc_origin_of(&x->domain, t);
    const dc_variation *v =
        bsearch(&origin, changes->variations + first, (size_t)count, sizeof *v, compare_triangles);
    if (v) sum += overlap_on(x, v, t, pairing, mode);
  }
  return sum / changes->nudges->items[constant].step;
}

bool dc_overlap_changes(const dc_form *form, const dc_changes *changes, dc_pairing pairing,
                        dc_mode_pair mode, dc_complex *overlaps, dc_error *error) {
  const dc_domain *domain = form->domain;
  dc_pool pool = {0};
  trial x = {.form = *form, .domain = *domain, .box = dc_inner_box(domain)};
  x.form.domain = &x.domain;
  x.form.axial = &x.axial;
  x.domain.bends = &x.bend;
  x.domain.media = &x.medium;
  x.domain.triangles = DC_NEW(&pool, dc_triangle, domain->count);
  for (int k = 0; k < 2; k++)
    x.masses[k] = DC_NEW(&pool, dc_complex, 3 * dc_cell_masses_size(form));
  bool ok = dc_pool_ok(&pool, error);
  if (ok) {
    memcpy(x.domain.triangles, domain->triangles,
           (size_t)domain->count * sizeof *domain->triangles);
    dc_open_weigher(form, &x.plain);
    dc_open_weigher(&x.form, &x.changed);
  }
  for (int k = 0; ok && k < changes->nudges->count; k++)
    overlaps[k] = overlap_of(&x, changes, k, pairing, mode);
  dc_pool_free(&pool);
  return ok;
}

static bool multiply(const void *context, int left, int right, dc_complex square,
                     dc_mode_products *products, dc_error *error) {
  const dc_mode_set *set = context;
  dc_mode_pair pair = {square, set->modes[left].left, set->modes[right].right};
  products->norm = dc_product(set->form, (dc_matrix){.masses = set->slope, .factor = 1},
                              set->pairing, set->form->domain->count, pair.left, pair.right);
  return dc_overlap_changes(set->form, set->changes, set->pairing, pair, products->overlaps, error);
}

bool dc_find_slopes(const dc_mode_set *set, int mode, dc_complex *slopes, dc_error *error) {
  dc_pool pool = {0};
  dc_complex *squares = DC_NEW(&pool, dc_complex, set->count);
  for (int k = 0; squares && k < set->count; k++)
    squares[k] = set->modes[k].square;
  dc_mode_family family = {set->changes->nudges, set->count, squares, multiply, set, set->log};
  bool ok = dc_pool_ok(&pool, error) && dc_slopes_in_family(&family, mode, slopes, error);
  dc_pool_free(&pool);
  return ok;
}
