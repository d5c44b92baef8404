// The progress bar and the notices, on standard error.
#ifndef DC_PROGRESS_H
#define DC_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

// Starts zeroed.
typedef struct {
  bool started, line_is_open;
  double start, shown; // seconds
  int64_t first_step, last_step;
} progress_bar;

// A terminal's line is drawn over and over; a log gets a new one now and then.
void show_progress(progress_bar *bar, const char *item, int64_t step, int64_t last_step);

void show_message(progress_bar *bar, const char *text);

#endif
