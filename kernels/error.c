#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void dc_error_set(dc_error *error, dc_status status, const char *format, ...) {
  char text[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(error->message, text, strlen(text) + 1);
  error->status = status;
}

void dc_notice(const dc_log *log, const char *format, ...) {
  if (!log->notice) return;
  char text[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  log->notice(text, log->user);
}

void dc_warn(const dc_log *log, const char *format, ...) {
  char text[DC_WARNING_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  dc_warnings *kept = log->warnings;
  for (int k = 0; kept && k < kept->count; k++)
    if (!strcmp(kept->texts[k], text)) return;
  if (kept && kept->count < DC_MAX_WARNINGS)
    memcpy(kept->texts[kept->count++], text, strlen(text) + 1);
  dc_notice(log, "warning: %s", text);
}
