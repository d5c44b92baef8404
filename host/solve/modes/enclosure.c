#include "enclosure.h"

#include "case/material.h"
#include "discrete/section/masses.h"

#define GROWTH 1.6 // of the rows' widths

// Of the inner triangles' size, for a gap's rows. Their diagonals are longer, and what gets through
// them is the whole of a loss.
#define GAP_SHARE 0.8

// Of the wave numbers across one face. A material that a mode grazes would make the PML endless.
#define MOST_CONTRAST 6.0

// A field that has fallen by this exponent no longer matters to any Q that a double can hold.
#define FULL_DECAY 16.0

typedef struct {
  int sides;
  double line, mean_side;
  double least, most; // of the wave numbers along it
} face;

// Tuned on Mie's resonances, whose Q is the harder part, and on the strip's group index.
double dc_eigen_phase(int degree, double accuracy) {
  double p = fmax(degree, 1);
  return 1.3 * p * pow(fmin(1, accuracy / 1e-3), 1 / (2 * p));
}

double dc_squared_number(const dc_domain *domain, const dc_triangle *t, double omega) {
  return omega * omega *
         creal(dc_complex_weight(domain, t, DC_SCALAR, omega) *
               dc_complex_weight(domain, t, DC_VECTOR, omega));
}

bool dc_has_open_sides(const dc_domain *bare) {
  for (int32_t side = 0; side < 3 * bare->count; side++)
    if (bare->triangles[side / 3].across[side % 3] == DC_OPEN_BOUNDARY) return true;
  return false;
}

// A metal carries no wave outwards, so only its base weights count.
static void survey(const dc_domain *bare, double omega, face faces[DC_FACES]) {
  dc_box box = dc_inner_box(bare);
  for (int k = 0; k < DC_FACES; k++)
    faces[k] = (face){.line = (k % 2 ? box.high : box.low)[k / 2], .least = INFINITY};
  for (int32_t side = 0; side < 3 * bare->count; side++) {
    const dc_triangle *t = &bare->triangles[side / 3];
    if (t->across[side % 3] != DC_OPEN_BOUNDARY) continue;
    face *f = &faces[dc_face_of(bare, box, side)];
    double square = dc_squared_number(bare, t, omega),
           number = square > 0 ? sqrt(square) : omega / dc_wave_speed(t);
    f->mean_side += (dc_side_length(t, side % 3) - f->mean_side) / ++f->sides;
    f->least = fmin(f->least, number);
    f->most = fmax(f->most, number);
  }
}

// Up to `most` rows that grow from `first` to `widest`. Gives whether they reach the depth.
static bool add_gap(double depth, double first, double widest, int most,
                    dc_surrounding_rows *rows) {
  double sum = 0, width = fmin(first, widest);
  for (*rows = (dc_surrounding_rows){0}; sum < depth && rows->count < most; rows->count++) {
    sum += rows->widths[rows->count] = width;
    width = fmin(GROWTH * width, widest);
  }
  return sum >= depth;
}

static void scale_gap(double depth, dc_surrounding_rows *rows) {
  double sum = 0;
  for (int k = 0; k < rows->count; k++)
    sum += rows->widths[k];
  for (int k = 0; sum > depth && k < rows->count; k++)
    rows->widths[k] *= depth / sum;
}

bool dc_plan_margins(const dc_enclosure *e, double omega, const double depths[DC_FACES],
                     dc_surrounding_rows rows[DC_FACES]) {
  enum { MOST_ROWS = 12 }; // The corners' triangles grow as the square of this.
  face faces[DC_FACES];
  survey(e->bare, omega, faces);
  bool reached = true;
  for (int k = 0; k < DC_FACES; k++)
    reached &= add_gap(faces[k].sides ? depths[k] : 0, faces[k].mean_side,
                       dc_longest_phase(e->degree) / faces[k].most, MOST_ROWS, &rows[k]);
  return reached;
}

// From the radius `from`, goes by steps of this sign until a field of exp(i m φ) has fallen by the
// exponent `decay`. Outwards, it stops where the field begins to radiate.
static double follow_decay(double from, double sign, double m, double number, double decay) {
  double r = from, step = sign * 0.1 / number;
  for (; decay > 0 && r > 0; r += step) {
    double rate = sqrt(fmax(0, m * m / (r * r) - number * number));
    if (rate == 0 && sign > 0) break;
    decay -= rate * fabs(step);
  }
  return fmax(r, 0);
}

// The PML stands beyond the radius at which the mode begins to radiate, by some of the lengths over
// which Airy's function turns from a decay into a wave.
static double radiating_radius(double from, double m, double number) {
  double caustic = m / number, airy = cbrt(caustic / (2 * number * number));
  double r = follow_decay(from, 1, m, number, FULL_DECAY);
  return r < caustic ? r : fmax(from, caustic + 2 * airy);
}

// σ rises linearly, and takes the amplitude of a wave with this number down to the reflection.
static void add_absorber(const dc_enclosure *e, double omega, double least, double most, int level,
                         dc_surrounding_rows *rows) {
  double thickness = e->thickness > 0 ? e->thickness : 2 * M_PI / least,
         reflection = e->reflection > 0 ? e->reflection : fmin(1e-4 * e->accuracy, 1e-6);
  double exponent = -log(reflection) * (1 + 0.3 * level),
         needed = exponent * sqrt(fmin(most / least, 4)) / dc_eigen_phase(e->degree, e->accuracy);
  int count = (e->layers ? e->layers : (int)ceil(fmax(needed, 3))) + level;
  count = (int)fmax(count, ceil(thickness * most / dc_longest_phase(e->degree)));
  count = (int)fmin(count, DC_MAX_ROWS - rows->count);
  for (int k = 0; k < count; k++, rows->count++) {
    rows->widths[rows->count] = thickness / count;
    rows->sigmas[rows->count] = omega * exponent / (2 * least * thickness) * (2 * k + 1) / count;
  }
}

// The wave number across a face, of a wave or of a decay. That of a grazing wave has a floor.
static double transverse_number(double number, double beta) {
  return fmax(sqrt(fabs(number * number - beta * beta)), 0.03 * number);
}

void dc_plan_pml(const dc_enclosure *e, double omega, double beta, int level,
                 dc_surrounding_rows rows[DC_FACES]) {
  enum { MOST_ROWS = DC_MAX_ROWS / 2 };
  const dc_curvature *c = &e->curvature;
  face faces[DC_FACES];
  survey(e->bare, omega, faces);
  int inner = c->reference > 0 ? 2 * c->radial : -1, outer = c->reference > 0 ? inner + 1 : -1;
  double m = fabs(beta) * c->reference, beyond = 0, near_beta = beta;
  if (outer >= 0) {
    double edge = faces[outer].line - c->axis;
    if (faces[outer].sides) beyond = radiating_radius(edge, m, faces[outer].least) - edge;
    near_beta = m / edge;
    beta = m / (edge + beyond);
  }
  for (int k = 0; k < DC_FACES; k++) {
    const face *f = &faces[k];
    rows[k].count = 0;
    if (!f->sides) continue;
    double numbers[2] = {transverse_number(f->least, beta), transverse_number(f->most, beta)},
           most = fmax(numbers[0], numbers[1]),
           least = fmax(fmin(numbers[0], numbers[1]), most / MOST_CONTRAST);
    double widest = fmin(GAP_SHARE * dc_eigen_phase(e->degree, e->accuracy) /
                             fmax(most, transverse_number(f->least, near_beta)),
                         dc_longest_phase(e->degree) / f->most),
           gap = ((1 << level) - 0.5) * 2 * M_PI / least;
    if (k == inner) { // Nothing leaves towards the axis.
      double r = f->line - c->axis, decay = -log(e->accuracy) / 2 + 2 * level;
      add_gap(r - follow_decay(r, -1, m, f->most, decay), f->mean_side, widest, MOST_ROWS,
              &rows[k]);
      scale_gap(r, &rows[k]);
      continue;
    }
    add_gap(k == outer ? gap + beyond : gap, f->mean_side, widest, MOST_ROWS, &rows[k]);
    add_absorber(e, omega, least, most, level, &rows[k]);
  }
}
