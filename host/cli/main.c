// The dualcell program: a client of the public header, and the only code that prints.
#include "arguments.h"
#include "progress.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  progress_bar bar;
  bool shows_progress;
  const char *item; // what the progress counts
} console;

static volatile sig_atomic_t stop_requested;

static void request_stop(int number) {
  (void)number;
  stop_requested = 1;
}

// Launchers and batch systems may send a signal more than once, so the handler stays.
static void stop_on_signals(void) {
  struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGUSR1, &action, NULL); // which mpirun passes on without killing the ranks
}

static void on_notice(const char *text, void *user) {
  show_message(&((console *)user)->bar, text);
}

static bool on_progress(int64_t step, int64_t last_step, void *user) {
  console *c = user;
  if (c->shows_progress) show_progress(&c->bar, c->item, step, last_step);
  return !stop_requested;
}

static dualcell_status read_case(const arguments *a, dualcell_case **description,
                                 dualcell_error *error) {
  dualcell_status status = dualcell_case_read(a->path, description, error);
  for (int k = 0; status == DUALCELL_OK && k < a->set_count; k++)
    status = dualcell_case_set(*description, a->sets[k], error);
  return dualcell_ranks_agree(a->options.ranks, status, error);
}

static const char *output_folder(const arguments *a, char folder[PATH_MAX]) {
  const char *slash = strrchr(a->path, '/'), *name = slash ? slash + 1 : a->path,
             *dot = strrchr(name, '.');
  snprintf(folder, PATH_MAX, "output/%.*s",
           (int)(dot && dot > name + strspn(name, ".") ? (size_t)(dot - name) : strlen(name)),
           name);
  return a->output ? a->output : folder;
}

// `bench` is plain leapfrog's, unless the case says otherwise.
static dualcell_status create(const arguments *a, const dualcell_case *description,
                              dualcell_simulation **simulation, dualcell_error *error) {
  char default_folder[PATH_MAX], restart[2 * PATH_MAX];
  snprintf(restart, sizeof restart, "restart=%s", output_folder(a, default_folder));
  const char *settings[] = {a->command == RUN || a->command == INFO ? "scheme=auto"
                                                                    : "scheme=plain",
                            a->verify ? "verify=true" : "verify=false",
                            a->command == RUN || a->command == INFO ? "purpose=solve"
                            : a->command == BENCH                   ? "purpose=run"
                                                                    : "purpose=modes",
                            a->start == DUALCELL_RESTART ? restart : NULL, NULL};
  return dualcell_open(description, &a->options, settings, simulation, error);
}

static dualcell_status do_job(const arguments *a, dualcell_simulation *simulation,
                              dualcell_error *error) {
  char default_folder[PATH_MAX];
  const char *folder = output_folder(a, default_folder);
  if (a->command == INFO && !a->draw) return DUALCELL_OK;
  if (a->command == BENCH) return dualcell_bench(simulation, a->steps, a->repeat, NULL, error);
  if (a->command == RUN) stop_on_signals();
  if (a->command == RUN && dualcell_get_info(simulation).dt == 0)
    ((console *)a->options.user)->item = "frequency";
  dualcell_status status = a->command == RUN     ? dualcell_run(simulation, folder, a->start, error)
                           : a->command == INFO  ? dualcell_draw(simulation, folder, error)
                           : a->command == MODES ? dualcell_modes(simulation, folder, error)
                           : a->command == BANDS ? dualcell_bands(simulation, folder, error)
                                                 : dualcell_eigs(simulation, a->count, a->near,
                                                                 NULL, folder, a->matrices, error);
  if (status == DUALCELL_OK && dualcell_rank(a->options.ranks) == 0)
    fprintf(stderr, "dualcell: the results are in %s\n", folder);
  return status;
}

static dualcell_status print(const char *text, dualcell_error *error) {
  if (text && fputs(text, stdout) >= 0 && !fflush(stdout)) return DUALCELL_OK;
  snprintf(error->message, sizeof error->message, "cannot write to standard output: %s",
           strerror(errno));
  return DUALCELL_FAILED;
}

static dualcell_status execute(const arguments *a, dualcell_error *error) {
  if (a->command == HELP || a->command == VERSION) {
    char version[64];
    snprintf(version, sizeof version, "dualcell %s\n", dualcell_version());
    return dualcell_rank(a->options.ranks) ? DUALCELL_OK
                                           : print(a->command == HELP ? usage : version, error);
  }
  dualcell_case *description = NULL;
  dualcell_simulation *simulation = NULL;
  dualcell_status status = read_case(a, &description, error);
  if (status == DUALCELL_OK) status = create(a, description, &simulation, error);
  dualcell_case_free(description);
  if (status == DUALCELL_OK) status = do_job(a, simulation, error);
  if (status == DUALCELL_OK) status = print(dualcell_summary(simulation, a->json), error);
  dualcell_free(simulation);
  return status;
}

int main(int count, char **words) {
  signal(SIGPIPE, SIG_IGN); // a closed pipe or a limit on file size is an error to report
  signal(SIGXFSZ, SIG_IGN);
  dualcell_error error = {"out of memory"};
  dualcell_ranks *ranks = NULL;
  console c = {0};
  arguments a = {.sets = calloc((size_t)count + 1, sizeof *a.sets)};
  dualcell_status status = a.sets ? dualcell_ranks_join(&ranks, &error) : DUALCELL_FAILED;
  if (status == DUALCELL_OK && !parse_arguments(count, words, &a, &error))
    status = DUALCELL_BAD_INPUT;
  if (status == DUALCELL_OK) {
    c.item = a.command == BANDS ? "point" : a.command == MODES ? "frequency" : "step";
    c.shows_progress = a.command != BENCH && dualcell_rank(ranks) == 0;
    a.options.ranks = ranks;
    a.options.notice = on_notice;
    a.options.progress = on_progress;
    a.options.user = &c;
    status = execute(&a, &error);
  }
  if (status != DUALCELL_OK && dualcell_rank(ranks) == 0) show_message(&c.bar, error.message);
  dualcell_ranks_leave(ranks);
  free(a.sets);
  return status == DUALCELL_STOPPED ? DUALCELL_FAILED : (int)status;
}
