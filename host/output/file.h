// Result files. Each is written under another name and then renamed, so it is whole or absent.
#ifndef DC_FILE_H
#define DC_FILE_H

#include "error.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
  FILE *out;
  int failure;  // the errno of the first write that failed
  bool durable; // set it to have the file on the disk by the time that it is closed
  char path[PATH_MAX], partial[PATH_MAX];
} dc_file;

// With its parents. Refuses one that cannot be made, or written to.
bool dc_make_folder(const char *folder, dc_error *error);

bool dc_join_path(char path[PATH_MAX], const char *folder, const char *name, dc_error *error);

bool dc_file_open(dc_file *file, const char *folder, const char *name, dc_error *error);
void dc_file_write_at(dc_file *file, int64_t offset, const void *data, size_t size);

// Puts the file in its place, unless a write has failed.
bool dc_file_close(dc_file *file, dc_error *error);

// Does nothing to a file that is not open.
void dc_file_discard(dc_file *file);

// Fails, saying why `path` could not be written.
bool dc_cannot_write(const char *path, int number, dc_error *error);

// A short text that reads back as the same number.
typedef struct {
  char text[32];
} dc_digits;
dc_digits dc_exact_digits(double value);

// For a time, whose last digits are only the round-off of step × dt.
#define DC_TIME_FORMAT "%.15g"

#endif
