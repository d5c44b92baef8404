#include "runs.h"

#include "dense.h"

#include <math.h>
#include <string.h>

enum { MOST_ADDED_RUNS = 32 };

static size_t place(const dc_port_runs *r, int run, int mode, int f) {
  return ((size_t)run * (size_t)r->mode_count + (size_t)mode) * (size_t)r->problem->band.count +
         (size_t)f;
}

static int launched(const dc_port_runs *r, int run) {
  return (int)r->launched[run];
}

static double complex number_of(const dc_port_runs *r, int mode, int f) {
  return r->numbers[place(r, 0, mode, f)];
}

// A frequency that is the cut-on, but for rounding, counts as below it.
static bool travels(const dc_port_runs *r, int mode, int f) {
  double complex number = number_of(r, mode, f);
  double least = 1e-5 * cabs(number_of(r, mode, r->problem->band.count - 1));
  return fabs(creal(number)) > fmax(least, fabs(cimag(number)));
}

bool dc_open_runs(const dc_problem *problem, const dc_ports *ports, const dc_port_modes *modes,
                  dc_pool *pool, dc_port_runs *r, dc_error *error) {
  size_t count = (size_t)problem->band.count;
  int most_unlisted = 0;
  for (int k = 0; k < ports->count; k++)
    most_unlisted = (int)fmax(most_unlisted, modes[k].count - ports->items[k].modes);
  *r = (dc_port_runs){.problem = problem,
                      .ports = ports,
                      .mode_count = ports->mode_count + most_unlisted * ports->count};
  r->room = (int)fmin(r->mode_count, problem->experiment.excitation_count + MOST_ADDED_RUNS);
  r->numbers = DC_NEW(pool, double complex, place(r, 1, 0, 0));
  r->launched = DC_NEW(pool, int64_t, r->room);
  r->incoming = DC_NEW(pool, double complex, place(r, r->room, 0, 0));
  r->outgoing = DC_NEW(pool, double complex, place(r, r->room, 0, 0));
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < ports->count; k++)
    for (int order = 0; order < modes[k].count; order++)
      memcpy(r->numbers + place(r, 0, dc_mode_number(ports, &ports->items[k], order), 0),
             modes[k].numbers + (size_t)order * count, count * sizeof *r->numbers);
  return true;
}

dc_port_waves dc_waves_of_run(const dc_port_runs *r, int run) {
  return (dc_port_waves){r->incoming + place(r, run, 0, 0), r->outgoing + place(r, run, 0, 0)};
}

// At one frequency, the sum of the runs that sends a unit wave into one launched mode and nothing
// into the others.
typedef struct {
  double complex *matrix;
  double complex *weights; // [excitation][run]
} mixer;

// A run whose mode does not exist at this frequency is left out.
static bool mix_runs(const dc_port_runs *r, int f, mixer *x, dc_error *error) {
  int n = r->count;
  for (int run = 0; run < n; run++)
    for (int other = 0; other < n; other++) {
      bool both_exist =
          number_of(r, launched(r, run), f) != 0 && number_of(r, launched(r, other), f) != 0;
      x->matrix[run * n + other] =
          both_exist ? r->incoming[place(r, run, launched(r, other), f)] : run == other;
      if (run < r->problem->experiment.excitation_count)
        x->weights[run * n + other] = run == other && travels(r, launched(r, run), f);
    }
  return dc_solve_dense(n, x->matrix, r->problem->experiment.excitation_count, x->weights, error);
}

static double complex mixed_wave(const dc_port_runs *r, const mixer *x, const double complex *waves,
                                 int excitation, int mode, int f) {
  double complex sum = 0;
  for (int run = 0; run < r->count; run++)
    sum += x->weights[excitation * r->count + run] * waves[place(r, run, mode, f)];
  return sum;
}

// Takes the stretch between a mode's line and its reference plane out of a wave.
static double complex shifted(const dc_port_runs *r, int mode, int f, double complex wave) {
  double shift = dc_port_of(r->ports, mode)->shift;
  if (shift == 0 || wave == 0) return wave;
  return wave * cexp(-number_of(r, mode, f) * shift * (double complex)I);
}

// The wave that comes in and that harms S most.
typedef struct {
  int mode;
  double harm;
} echo;

// A mode that travels may pass its whole echo on. One that decays is tied to the device more
// loosely, as what it brings out of the device shows.
static void read_frequency(dc_port_runs *r, const mixer *x, int f, echo *loudest) {
  size_t count = (size_t)r->problem->band.count;
  for (int k = 0; k < r->problem->experiment.excitation_count; k++)
    for (int mode = 0; mode < r->mode_count; mode++) {
      double complex out = mixed_wave(r, x, r->outgoing, k, mode, f);
      double harm = cabs(mixed_wave(r, x, r->incoming, k, mode, f));
      if (!travels(r, mode, f)) {
        harm *= fmin(1, sqrt(cabs(out)));
        out = 0;
      }
      if (mode != launched(r, k) && harm > loudest->harm) *loudest = (echo){mode, harm};
      out = shifted(r, mode, f, shifted(r, launched(r, k), f, out));
      if (mode < r->ports->mode_count)
        r->s[(size_t)(k * r->ports->mode_count + mode) * count + (size_t)f] = out;
      size_t port = (size_t)(k * r->ports->count + (dc_port_of(r->ports, mode) - r->ports->items));
      r->powers[port * count + (size_t)f] += creal(out * conj(out));
    }
}

static bool find_s(dc_port_runs *r, dc_pool *pool, echo *loudest, dc_error *error) {
  int64_t count = (int64_t)r->problem->experiment.excitation_count * r->problem->band.count;
  mixer x = {.matrix = DC_NEW(pool, double complex, r->count * r->count)};
  r->weights = DC_NEW(pool, double complex, count * r->count);
  r->s = DC_NEW(pool, double complex, count * r->ports->mode_count);
  r->powers = DC_NEW(pool, double, count * r->ports->count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int f = 0; f < r->problem->band.count; f++) {
    x.weights = r->weights + (int64_t)f * r->problem->experiment.excitation_count * r->count;
    if (!mix_runs(r, f, &x, error)) return false;
    read_frequency(r, &x, f, loudest);
  }
  return true;
}

bool dc_next_launch(dc_port_runs *r, const dc_log *log, dc_pool *pool, int *mode, dc_error *error) {
  *mode = r->count < r->problem->experiment.excitation_count
              ? r->problem->experiment.excitations[r->count]
              : -1;
  if (*mode >= 0) return true;
  echo loudest = {0};
  bool ok = find_s(r, pool, &loudest, error);
  const dc_port *port = dc_port_of(r->ports, loudest.mode);
  if (ok && loudest.harm > r->problem->experiment.choices.tolerance && r->count < r->room) {
    *mode = loudest.mode;
    dc_notice(log, "a wave of %.2g comes back into '%s': one more run takes it out of S",
              loudest.harm, dc_mode_name(r->ports, *mode, pool));
  } else if (ok && loudest.harm > r->problem->accuracy) {
    dc_warn(log,
            "%s: after %d runs a wave of %.2g times the launched one still comes back into '%s', "
            "and S is off by up to that: end its guide in a pml side",
            port->name.place, r->count, loudest.harm, dc_mode_name(r->ports, loudest.mode, pool));
  }
  if (!ok || *mode >= 0) r->s = NULL;
  return ok;
}

double complex dc_share_of_run(const dc_port_runs *r, int excitation, int run, int f) {
  int64_t row = (int64_t)f * r->problem->experiment.excitation_count + excitation;
  return shifted(r, launched(r, excitation), f, r->weights[row * r->count + run]);
}

double complex dc_launched_wave(const dc_port_runs *r, int f) {
  if (!travels(r, launched(r, 0), f)) return NAN;
  return r->incoming[place(r, 0, launched(r, 0), f)];
}

// The launched power over the pulse's, which is near 1.
static double gain_at(const dc_port_runs *r, int f) {
  double complex wave = dc_launched_wave(r, f);
  return pow(
      cabs(wave / dc_pulse_spectrum(r->problem->experiment.pulse, r->problem->band.ascending[f])),
      2);
}

double dc_launched_power(const dc_port_runs *r, double frequency) {
  const double faint = 1e-4; // of the pulse's peak
  const double *band = r->problem->band.ascending;
  double pulse = cabs(dc_pulse_spectrum(r->problem->experiment.pulse, frequency));
  if (pulse < faint * r->problem->experiment.pulse.width) return NAN;
  int below = 0, above = r->problem->band.count - 1;
  while (above - below > 1) {
    int middle = (below + above) / 2;
    *(band[middle] <= frequency ? &below : &above) = middle;
  }
  if (frequency <= band[below]) return pulse * pulse * gain_at(r, below);
  if (frequency >= band[above]) return pulse * pulse * gain_at(r, above);
  double part = (frequency - band[below]) / (band[above] - band[below]);
  return pulse * pulse * ((1 - part) * gain_at(r, below) + part * gain_at(r, above));
}
