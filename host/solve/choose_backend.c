#include "simulation.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_THREADS = 1024, MAX_DEPTH = 16 };

static bool choose_cpu(dc_simulation *sim, dc_error *error) {
  const char *wanted = sim->options.instruction_set;
  sim->backend_name = "cpu";
  for (const dc_backend_type *const *type = dc_cpu_backends; *type; type++) {
    sim->type = *type;
    if (wanted && dc_same_name(wanted, sim->type->name))
      return sim->type->check(&sim->device, error);
    if (!wanted && sim->type->check(&sim->device, error)) return true;
  }
  return dc_refuse(error, "unknown instruction set '%s': choose from avx512, avx2 and portable",
                   wanted);
}

static bool choose_named(dc_simulation *sim, const dc_backend_type *type, dc_error *error) {
  sim->type = type;
  sim->backend_name = type->name;
  if (type == &dc_reference_backend) sim->precision = DC_DOUBLE;
  return dc_team_agree(sim->team, type->check(&sim->device, error), error);
}

static bool choose_cuda(dc_simulation *sim, dc_error *error) {
#ifdef DC_WITH_CUDA
  return choose_named(sim, &dc_cuda_backend, error);
#else
  (void)sim;
  return dc_fail(error,
                 "this build has no CUDA back end: install the CUDA toolkit and build again");
#endif
}

static bool choose_type(dc_simulation *sim, const char *name, dc_error *error) {
  if (dc_same_name(name, "reference")) {
    if (sim->team->place.size > 1)
      return dc_refuse(error, "the reference back end runs on one rank: start it without mpirun");
    if (sim->precision == DC_SINGLE)
      dc_notice(&sim->log, "the reference back end works in double precision");
    return choose_named(sim, &dc_reference_backend, error);
  }
  if (dc_same_name(name, "cuda") || (dc_same_name(name, "auto") && sim->options.device)) {
    if (choose_cuda(sim, error)) return true;
    return dc_refuse(error, "the cuda back end cannot run: %s; or use --backend cpu",
                     error->message);
  }
  if (dc_same_name(name, "auto")) {
    if (choose_cuda(sim, error)) {
      dc_notice(&sim->log, "back end: cuda, on device %d", sim->device);
      return true;
    }
    dc_notice(&sim->log, "back end: cpu, because %s", error->message);
  } else if (!dc_same_name(name, "cpu")) {
    return dc_refuse(error, "unknown back end '%s': choose from auto, cpu, cuda and reference",
                     name);
  }
  if (dc_team_agree(sim->team, choose_cpu(sim, error), error)) return true;
  error->status = DC_BAD_INPUT;
  return false;
}

// OpenMP counts the cores that the launcher bound this rank to. Ranks that it left unbound, or
// bound to a whole socket, must share them.
static int default_threads(const dc_simulation *sim) {
  int threads = omp_get_max_threads(),
      share = (int)sysconf(_SC_NPROCESSORS_ONLN) / sim->team->place.local_size;
  if (sim->team->place.local_size > 1 && !getenv("OMP_NUM_THREADS") && threads > share)
    threads = share;
  return threads < 1 ? 1 : threads > MAX_THREADS ? MAX_THREADS : threads;
}

bool dc_choose_backend(dc_simulation *sim, const dc_backend_type *forced, dc_error *error) {
  const dualcell_options *o = &sim->options;
  if (o->threads < 0 || o->threads > MAX_THREADS)
    return dc_refuse(error, "the number of threads must be 1 to %d", MAX_THREADS);
  if (o->depth < 0 || o->depth > MAX_DEPTH)
    return dc_refuse(error, "the depth must be 1 to %d", MAX_DEPTH);
  if (o->device < 0) return dc_refuse(error, "the device cannot be negative");
  sim->threads = o->threads ? o->threads : default_threads(sim);
  sim->device = o->device ? o->device - 1 : -1 - sim->team->place.local_rank;
  sim->precision = sim->c.precision;
  return forced ? choose_named(sim, forced, error)
                : choose_type(sim, o->backend ? o->backend : "auto", error);
}
