#include "sweep.h"

#include "discrete/discretisation.h"

#include <math.h>

// A model needs about so many vectors for the narrowest piece, and each piece aims at the second
// number. The first piece is as wide as the third number of modes. Tuned on cases/add-drop.yaml.
enum { LEAST_VECTORS = 8, USUAL_VECTORS = 36, FIRST_MODES = 35 };

typedef struct {
  const dc_sweep_request *request;
  const dc_problem *problem;
  const dc_harmonic_methods *methods;
  dc_pool pool;
  dc_harmonic equations;
  dc_frequency_list frequencies;
  int *done, done_count; // [frequency]: 1 once it has its results
  double width;          // of the next piece, in the frequency's square

  int run_count, run;
  const dc_swept_run *runs;
  dc_drive *drives;
  dc_reduced model;
  dc_piece piece;
  dc_sweep_counts *counts;
  int64_t shown; // as done
  bool has_warned;
} sweeper;

// A guide's modes are read as amplitudes. Other results are powers, which near a source or a small
// object are a slight part of the product of the fields. Tuned on perf/accuracy.py.
static double tolerance_for(const dc_problem *problem) {
  const double least = 1e-10; // beyond which rounding would keep the model from ending
  return fmax(least, problem->accuracy * (problem->demands.launch == DC_GUIDED_WAVE ? 0.3 : 0.003));
}

static double first_width(const dc_problem *problem) {
  double centre = dc_band_centre(&problem->band);
  return FIRST_MODES * centre * centre /
         problem->discretisation->harmonic->count_modes(problem, centre);
}

// The end of the piece that begins at `first`. What is left up to `end` is shared evenly. A few
// frequencies are quicker with a factorisation each.
static int end_of_piece(const dc_harmonic *h, const double *f, int first, int end, double width,
                        int runs) {
  double low = f[first], high = f[end - 1], span = high * high - low * low;
  double top = fmin(sqrt(low * low + span / fmax(1, ceil(span / width))),
                    low * pow(high / low, 1 / fmax(1, ceil(log(high / low) / log(h->widest)))));
  int last = first;
  while (last + 1 < end && f[last + 1] <= top * (1 + 1e-12) && h->widest > 1)
    last++;
  double share = (f[last] * f[last] - low * low) / width,
         vectors = LEAST_VECTORS + (USUAL_VECTORS - LEAST_VECTORS) * share;
  bool pays =
      (last - first) * h->factor_seconds > runs * (vectors - (last + 1 - first)) * h->solve_seconds;
  return pays ? last + 1 : first + 1;
}

static bool show_progress(sweeper *s, int64_t done, dc_error *error) {
  const dc_sweep_request *r = s->request;
  if (done > s->shown) s->shown = done;
  if (!r->progress || r->progress(s->shown, s->frequencies.count, r->user) ||
      s->shown == s->frequencies.count)
    return true;
  dc_error_set(error, DC_STOPPED,
               "stopped with %d of %d frequencies done. Only time steps can be resumed: for those, "
               "write 'solver: time'",
               s->done_count, s->frequencies.count);
  return false;
}

static bool go_on(void *context, double share, dc_error *error) {
  sweeper *s = context;
  s->counts->solves++;
  return show_progress(
      s, s->done_count + (int64_t)((s->piece.count - 1) * (s->run + share) / s->run_count), error);
}

// Without loss the field is infinite at a resonance, and beside one it shows the mesh's error.
static void check_resonances(sweeper *s) {
  double near = s->problem->accuracy / 10;
  for (int k = 0; s->equations.is_closed && !s->has_warned && k < s->piece.count; k++) {
    dc_answer beside[2];
    dc_answer_at(&s->model, 0, s->piece.indices[k], 1 - near, &beside[0]);
    dc_answer_at(&s->model, 0, s->piece.indices[k], 1 + near, &beside[1]);
    if (2 * fmin(beside[0].size, beside[1].size) >= s->piece.answers[k].size) continue;
    dc_warn(
        s->request->log,
        "%s: the frequency %.9g falls on a resonance of a closed cavity without loss, where the "
        "field has no finite size, so the results there mean nothing: add some loss, open a "
        "side, or move the frequency",
        s->problem->band.place, s->frequencies.items[s->piece.indices[k]]);
    s->has_warned = true;
  }
}

// A closed cavity is never factored at one of the frequencies, which may be a resonance.
static double shift_for(const sweeper *s, double low, double high) {
  const double aside = 1 + M_SQRT1_2 * 1e-3;
  double centre = low == high ? low : sqrt((low * low + high * high) / 2);
  return s->equations.is_closed ? centre * aside : centre;
}

// Gives the most vectors that a run has needed.
static bool solve_runs(sweeper *s, int *vectors, dc_error *error) {
  dc_piece *p = &s->piece;
  double low = s->frequencies.items[p->indices[0]],
         high = s->frequencies.items[p->indices[p->count - 1]], shift = shift_for(s, low, high),
         spread = 4 * M_PI * M_PI *
                  fmax(fabs(high * high - shift * shift), fabs(shift * shift - low * low));
  s->counts->factorisations++;
  if (!s->methods->factor(&s->equations, shift, error)) return false;
  for (s->run = 0; s->run < s->run_count && p->count > 0; s->run++) {
    if (!dc_restart_reduced(&s->model, &s->drives[s->run], shift, spread, error)) return false;
    if (!dc_solve_piece(&s->model, p, error)) return false;
    dc_fill_outputs(&s->model, p, &s->runs[s->run]);
    check_resonances(s);
    if (s->model.count > *vectors) *vectors = s->model.count;
  }
  return true;
}

// What a model leaves out comes into a later piece, which is narrower.
static bool solve_next_piece(sweeper *s, int first, dc_error *error) {
  const double *f = s->frequencies.items;
  dc_piece *p = &s->piece;
  int end = first, vectors = 0;
  while (end < s->frequencies.count && !s->done[end])
    end++;
  int count = p->count = end_of_piece(&s->equations, f, first, end, s->width, s->run_count) - first;
  for (int k = 0; k < count; k++)
    p->indices[k] = first + k;
  if (!solve_runs(s, &vectors, error)) return false;
  if (count == 1 && p->count == 0)
    return dc_fail(error,
                   "%s: the equations are singular at the frequency %.9g, which may be that of a "
                   "resonance or a pole without loss: add some loss, or move the frequency",
                   s->problem->band.place, f[first]);
  for (int k = 0; k < p->count; k++)
    s->done[p->indices[k]] = 1;
  s->done_count += p->count;
  double span = f[first + count - 1] * f[first + count - 1] - f[first] * f[first],
         gain = (double)(USUAL_VECTORS - LEAST_VECTORS) / fmax(1, vectors - LEAST_VECTORS);
  if (p->count < count)
    s->width = span / 2;
  else if (count > 1)
    s->width = gain < 1 ? span * gain : fmax(s->width, span * fmin(2, gain));
  return show_progress(s, s->done_count, error);
}

static bool holds_digits(const dc_problem *problem, const dc_harmonic *h, double frequency) {
  return 3 * h->rounding < problem->accuracy * pow(2 * M_PI * frequency, 2);
}

static void check_rounding(const sweeper *s) {
  double lowest = s->frequencies.items[0];
  if (!holds_digits(s->problem, &s->equations, lowest))
    dc_warn(s->request->log,
            "%s: at the frequency %.3g the smallest triangles are so far below the wavelength that "
            "rounding may exceed 'accuracy': raise either, or write 'solver: time'",
            s->problem->band.place, lowest);
}

static bool open_sweeper(sweeper *s, dc_error *error) {
  const dc_problem *problem = s->problem;
  dc_frequency_list *f = &s->frequencies;
  if (!dc_list_frequencies(problem, &s->pool, f, error)) return false;
  s->done = DC_NEW(&s->pool, int, f->count);
  s->drives = DC_NEW(&s->pool, dc_drive, s->run_count);
  s->piece = (dc_piece){.indices = DC_NEW(&s->pool, int, f->count),
                        .answers = DC_NEW(&s->pool, dc_answer, f->count),
                        .tolerance = tolerance_for(problem),
                        .go_on = go_on,
                        .context = s};
  if (!dc_pool_ok(&s->pool, error)) return false;
  for (int k = 0; k < s->run_count; k++)
    if (!dc_open_drive(&s->drives[k], problem, s->runs[k].wiring, s->request->sources, f->count,
                       f->items, &s->pool, error))
      return false;
  s->width = first_width(problem);
  if (!s->methods->open(problem, &s->equations, error)) return false;
  if (f->count) check_rounding(s);
  return dc_open_reduced(&s->model, s->methods, &s->equations, (int)fmax(1, problem->threads),
                         &s->pool, error);
}

bool dc_sweep(const dc_sweep_request *request, int run_count, const dc_swept_run *runs,
              dc_sweep_counts *counts, dc_error *error) {
  const dc_problem *problem = request->problem;
  sweeper s = {.request = request,
               .problem = problem,
               .methods = problem->discretisation->harmonic,
               .run_count = run_count,
               .runs = runs,
               .counts = counts};
  bool ok = open_sweeper(&s, error) && show_progress(&s, 0, error);
  for (int first = 0; ok && first < s.frequencies.count; first++)
    while (ok && !s.done[first])
      ok = solve_next_piece(&s, first, error);
  s.methods->close(&s.equations);
  dc_pool_free(&s.model.pool);
  dc_pool_free(&s.pool);
  return ok;
}

// A model needs about a vector for each radian by which the band turns a wave while it dwells. Each
// step reads all the earlier vectors twice.
static double seconds_for(const dc_problem *problem, const dc_harmonic *h, dc_frequency_list f,
                          double dwell) {
  const double bytes_a_second = 1.2e10;
  double low = f.items[0], high = f.items[f.count - 1],
         runs = fmax(1, problem->experiment.excitation_count),
         turn = 2 * M_PI * (high - low) * dwell,
         pieces = fmax(1, ceil(fmax(turn / (USUAL_VECTORS - LEAST_VECTORS),
                                    log(high / low) / log(h->widest)))),
         vectors = LEAST_VECTORS + 0.8 * turn / pieces,
         step = h->solve_seconds + vectors * 16 * (double)h->starts[h->term_count] / bytes_a_second;
  return fmin(f.count * (h->factor_seconds + runs * h->solve_seconds),
              pieces * (h->factor_seconds + runs * vectors * step));
}

bool dc_estimate_sweep(const dc_problem *problem, double dwell, dc_sweep_cost *cost,
                       dc_error *error) {
  const dc_harmonic_methods *methods = problem->discretisation->harmonic;
  dc_harmonic h = {0};
  dc_frequency_list f;
  bool ok = methods->open(problem, &h, error) && dc_list_frequencies(problem, &h.pool, &f, error);
  if (ok) {
    double vectors = (f.count > 1 ? DC_MOST_VECTORS : LEAST_VECTORS) * 16 *
                     (double)h.starts[h.term_count],
           small =
               h.term_count * (double)sizeof(dc_reduced_term) + f.count * (double)sizeof(dc_answer);
    *cost = (dc_sweep_cost){.bytes = h.bytes + vectors + small};
    if (f.count)
      cost->seconds = holds_digits(problem, &h, f.items[0]) ? seconds_for(problem, &h, f, dwell)
                                                            : (double)INFINITY;
  }
  methods->close(&h);
  return ok;
}
