// How a function says that it failed: it fills a dc_error and returns false.
#ifndef DC_ERROR_H
#define DC_ERROR_H

#include <stdbool.h>

#define DC_PRINTF(string, first) __attribute__((format(printf, string, first)))

typedef enum { DC_OK = 0, DC_FAILED = 1, DC_BAD_INPUT = 2, DC_STOPPED = 3 } dc_status;

typedef struct {
  dc_status status;
  char message[2048];
} dc_error;

// The arguments may include error->message, to wrap it.
void dc_error_set(dc_error *error, dc_status status, const char *format, ...) DC_PRINTF(3, 4);

// Both are false, so that a caller can return them.
#define dc_fail(error, ...) (dc_error_set(error, DC_FAILED, __VA_ARGS__), false)
#define dc_refuse(error, ...) (dc_error_set(error, DC_BAD_INPUT, __VA_ARGS__), false)

// Where remarks go that stop nothing. `notice` may be null.
typedef struct {
  void (*notice)(const char *text, void *user);
  void *user;
} dc_log;

void dc_notice(const dc_log *log, const char *format, ...) DC_PRINTF(2, 3);

#endif
