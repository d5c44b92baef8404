// The command line.
#ifndef DC_ARGUMENTS_H
#define DC_ARGUMENTS_H

#include "dualcell.h"

typedef enum { RUN, INFO, EIGS, MODES, BANDS, BENCH, HELP, VERSION } command;

typedef struct {
  command command;
  const char *path, *output, *matrices;
  int set_count;
  const char **sets; // has room for every argument
  dualcell_options options;
  dualcell_start start;
  bool json, verify, draw;
  int count, steps, repeat;
  double near;
} arguments;

extern const char usage[];

bool parse_arguments(int count, char **words, arguments *result, dualcell_error *error);

#endif
