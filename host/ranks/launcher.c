#include "launcher.h"

#include "system.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

// A call of dc_team_form that waits for its turn.
typedef struct request {
  uint64_t key;
  bool served, matched;
  dc_channel channel;
  struct request *next;
} request;

typedef struct {
  pthread_mutex_t list_lock, round_lock;
  request *waiting;
} meeting;

struct dualcell_ranks {
  dc_team team;
  meeting *meeting;
};

// The number of processes that the environment speaks of, and the variable that does.
static long launched_count(const char **variable) {
  static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
  for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
    const char *size = getenv(*variable = names[k]);
    if (size) return strtol(size, NULL, 10);
  }
  return 0;
}

static bool refuse_copies(const char *variable, long count, dc_error *error) {
  return dc_refuse(
      error,
      "a launcher started %ld copies of this program (%s says so), and MPI does not join them, so "
      "each would do the whole job in the same folder. Start it with the mpirun of the MPI that it "
      "was built with, or with 'srun --mpi=pmix'. For independent runs, unset %s",
      count, variable, variable);
}

bool dc_ranks_join(dc_ranks **result, dc_error *error) {
  const char *variable;
  long count = launched_count(&variable);
  bool has_server = getenv("PMIX_RANK") || getenv("PMI_SIZE") || getenv("OMPI_COMM_WORLD_SIZE");
  *result = NULL;
  if (count == 1 || (count < 1 && !getenv("PMIX_RANK"))) return true;
  if (!has_server) return refuse_copies(variable, count, error);
  dc_team team = {.module = dc_ranks_module_load(error)};
  if (!team.module) return false;
  if (!team.module->start(&team.place, &team.channel))
    return dc_fail(error, "MPI could not be started, or has been ended by the calling program");
  if (team.place.size == 1 && count > 1) {
    dc_team_dissolve(&team);
    return refuse_copies(variable, count, error);
  }
  struct {
    dc_ranks ranks;
    meeting meeting;
  } *both = calloc(1, sizeof *both);
  if (!both) return dc_team_abort(&team, error);
  pthread_mutex_init(&both->meeting.list_lock, NULL);
  pthread_mutex_init(&both->meeting.round_lock, NULL);
  both->ranks = (dc_ranks){team, &both->meeting};
  *result = &both->ranks;
  return true;
}

void dc_ranks_leave(dc_ranks *ranks) {
  if (!ranks) return;
  dc_team_dissolve(&ranks->team);
  pthread_mutex_destroy(&ranks->meeting->list_lock);
  pthread_mutex_destroy(&ranks->meeting->round_lock);
  free(ranks);
}

const dc_team *dc_ranks_team(const dc_ranks *ranks) {
  return ranks ? &ranks->team : &dc_one_rank;
}

// Takes a request with this key off the list, or if there is none and `any` is set, the first.
static request *take_request(meeting *m, uint64_t key, bool any) {
  pthread_mutex_lock(&m->list_lock);
  request **link = &m->waiting;
  while (*link && (*link)->key != key)
    link = &(*link)->next;
  if (!*link && any) link = &m->waiting;
  request *found = *link;
  if (found) *link = found->next;
  pthread_mutex_unlock(&m->list_lock);
  return found;
}

// Rank 0 names a key. On the others, the thread that has it may be a little late.
static void hold_round(const dc_ranks *ranks, uint64_t key) {
  enum { PATIENCE_SECONDS = 3, NAP_NANOSECONDS = 1000000 };
  const dc_team *all = &ranks->team;
  dc_team_broadcast(all, &key, sizeof key);
  double deadline = dc_seconds() + PATIENCE_SECONDS;
  request *r;
  while (!(r = take_request(ranks->meeting, key, dc_seconds() > deadline)))
    nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
  r->matched = all->module->least(all->channel, r->key == key);
  r->channel = all->module->copy(all->channel);
  r->served = true;
}

bool dc_team_form(const dc_ranks *ranks, uint64_t key, dc_team *team, dc_error *error) {
  *team = *dc_ranks_team(ranks);
  if (!ranks) return true;
  meeting *m = ranks->meeting;
  request own = {.key = key};
  pthread_mutex_lock(&m->list_lock);
  bool crowded = m->waiting != NULL;
  own.next = m->waiting;
  m->waiting = &own;
  pthread_mutex_unlock(&m->list_lock);
  if (crowded && !team->place.takes_threads) {
    dc_error_set(error, DC_FAILED,
                 "two threads use MPI at once: start it with MPI_THREAD_MULTIPLE");
    dc_team_abort(team, error);
  }
  pthread_mutex_lock(&m->round_lock);
  while (!own.served)
    hold_round(ranks, key);
  pthread_mutex_unlock(&m->round_lock);
  team->channel = own.channel;
  // NOLINTNEXTLINE(clang-analyzer-core.StackAddressEscape): a served request is off the list
  return own.matched ||
         dc_refuse(error, "the ranks were given different cases: give them all the same case file "
                          "and the same options, or start separate jobs");
}

void dc_team_dissolve(dc_team *team) {
  if (team->module) team->module->close(team->channel);
  team->module = NULL;
}
