#include "progress.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { LINE_BYTES = 200, BAR_WIDTH = 30 };

static void format_duration(char text[32], double seconds) {
  long long whole = seconds < 1e15 ? (long long)(seconds + 0.5) : 0;
  if (whole >= 3600)
    snprintf(text, 32, "%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60, whole % 60);
  else
    snprintf(text, 32, "%lld:%02lld", whole / 60, whole % 60);
}

// A line that reached the terminal's last column would wrap, and could not be drawn over.
static int room_in_line(void) {
  struct winsize size;
  bool known = !ioctl(STDERR_FILENO, TIOCGWINSZ, &size) && size.ws_col > 0;
  return known && size.ws_col <= LINE_BYTES ? size.ws_col - 1 : LINE_BYTES - 1;
}

// In a narrow terminal the bar shrinks, and then the steps go.
static void format_line(char line[LINE_BYTES], const char *item, int64_t step, int64_t last_step,
                        double seconds) {
  enum { SHORTEST_BAR = 8, BRACKETS = 3 };
  char duration[32], steps[64], rest[LINE_BYTES - 2 * BAR_WIDTH + 16];
  double share = (double)step / (double)last_step;
  int room = room_in_line(), width = 0;
  format_duration(duration, seconds);
  snprintf(steps, sizeof steps, "%s %lld of %lld, ", item, (long long)step, (long long)last_step);
  for (int shorter = 0; shorter < 2 && width < SHORTEST_BAR; shorter++) {
    snprintf(rest, sizeof rest, "%3d%%  %s%s %s", (int)(100 * share), shorter ? "" : steps,
             duration, step == last_step ? "in all" : "left");
    width = room - BRACKETS - (int)strlen(rest);
  }
  width = width < 0 ? 0 : width < BAR_WIDTH ? width : BAR_WIDTH;
  int filled = (int)(width * share);
  snprintf(line, LINE_BYTES, "[%.*s%*s] %s", filled, "##############################",
           width - filled, "", rest);
  line[room] = 0;
}

void show_progress(progress_bar *bar, const char *item, int64_t step, int64_t last_step) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
  if (!bar->started || last_step != bar->last_step) // --verify runs again
    *bar = (progress_bar){
        .started = true, .start = now, .shown = now, .first_step = step, .last_step = last_step};
  bool terminal = isatty(STDERR_FILENO), done = step == last_step;
  double elapsed = now - bar->start;
  if (!done && now - bar->shown < (terminal ? 0.2 : 2 + 0.1 * elapsed)) return;
  bar->shown = now;
  char line[LINE_BYTES];
  format_line(line, item, step, last_step,
              done ? elapsed
                   : elapsed * (double)(last_step - step) / (double)(step - bar->first_step));
  bar->line_is_open = terminal && !done;
  fprintf(stderr, "%s%s%s", terminal ? "\r\033[K" : "", line, bar->line_is_open ? "" : "\n");
}

void show_message(progress_bar *bar, const char *text) {
  fprintf(stderr, "%sdualcell: %s\n", bar->line_is_open ? "\n" : "", text);
  bar->line_is_open = false;
}
