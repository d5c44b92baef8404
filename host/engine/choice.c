#include "choice.h"

#include "case/text.h"

#include <errno.h>
#include <math.h>
#include <time.h>

// The model by which `auto` decides. The CPU's figures are measured, on a Zen 3 core at degree 4.
// Those of the GPU are estimates for a card of the last years.
#define CORE_UPDATES 7e8 // unknowns advanced each second, in double precision
#define MOST_CORES 16    // beyond which memory is the limit
#define GPU_UPDATES 3e10
#define GPU_SWEEP_SECONDS 1e-5 // the least that a sweep and its fans take
#define GPU_START_SECONDS 1.0

// From this size on, even the search for the step is worth a GPU.
#define LARGE_DOFS 2e6

// About so many unknowns keep a large card busy; with fewer, it mostly waits for launches.
#define FILLING_DOFS 4e6
enum { MOST_RUNS_AT_ONCE = 8 };

// A case that is set up within this time, and is then found small, never starts CUDA.
enum { PATIENCE_NS = 250000000, SECOND_NS = 1000000000 };

static bool start_gpu(void *context, dc_error *error) {
  dc_choice *choice = context;
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_sec += (until.tv_nsec + PATIENCE_NS) / SECOND_NS;
  until.tv_nsec = (until.tv_nsec + PATIENCE_NS) % SECOND_NS;
  while (!choice->required && sem_timedwait(&choice->decided, &until) && errno == EINTR)
    continue;
  return choice->declined || choice->gpu->check(&choice->device, error);
}

static bool find_gpu(const dc_hardware_wish *wish, const dc_backend_type **gpu, dc_error *error) {
  *gpu = wish->forced;
#ifdef DC_WITH_CUDA
  if (!*gpu) *gpu = dc_cuda();
#endif
  if (*gpu) return (*gpu)->find_driver(error);
  return dc_fail(error,
                 "this build has no CUDA back end, which needs the CUDA toolkit and './dev build', "
                 "or DUALCELL_NATIVE=OFF for pip");
}

// The error says why there is no GPU.
static bool do_without(const dc_choice *choice, const dc_log *log, dc_error *error) {
  if (choice->required)
    return dc_refuse(error, "the cuda back end cannot run: %s; or use --backend cpu",
                     error->message);
  dc_notice(log, "back end: cpu, because %s", error->message);
  return true;
}

bool dc_begin_choice(dc_choice *choice, const dc_hardware_wish *wish, const dc_team *team,
                     const dc_log *log, dc_hardware *h, dc_error *error) {
  const char *name = wish->backend ? wish->backend : "auto";
  bool automatic = dc_same_name(name, "auto");
  if (!dc_open_hardware(wish, team, h, error)) return false;
  choice->open = true;
  if (wish->forced && !automatic) return dc_take_backend(h, wish->forced, error);
  if (dc_same_name(name, "reference")) return dc_take_reference(h, log, error);
  if (dc_same_name(name, "cpu")) return dc_take_cpu(h, wish->instruction_set, error);
  if (!automatic && !dc_same_name(name, "cuda"))
    return dc_refuse(error, "unknown back end '%s': choose from auto, cpu, cuda and reference",
                     name);

  const dc_backend_type *gpu;
  choice->required = !automatic || wish->device;
  bool found = dc_team_agree(team, find_gpu(wish, &gpu, error), error);
  if (!found && !do_without(choice, log, error)) return false;
  if (choice->required)
    h->type = gpu;
  else if (!dc_take_cpu(h, wish->instruction_set, error))
    return false;
  if (!found) return true;
  choice->gpu = gpu;
  choice->device = h->device;
  sem_init(&choice->decided, 0, 0);
  dc_task_start(&choice->start, start_gpu, choice);
  return true;
}

// A checkpoint holds only one run that is under way, so a case that asks for them has no more.
int dc_runs_at_once(const dc_problem *problem, const dc_team *team) {
  if (team->module || problem->output.checkpoint > 0) return 1;
  double room = fmin(FILLING_DOFS / dc_dofs(problem), MOST_RUNS_AT_ONCE);
  return (int)fmax(1, fmin(room, problem->experiment.excitation_count));
}

// A simulation without an end is taken to be long. An open-ended run mostly ends well before its
// limit.
static bool gpu_is_quicker(const dc_problem *problem, const dc_timing *timing,
                           const dc_hardware *h) {
  enum { USUAL_PATIENCE = 10 };
  int32_t count = problem->mesh.domain.count;
  double updates = 0, sweeps = 1;
  for (int32_t t = 0; t < count; t++) {
    double own = timing->paces ? 1 << timing->paces[t].level : 1;
    updates += own * dc_dofs(problem) / count;
    sweeps = fmax(sweeps, own);
  }
  double steps = timing->steps ? (double)timing->steps : DC_MAX_STEPS;
  if (problem->time.open_ended) steps *= (double)USUAL_PATIENCE / DC_PATIENCE;
  steps *= fmax(1, problem->experiment.excitation_count);
  double share = (double)h->precision / DC_DOUBLE;
  double on_cpu = share * updates / (CORE_UPDATES * fmin(h->threads, MOST_CORES)),
         on_gpu = share * updates / GPU_UPDATES +
                  sweeps * GPU_SWEEP_SECONDS / dc_runs_at_once(problem, h->team);
  return GPU_START_SECONDS + steps * on_gpu < steps * on_cpu;
}

static bool take_gpu(dc_choice *choice, const dc_log *log, dc_hardware *h, dc_error *error) {
  sem_post(&choice->decided);
  if (!dc_team_agree(h->team, dc_task_finish(&choice->start, error), error))
    return do_without(choice, log, error);
  h->type = choice->gpu;
  h->name = choice->gpu->name;
  h->device = choice->device;
  if (!choice->required) dc_notice(log, "back end: %s, on device %d", h->name, h->device);
  return true;
}

// A start that has begun goes on beside the run.
static void decline(dc_choice *choice) {
  choice->declined = true;
  sem_post(&choice->decided);
}

bool dc_settle_choice(dc_choice *choice, const dc_problem *problem, const dc_timing *timing,
                      const dc_log *log, dc_hardware *h, dc_error *error) {
  if (!choice->open) return true;
  if (choice->gpu) {
    bool certain = choice->required || h->team->place.size > 1 || dc_dofs(problem) >= LARGE_DOFS;
    if (!certain && !timing) return true;
    if (certain || gpu_is_quicker(problem, timing, h)) {
      if (!take_gpu(choice, log, h, error)) return false;
    } else {
      decline(choice);
      dc_notice(log, "back end: cpu, because a GPU would be slower on a case this small; "
                     "--backend cuda takes it anyway");
    }
  }
  choice->open = false;
  dc_remark_on_speed(h, problem->basis.degree, problem->physics->is_solid, log);
  return true;
}

void dc_end_choice(dc_choice *choice) {
  if (!choice->gpu) return;
  dc_error ignored;
  decline(choice);
  dc_task_finish(&choice->start, &ignored);
  sem_destroy(&choice->decided);
  choice->gpu = NULL;
}
