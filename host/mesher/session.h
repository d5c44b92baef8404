// Gmsh in this process, and the job that it has been given.
#ifndef DC_SESSION_H
#define DC_SESSION_H

#include "case/bytes.h"
#include "mesh/elements.h"

#include <stdio.h>

typedef struct {
  const char *path;
  bool verbatim; // a script or a binary mesh goes to Gmsh as it is
  double size, available_bytes, bytes_per_triangle;
  int order; // or one of the DC_GUESS values
  char version[DC_MESHER_VERSION_BYTES];
  bool only_grouped;         // surfaces in no group are left out
  double scale;              // of the coordinates
  dc_elements_header header; // what the user should know
  dc_pool pool;
  dc_error error;
} dc_mesh_job;

void dc_start_gmsh(dc_mesh_job *job);
void dc_set_option(const char *name, double value);
double dc_get_option(const char *name);

// Reports the first error that Gmsh has logged, under the user's name for the file.
bool dc_gmsh_ok(dc_mesh_job *job, int failed, const char *alias, const char *cure);

// A file in memory: nothing is left behind, and no FILE.opt can stand beside it to be run.
FILE *dc_open_copy(dc_mesh_job *job, char name[32]);

// The order of round shapes, where nobody has asked for one.
int dc_guess_order(dc_mesh_job *job);

// The memory for a triangle, and a refusal if so many of this size do not fit.
double dc_triangle_bytes(const dc_mesh_job *job);
bool dc_check_triangle_count(dc_mesh_job *job, double count, double size);

// Lowers a limit of setrlimit.
void dc_limit(unsigned resource, double amount);

#endif
