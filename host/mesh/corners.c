#include "corners.h"

#include "cutting.h"
#include "prisms/layers.h"
#include "segments.h"

#include <string.h>

enum { MOST_SECTORS = 16 };

// A wedge of one material about a vertex.
typedef struct {
  double angle, weight;
} sector;

typedef struct {
  int count;
  sector sectors[MOST_SECTORS];
  int32_t walls[2]; // before the first and after the last; sides, if the fan is closed
} wedges;

// The size of the vector's weight. A block is like a material that is very heavy.
static double weight_at(const dc_domain *domain, const dc_triangle *t, int layer,
                        double frequency) {
  const double of_a_block = 1e4;
  const dc_medium *medium = dc_medium_of(domain, t);
  const dc_filling *f = domain->layers ? dc_filling_of(domain->layers, t->stack, layer) : NULL;
  double more[2] = {0, 0};
  if (f && f->is_block) return of_a_block * t->vector_weight;
  if (f || medium)
    dc_dispersion_at(&(f ? f->dispersion : medium->dispersion)[DC_VECTOR], frequency, more);
  return hypot((f ? f->weights[DC_VECTOR] : t->vector_weight) + more[0], more[1]);
}

// A formula's weights differ a little from each triangle to the next, which is no corner.
static wedges wedges_of(const dc_domain *domain, int32_t first, int layer, double frequency) {
  wedges w = {.walls = {dc_cell_across(domain, first, 0)}};
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell)) {
    const dc_triangle *t = &domain->triangles[cell / 3];
    dc_frame f = dc_cell_frame(domain, cell, 0, 0);
    sector s = {
        atan2(f.jacobian, f.tangent[0][0] * f.tangent[1][0] + f.tangent[0][1] * f.tangent[1][1]),
        weight_at(domain, t, layer, frequency)};
    w.walls[1] = dc_cell_across(domain, cell, 1);
    if (w.count == MOST_SECTORS ||
        (w.count && fabs(log(s.weight / w.sectors[w.count - 1].weight)) < 0.2))
      w.sectors[w.count - 1].angle += s.angle;
    else
      w.sectors[w.count++] = s;
  }
  return w;
}

// It changes its sign at the least exponent. The matrix carries the scalar and its flux around the
// vertex; a closed fan must give them back, and an open one must meet its walls.
static double mismatch(const wedges *w, double exponent) {
  double m[2][2] = {{1, 0}, {0, 1}};
  for (const sector *s = w->sectors; s < w->sectors + w->count; s++) {
    double cosine = cos(exponent * s->angle), sine = sin(exponent * s->angle),
           ratio = s->weight / w->sectors[0].weight;
    for (int k = 0; k < 2; k++) {
      double scalar = m[0][k], flux = m[1][k];
      m[0][k] = cosine * scalar + sine * ratio * flux;
      m[1][k] = cosine * flux - sine / ratio * scalar;
    }
  }
  if (w->walls[0] >= 0) return 2 - m[0][0] - m[1][1];
  int start = w->walls[0] == DC_FREE_WALL, end = w->walls[1] != DC_FREE_WALL;
  return (end && !start ? -1 : 1) * m[end][start];
}

// A closed fan has an exponent of at most 1. In an open one, those above 2 do no harm.
static double exponent_of(wedges w) {
  enum { STEPS = 32, HALVINGS = 14 };
  if (w.walls[0] >= 0 && w.count == 1) return INFINITY;
  int last = w.walls[0] >= 0 ? STEPS : 2 * STEPS, step = 1;
  while (step <= last && mismatch(&w, (double)step / STEPS) > 0)
    step++;
  if (step > last) return INFINITY;
  double low = (step - 1.0) / STEPS, high = (double)step / STEPS;
  for (int k = 0; k < HALVINGS; k++)
    *(mismatch(&w, (low + high) / 2) > 0 ? &low : &high) = (low + high) / 2;
  return fabs(high - round(high)) < 1e-3 && high > 0.5 ? (double)INFINITY : high;
}

double dc_corner_exponent(const dc_domain *domain, int32_t first, double frequency) {
  double least = INFINITY;
  for (int layer = 0; layer < (domain->layers ? domain->layers->count : 1); layer++)
    least = fmin(least, exponent_of(wedges_of(domain, first, layer, frequency)));
  return least;
}

typedef struct {
  int32_t cell; // the first of its fan
  double x[2], exponent, wave_number;
  double size;     // of its triangles
  double strength; // 1 for a wall that turns back by a right angle
} corner;

// Gives false if the fan reaches the PML.
static bool measure_fan(const dc_domain *domain, double frequency, corner *c) {
  double logarithms = 0, count = 0;
  for (int32_t cell = c->cell; cell >= 0; cell = dc_fan_next(domain, c->cell, cell)) {
    const dc_triangle *t = &domain->triangles[cell / 3];
    if (cell / 3 >= domain->inner_count || t->zone != DC_UNSTRETCHED) return false;
    logarithms += log(dc_side_length(t, cell % 3) * dc_side_length(t, (cell + 2) % 3));
    count += 2;
    c->wave_number = fmax(c->wave_number, 2 * M_PI * frequency / dc_wave_speed(t));
  }
  memcpy(c->x, domain->triangles[c->cell / 3].corner[c->cell % 3], sizeof c->x);
  c->size = exp(logarithms / count);
  c->strength = fmin(1, pow(3 * (c->exponent - round(fmax(1, c->exponent))), 2));
  if (dc_cell_across(domain, c->cell, 0) >= 0) c->strength *= fmax(0.4, c->strength); // measured
  return true;
}

// Cuts the longest side at the vertex first, which gives each quadrilateral its shorter diagonal.
// The last side of an open fan runs towards the vertex, and cutting it renumbers its micro-cell.
static void cut_ring(dc_cutter *cutter, int32_t *first, double radius) {
  const dc_domain *domain = &cutter->mesh->domain;
  while (cutter->pool.refused == 0) {
    int32_t longest = -1;
    double most = 1.37 * radius;
    bool is_inward = false;
    for (int32_t cell = *first; cell >= 0; cell = dc_fan_next(domain, *first, cell))
      for (int k = 0; k <= (dc_cell_across(domain, cell, 1) < 0); k++) {
        int32_t side = cell - cell % 3 + (cell + 2 * k) % 3;
        double length = dc_side_length(&domain->triangles[side / 3], side % 3);
        if (length <= most) continue;
        most = 1.003 * length;
        longest = side;
        is_inward = k;
      }
    if (longest < 0) return;
    double share = 1.003 * radius / most;
    int32_t second = dc_cut_side(cutter, longest, is_inward ? 1 - share : share);
    if (is_inward && longest / 3 == *first / 3) *first = second - second % 3 + *first % 3;
  }
}

// The first micro-cell of the fan at this point, among the parts of the triangle that had it.
static int32_t find_again(const dc_cutter *cutter, const corner *c, const int32_t *later) {
  const dc_domain *domain = &cutter->mesh->domain;
  for (int32_t t = c->cell / 3;; t = later[t]) {
    const double *x = domain->triangles[t].corner[c->cell % 3];
    if (x[0] == c->x[0] && x[1] == c->x[1]) return dc_first_of_fan(domain, 3 * t + c->cell % 3);
  }
}

// The size at which a corner's error is what `allowed` says. With the nodes' spacing h / (P + 1)²
// and the length ℓ over which the field changes, that error goes as (h / (P + 1)² ℓ)^2ν. An
// L-shaped cavity's frequency is off by 0.013 times that, and a filter's S by 0.7 for each corner.
static double size_for(const corner *c, int degree, double spread, double allowed) {
  const double factor = 0.9, sizes_in_a_feature = 2;
  double object = fmax(spread, c->size) / 2, // for one that is small against the wavelength
      length = fmin(fmin(1 / c->wave_number, sizes_in_a_feature * c->size), object);
  return length * pow(degree + 1, 2) *
         pow(allowed / (factor * c->strength), 1 / (2 * fmax(0.5, c->exponent)));
}

// The corners share the accuracy, and more than evenly: many of them make resonators, which magnify
// errors. That was tuned on a filter of five irises.
static bool cut_rings(dc_cutter *cutter, const corner *corners, int32_t count,
                      const dc_corner_goal *goal, dc_error *error) {
  const double most_ratio = 4, most_sharing = 22;
  double strengths = 0, spread = 0;
  for (const corner *c = corners; c < corners + count; c++) {
    strengths += c->strength;
    spread = fmax(spread, dc_distance(c->x, corners->x));
  }
  if (count == 1) spread = INFINITY;
  int32_t *later = NULL, known = 0; // [triangle]: the next part of the same whole
  for (const corner *c = corners; c < corners + count; c++) {
    for (; known < cutter->mesh->domain.count && cutter->pool.refused == 0; known++) {
      if (!DC_GROW(&cutter->pool, later, known)) break;
      int32_t whole = cutter->lineages[known].triangle;
      later[known] = whole == known ? whole : later[whole];
      later[whole] = known;
    }
    if (!later || cutter->pool.refused != 0) return dc_pool_ok(&cutter->pool, error);
    double sharing = fmax(1, fmin(most_sharing, 0.55 * pow(strengths, 1.5))),
           ratio = c->size / size_for(c, goal->degree, spread, goal->accuracy / sharing),
           rings = ceil(log(ratio) / log(most_ratio) - 0.13);
    int32_t first = find_again(cutter, c, later);
    for (int ring = 1; ring <= rings; ring++)
      cut_ring(cutter, &first, c->size / pow(fmax(2, pow(ratio, 1 / rings)), ring));
  }
  return true;
}

bool dc_grade_corners(dc_mesh *mesh, const dc_corner_goal *goal, dc_pool *pool, dc_error *error) {
  const dc_domain *domain = &mesh->domain;
  dc_pool scratch = {0};
  corner *corners = NULL;
  int32_t count = 0;
  for (int32_t cell = 0; cell < 3 * domain->inner_count; cell++) {
    if (dc_first_of_fan(domain, cell) != cell) continue;
    corner c = {.cell = cell, .exponent = dc_corner_exponent(domain, cell, goal->frequency)};
    if (isfinite(c.exponent) && measure_fan(domain, goal->frequency, &c))
      DC_APPEND(&scratch, corners, count, c);
  }
  bool ok = dc_pool_ok(&scratch, error);
  if (ok && count > 0) {
    dc_cutter cutter;
    ok = dc_start_cutting(mesh, &cutter, error) && cut_rings(&cutter, corners, count, goal, error);
    ok = dc_end_cutting(&cutter, pool, error) && ok;
  }
  dc_pool_free(&scratch);
  return ok;
}
