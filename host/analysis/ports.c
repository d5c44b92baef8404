#include "ports.h"

#include "case/waves.h"
#include "dense.h"
#include "spectra.h"

#include <math.h>

// Modes are orthogonal in the product ∫ h e without conjugates, in lossy guides too.
static void split(const dc_gate *gate, const dc_flux_fields *fields, size_t count, size_t row,
                  double complex *incoming, double complex *outgoing) {
  const double complex *h = (const double complex *)fields->scalar + row % count,
                       *e = (const double complex *)fields->vector + row % count,
                       *mode = (const double complex *)gate->modes +
                               2 * row * (size_t)gate->point_count;
  double complex sum = 0, difference = 0, norm = 0;
  for (size_t k = 0; k < (size_t)gate->point_count; k++, mode += 2) {
    sum += gate->points[k].length * h[k * count] * mode[1];
    difference += e[k * count] * mode[0];
    norm += gate->points[k].length * mode[0] * mode[1];
  }
  incoming[row] = (sum + difference) / (2 * norm);
  outgoing[row] = (sum - difference) / (2 * norm);
}

bool dc_split_modes(const dc_monitors *m, const dc_basis *basis, double complex *incoming,
                    double complex *outgoing, dc_error *error) {
  const dc_case *c = m->c;
  size_t count = (size_t)c->band.count;
  bool ok = true;
  for (int k = 0; ok && k < c->port_count; k++) {
    dc_pool pool = {0};
    dc_flux_fields fields;
    size_t first = (size_t)c->ports[k].first_mode * count;
    ok = dc_flux_fields_of(m, basis, c->flux_count + k, &pool, &fields, error);
    for (size_t row = 0; ok && row < (size_t)c->ports[k].modes * count; row++)
      split(&m->instruments->gates[k], &fields, count, row, incoming + first, outgoing + first);
    dc_pool_free(&pool);
  }
  return ok;
}

static size_t place(const dc_case *c, int run, int mode, int f) {
  return ((size_t)run * (size_t)c->mode_count + (size_t)mode) * (size_t)c->band.count + (size_t)f;
}

// outgoing = S incoming, for each run.
static bool solve_whole(const dc_case *c, dc_port_waves *w, dc_pool *scratch, dc_error *error) {
  int n = c->mode_count;
  double complex *in = DC_NEW(scratch, double complex, n *n),
                 *out = DC_NEW(scratch, double complex, n *n);
  bool ok = dc_pool_ok(scratch, error);
  for (int f = 0; ok && f < c->band.count; f++) {
    for (int k = 0; k < n * n; k++) {
      in[k] = w->incoming[place(c, k % n, c->excitations[k / n], f)];
      out[k] = w->outgoing[place(c, k % n, k / n, f)];
    }
    ok = dc_solve_dense(n, in, n, out, error);
    for (int k = 0; k < n * n; k++)
      w->s[place(c, k % n, k / n, f)] = out[k];
  }
  return ok;
}

static void divide(const dc_case *c, const dc_log *log, dc_pool *scratch, dc_port_waves *w) {
  double echo = 0;
  int loudest = 0;
  for (int k = 0; k < c->excitation_count * c->mode_count; k++)
    for (int f = 0, run = k / c->mode_count, mode = k % c->mode_count; f < c->band.count; f++) {
      double complex launched = w->incoming[place(c, run, c->excitations[run], f)];
      double share =
          mode == c->excitations[run] ? 0 : cabs(w->incoming[place(c, run, mode, f)] / launched);
      w->s[place(c, run, mode, f)] = w->outgoing[place(c, run, mode, f)] / launched;
      loudest = share > echo ? mode : loudest;
      echo = fmax(echo, share);
    }
  if (echo > 3 * c->accuracy)
    dc_warn(log,
            "%s: a wave of %.2g times the launched one comes back into '%s', and S is off by up to "
            "that: end its guide in a pml side, further from the band's cut-off or with thicker "
            "layers; or write 'excite: all'",
            dc_port_of(c, loudest)->name.place, echo, dc_mode_name(c, loudest, scratch));
}

bool dc_find_s(const dc_case *c, const dc_log *log, dc_pool *pool, dc_port_waves *w,
               dc_error *error) {
  dc_pool scratch = {0};
  w->s = DC_NEW(pool, double complex, place(c, c->excitation_count, 0, 0));
  bool ok = dc_pool_ok(pool, error);
  if (ok && c->excitation_count == c->mode_count)
    ok = solve_whole(c, w, &scratch, error);
  else if (ok)
    divide(c, log, &scratch, w);
  dc_pool_free(&scratch);
  if (!ok) w->s = NULL;
  return ok;
}
