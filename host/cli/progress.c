#include "progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static void print_duration(double seconds) {
  long long whole = seconds < 1e15 ? (long long)(seconds + 0.5) : 0;
  if (whole >= 3600)
    fprintf(stderr, "%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60, whole % 60);
  else
    fprintf(stderr, "%lld:%02lld", whole / 60, whole % 60);
}

void show_progress(progress_bar *bar, int64_t step, int64_t last_step) {
  enum { WIDTH = 30 };
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
  if (!bar->started)
    *bar = (progress_bar){.started = true, .start = now, .shown = now, .first_step = step};
  bool terminal = isatty(STDERR_FILENO), done = step == last_step;
  double elapsed = now - bar->start, share = (double)step / (double)last_step;
  if (!done && now - bar->shown < (terminal ? 0.2 : 2 + 0.1 * elapsed)) return;
  bar->shown = now;
  int filled = (int)(WIDTH * share);
  fprintf(stderr, "%s[%.*s%*s] %3d%%  step %lld of %lld, ", terminal ? "\r\033[K" : "", filled,
          "##############################", WIDTH - filled, "", (int)(100 * share), (long long)step,
          (long long)last_step);
  print_duration(done ? elapsed
                      : elapsed * (double)(last_step - step) / (double)(step - bar->first_step));
  bar->line_is_open = terminal && !done;
  fprintf(stderr, " %s%s", done ? "in all" : "left", bar->line_is_open ? "" : "\n");
}

void show_message(progress_bar *bar, const char *text) {
  fprintf(stderr, "%sdualcell: %s\n", bar->line_is_open ? "\n" : "", text);
  bar->line_is_open = false;
}
