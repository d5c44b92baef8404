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
