#include "fit.h"

#include <complex.h>

enum { TERMS = DC_MAX_ORDER - 1, GAUSS = 4, PARTS = 4 };

// Walks over the points of a quadrature along a stretch. The ends of its parts have no weight.
typedef struct {
  dc_stretch stretch;
  const dc_piece *piece;
  double from, to; // of this part
  int node;
  double u, weight, x[2];
} sampler;

static sampler start_sampling(dc_stretch s) {
  return (sampler){
      .stretch = s, .piece = dc_piece_at(s.chain, s.from), .to = s.from, .node = GAUSS};
}

static bool next_sample(sampler *s) {
  static const double nodes[] = {0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                 0.93056815579702629, 1},
                      weights[] = {0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                   0.17392742256872693, 0};
  const dc_piece *last = s->stretch.chain->pieces + s->stretch.chain->count - 1;
  double length = s->stretch.to - s->stretch.from;
  if (s->node++ == GAUSS) {
    if (s->to >= s->stretch.to) return false;
    if (s->to >= dc_piece_end(s->piece) && s->piece < last) s->piece++;
    s->from = s->to;
    s->to = fmin(s->stretch.to, s->from + length / PARTS);
    if (s->piece < last) s->to = fmin(s->to, dc_piece_end(s->piece));
    s->node = 0;
  }
  double place = s->from + nodes[s->node] * (s->to - s->from);
  s->u = (place - s->stretch.from) / length;
  s->weight = weights[s->node] * (s->to - s->from) / length;
  dc_arc_point(&s->piece->arc, (place - s->piece->start) / s->piece->arc.length, s->x);
  return true;
}

// The Gegenbauer polynomials of index 3/2, by powers of 2u - 1. They are orthogonal under the
// weight u (1 - u), with these squares.
static const double polynomials[TERMS][TERMS] = {{1}, {0, 3}, {-1.5, 0, 7.5}, {0, -7.5, 0, 17.5}};
static const double squares[TERMS] = {1.0 / 6, 3.0 / 10, 3.0 / 7, 5.0 / 9};

static void from_chord(const dc_arc *chord, const sampler *s, double gap[2]) {
  dc_arc_point(chord, s->u, gap);
  for (int d = 0; d < 2; d++)
    gap[d] = s->x[d] - gap[d];
}

dc_curve dc_fit_curve(dc_stretch stretch, const double from[2], const double to[2], int order) {
  dc_curve curve = {.chord = dc_arc_between(from, to, 0)};
  const dc_piece *piece = dc_piece_at(stretch.chain, stretch.from);
  if (piece->arc.turn == 0 && stretch.to <= dc_piece_end(piece)) return curve;
  double moments[TERMS][2] = {{0}};
  for (sampler s = start_sampling(stretch); next_sample(&s);) {
    double gap[2], z = 2 * s.u - 1;
    from_chord(&curve.chord, &s, gap);
    for (int j = 0; j < order - 1; j++) {
      const double *p = polynomials[j];
      double factor = s.weight * (p[0] + z * (p[1] + z * (p[2] + z * p[3]))) / squares[j];
      moments[j][0] += factor * gap[0];
      moments[j][1] += factor * gap[1];
    }
  }
  for (int j = 0; j < TERMS; j++) {
    double left = moments[j][1] * curve.chord.along[0] - moments[j][0] * curve.chord.along[1];
    curve.is_curved |= fabs(left) > 1e-9 * curve.chord.length;
  }
  for (int k = 0; curve.is_curved && k < TERMS * TERMS; k++)
    for (int d = 0; d < 2; d++)
      curve.terms[k % TERMS][d] += moments[k / TERMS][d] * polynomials[k / TERMS][k % TERMS];
  return curve;
}

void dc_curve_factor(const dc_curve *curve, double u, double factor[2]) {
  factor[0] = factor[1] = 0;
  for (int j = TERMS; j-- > 0;)
    for (int d = 0; d < 2; d++)
      factor[d] = factor[d] * (2 * u - 1) + curve->terms[j][d];
}

double dc_curve_lean(const dc_curve *curve, double u) {
  double factor[2];
  dc_curve_factor(curve, u, factor);
  return factor[1] * curve->chord.along[0] - factor[0] * curve->chord.along[1];
}

// A wave scatters off the part of the misfit whose wave number is up to twice its own.
dc_misfit dc_measure_misfit(dc_stretch stretch, const dc_curve *curve, double wave_number) {
  enum { WAVES = 3 };
  dc_misfit misfit = {0};
  double complex spectrum[WAVES] = {0};
  for (sampler s = start_sampling(stretch); next_sample(&s);) {
    double gap[2], factor[2], heading = dc_arc_heading(&curve->chord, 0);
    from_chord(&curve->chord, &s, gap);
    dc_curve_factor(curve, s.u, factor);
    heading += (1 - 2 * s.u) * dc_curve_lean(curve, 0.5) / curve->chord.length;
    double distance = (gap[1] - s.u * (1 - s.u) * factor[1]) * cos(heading) -
                      (gap[0] - s.u * (1 - s.u) * factor[0]) * sin(heading),
           phase = 2 * wave_number / WAVES * s.u * curve->chord.length;
    misfit.greatest = fmax(misfit.greatest, fabs(distance));
    double complex step = cexp(phase * (double complex)I), wave = step;
    for (int k = 0; k < WAVES; k++, wave *= step)
      spectrum[k] += s.weight * distance * wave;
  }
  for (int k = 0; k < WAVES; k++)
    misfit.ripple = fmax(misfit.ripple, cabs(spectrum[k]));
  return misfit;
}
