// Result files. Each is written under another name and then renamed, so it is whole or absent.
#ifndef DC_FILE_H
#define DC_FILE_H

#include "folder.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

typedef struct dc_file {
  dc_folder *folder;
  FILE *out;
  int failure;  // the errno of the first write that failed
  bool durable; // set it to have the file on the disk by the time that it is closed
  char path[PATH_MAX], partial[PATH_MAX];
} dc_file;

bool dc_join_path(char path[PATH_MAX], const char *folder, const char *name, dc_error *error);

bool dc_file_open(dc_file *file, dc_folder *folder, const char *name, dc_error *error);
void dc_file_write_at(dc_file *file, int64_t offset, const void *data, size_t size);

// Puts the file in its place, unless a write has failed.
bool dc_file_close(dc_file *file, dc_error *error);

// Does nothing to a file that is not open.
void dc_file_discard(dc_file *file);

#endif
