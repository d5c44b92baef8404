#include "cladding.h"

#include "case/material.h"
#include "discrete/section/products.h"
#include "layout.h"

#include <stdlib.h>

typedef struct {
  double from, to, square; // the last is that of the wave number
  bool open[2];            // whether the cladding goes on past each end
} layer;

static int compare_layers(const void *a, const void *b) {
  const layer *p = a, *q = b;
  return (p->from > q->from) - (p->from < q->from);
}

// Whether a TE mode of the stack has a greater β² than this. It does if the solution that decays
// at one end has a zero, or falls too steeply at the other. `slope` is ψ'/ψ.
static bool has_mode_above(const layer *first, const layer *last, double square) {
  double slope = first->open[0] ? sqrt(square - first->square) : 0;
  for (const layer *l = first; l <= last; l++) {
    double rate = fmax(sqrt(fabs(square - l->square)), 1e-9 * sqrt(square)),
           phase = rate * (l->to - l->from);
    if (square < l->square) {
      phase -= atan(slope / rate);
      if (phase >= M_PI / 2) return true;
      slope = -rate * tan(phase);
    } else {
      double end = 1 + slope / rate * tanh(phase);
      if (end <= 0) return true;
      slope = (slope + rate * tanh(phase)) / end;
    }
  }
  return slope < (last->open[1] ? -sqrt(square - last->square) : 0);
}

static double greatest_square(const layer *first, const layer *last) {
  double low = fmax(0, fmax(first->open[0] ? first->square : 0, last->open[1] ? last->square : 0)),
         high = low;
  for (const layer *l = first; l <= last; l++)
    high = fmax(high, l->square);
  while (high - low > 1e-14 * high) {
    double middle = (low + high) / 2;
    *(has_mode_above(first, last, middle) ? &low : &high) = middle;
  }
  return high;
}

static layer layer_of(const dc_domain *bare, int32_t side, int along, double omega) {
  const dc_triangle *t = &bare->triangles[side / 3];
  double a = t->corner[side % 3][along], b = t->corner[dc_next(side % 3)][along];
  layer l = {fmin(a, b), fmax(a, b), dc_squared_number(bare, t, omega), {false, false}};
  for (int at_start = 0; at_start < 2; at_start++) {
    int32_t next = dc_wall_beside(bare, side, at_start);
    l.open[at_start == (a > b)] = bare->triangles[next / 3].across[next % 3] == DC_OPEN_BOUNDARY;
  }
  return l;
}

bool dc_cladding_betas(const dc_domain *bare, double omega, double betas[DC_FACES],
                       dc_error *error) {
  dc_pool pool = {0};
  dc_box box = dc_inner_box(bare);
  layer *layers = DC_NEW(&pool, layer, 3 * bare->count);
  if (!dc_pool_ok(&pool, error)) return false;
  for (int face = 0; face < DC_FACES; face++) {
    size_t count = 0;
    for (int32_t side = 0; side < 3 * bare->count; side++)
      if (bare->triangles[side / 3].across[side % 3] == DC_OPEN_BOUNDARY &&
          dc_face_of(bare, box, side) == face)
        layers[count++] = layer_of(bare, side, 1 - face / 2, omega);
    qsort(layers, count, sizeof *layers, compare_layers);
    betas[face] = 0;
    for (size_t first = 0, last = 0; last < count; last++) { // A wall parts two stacks.
      if (last + 1 < count && layers[last].open[1]) continue;
      betas[face] = fmax(betas[face], sqrt(greatest_square(layers + first, layers + last)));
      first = last + 1;
    }
  }
  dc_pool_free(&pool);
  return true;
}

static bool is_open(const dc_triangle *t) {
  return t->across[0] == DC_OPEN_BOUNDARY || t->across[1] == DC_OPEN_BOUNDARY ||
         t->across[2] == DC_OPEN_BOUNDARY;
}

static bool lighten(const dc_domain *bare, double omega, double square, const dc_triangle *lightest,
                    dc_triangle *t) {
  if (dc_squared_number(bare, t, omega) <= square) return false;
  t->scalar_weight = lightest->scalar_weight;
  t->vector_weight = lightest->vector_weight;
  t->medium = lightest->medium;
  return true;
}

int32_t dc_lighten_substrates(const dc_domain *bare, double omega, double square, int32_t *stack) {
  const dc_triangle *lightest = NULL;
  double least = square;
  for (const dc_triangle *t = bare->triangles; t < bare->triangles + bare->count; t++) {
    double own = is_open(t) ? dc_squared_number(bare, t, omega) : 0;
    if (own <= 0 || own >= least) continue;
    least = own;
    lightest = t;
  }
  int32_t count = 0;
  for (int32_t k = 0; lightest && k < bare->count; k++)
    if (is_open(&bare->triangles[k]) && lighten(bare, omega, square, lightest, &bare->triangles[k]))
      stack[count++] = k;
  for (int32_t side = 0; side < 3 * count; side++) {
    int32_t other = bare->triangles[stack[side / 3]].across[side % 3];
    if (other >= 0 && lighten(bare, omega, square, lightest, &bare->triangles[other / 3]))
      stack[count++] = other / 3;
  }
  return count;
}

double dc_guess_core(const dc_domain *bare, double omega) {
  double best[2] = {0, 0}, known = NAN;
  for (const dc_triangle *t = bare->triangles; t < bare->triangles + bare->count; t++) {
    double square = dc_squared_number(bare, t, omega);
    if (square == known) continue;
    known = square;
    bool outside = false;
    for (int32_t side = 0; !outside && side < 3 * bare->count; side++)
      outside = bare->triangles[side / 3].across[side % 3] == DC_OPEN_BOUNDARY &&
                dc_same_material(t, &bare->triangles[side / 3]);
    best[outside] = fmax(best[outside], square);
  }
  return sqrt(best[0] > 0 ? best[0] : best[1]);
}

// The triangles at a face hold the energy of a layer that is half as deep as they are.
void dc_estimate_tails(const dc_form *form, const dc_complex *masses, const dc_complex *fields,
                       const double rates[DC_FACES], double tails[DC_FACES]) {
  dc_domain whole = *form->domain;
  whole.inner_count = whole.count;
  dc_box box = dc_inner_box(&whole);
  double total = 0;
  for (int face = 0; face < DC_FACES; face++)
    tails[face] = 0;
  for (int32_t k = 0; k < whole.count; k++) {
    const dc_triangle *t = &whole.triangles[k];
    double energy = dc_triangle_energy(form, masses, fields, k);
    total += energy;
    for (int side = 0; side < 3; side++) {
      int face = t->across[side] < 0 ? dc_face_of(&whole, box, 3 * k + side) : -1;
      if (face < 0 || rates[face] == 0) continue;
      double depth = fabs(t->corner[dc_previous(side)][face / 2] - t->corner[side][face / 2]);
      tails[face] += energy / expm1(rates[face] * depth);
    }
  }
  for (int face = 0; face < DC_FACES; face++)
    tails[face] /= total;
}
