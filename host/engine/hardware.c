#include "hardware.h"

#include "case/text.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_THREADS = 1024, MAX_DEPTH = 16 };

static bool choose_cpu(dc_hardware *h, const char *wanted, dc_error *error) {
  h->name = "cpu";
  for (const dc_backend_type *const *type = dc_cpu_backends; *type; type++) {
    h->type = *type;
    if (wanted && dc_same_name(wanted, h->type->name)) return h->type->check(&h->device, error);
    if (!wanted && h->type->check(&h->device, error)) return true;
  }
  if (!wanted)
    return dc_refuse(error, "this build is for another kind of CPU: build it again here");
  return dc_refuse(error,
                   "unknown instruction set '%s': choose from avx512, avx2 and portable. Only a "
                   "complete build, by './dev build', has them all",
                   wanted);
}

bool dc_take_cpu(dc_hardware *h, const char *instruction_set, dc_error *error) {
  if (dc_team_agree(h->team, choose_cpu(h, instruction_set, error), error)) return true;
  error->status = DC_BAD_INPUT;
  return false;
}

bool dc_take_backend(dc_hardware *h, const dc_backend_type *type, dc_error *error) {
  h->type = type;
  h->name = type->name;
  if (type == &dc_reference_backend) h->precision = DC_DOUBLE;
  return dc_team_agree(h->team, type->check(&h->device, error), error);
}

bool dc_take_reference(dc_hardware *h, const dc_log *log, dc_error *error) {
  if (h->team->place.size > 1)
    return dc_refuse(error, "the reference back end runs on one rank: start it without mpirun");
  if (h->precision == DC_SINGLE) dc_notice(log, "the reference back end works in double precision");
  return dc_take_backend(h, &dc_reference_backend, error);
}

// OpenMP counts the cores that the launcher bound this rank to. Ranks that it left unbound, or
// bound to a whole socket, must share them.
static int default_threads(const dc_hardware *h) {
  int threads = omp_get_max_threads(),
      share = (int)sysconf(_SC_NPROCESSORS_ONLN) / h->team->place.local_size;
  if (h->team->place.local_size > 1 && !getenv("OMP_NUM_THREADS") && threads > share)
    threads = share;
  return threads < 1 ? 1 : threads > MAX_THREADS ? MAX_THREADS : threads;
}

bool dc_open_hardware(const dc_hardware_wish *wish, const dc_team *team, dc_hardware *h,
                      dc_error *error) {
  if (wish->threads < 0 || wish->threads > MAX_THREADS)
    return dc_refuse(error, "the number of threads must be 1 to %d", MAX_THREADS);
  if (wish->depth < 0 || wish->depth > MAX_DEPTH)
    return dc_refuse(error, "the depth must be 1 to %d", MAX_DEPTH);
  if (wish->device < 0) return dc_refuse(error, "the device cannot be negative");
  *h = (dc_hardware){.team = team,
                     .precision = wish->precision,
                     .device = wish->device ? wish->device - 1 : -1 - team->place.local_rank,
                     .depth = wish->depth};
  h->threads = wish->threads ? wish->threads : default_threads(h);
  return true;
}

void dc_remark_on_speed(const dc_hardware *h, int degree, bool columns, const dc_log *log) {
  if (h->type->is_untuned && h->type->is_untuned(degree, columns))
    dc_notice(
        log,
        "this build has not tuned degree %d, so it takes the general kernel, which is slower: "
        "for full speed, build again with %s%d among DUALCELL_DEGREES",
        degree, columns ? "p" : "", degree);
  double gain = h->precision == DC_DOUBLE && h->type->single_gain
                    ? h->type->single_gain(h->device, degree)
                    : 0;
  if (gain > 0)
    dc_notice(log,
              "this card is slow in double precision: by its clocks and bandwidth, 'precision: "
              "single' would be about %.2g times as quick, and it keeps about five digits",
              gain);
}

void dc_fit_threads(dc_hardware *h, double dofs) {
  enum { DOFS_FOR_A_THREAD = 60000 }; // about 50 µs a sweep, against a few for each barrier
  if (getenv("OMP_NUM_THREADS")) return;
  h->threads = (int)fmax(1, fmin(h->threads, dofs / DOFS_FOR_A_THREAD));
  h->gives_way = true;
}
