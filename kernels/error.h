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

// The reasons to doubt a result. Those that do not fit are still passed on as notices.
enum { DC_MAX_WARNINGS = 32, DC_WARNING_BYTES = 1024 };
typedef struct {
  int count;
  char texts[DC_MAX_WARNINGS][DC_WARNING_BYTES];
} dc_warnings;

// Where remarks go that stop nothing. `notice` and `warnings` may be null.
typedef struct {
  void (*notice)(const char *text, void *user);
  void *user;
  dc_warnings *warnings;
} dc_log;

void dc_notice(const dc_log *log, const char *format, ...) DC_PRINTF(2, 3);

// Keeps a reason to doubt the result, and passes it on as a notice. A repeated one is dropped.
void dc_warn(const dc_log *log, const char *format, ...) DC_PRINTF(2, 3);

#endif
