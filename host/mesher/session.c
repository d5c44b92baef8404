#include "session.h"

#include <errno.h>
#include <gmshc.h>
#include <locale.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

void dc_set_option(const char *name, double value) {
  int ignored; // every option used here is in every version from 4.8
  gmshOptionSetNumber(name, value, &ignored);
}

double dc_get_option(const char *name) {
  double value = 0;
  int ignored;
  gmshOptionGetNumber(name, &value, &ignored);
  return value;
}

void dc_start_gmsh(dc_mesh_job *j) {
  int ignored; // a failure shows in the next call
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
  gmshInitialize(0, NULL, 0, &ignored);
#else
  gmshInitialize(0, NULL, 0, 0, &ignored);
#endif
  setlocale(LC_ALL, "C");
  dc_set_option("General.Terminal", 0);
  dc_set_option("General.NoPopup", 1);
  dc_set_option("General.Verbosity", 1); // errors
  gmshLoggerStart(&ignored);
  char *version = NULL;
  gmshOptionGetString("General.Version", &version, &ignored);
  snprintf(j->version, sizeof j->version, "%s", version ? version : GMSH_API_VERSION);
}

bool dc_gmsh_ok(dc_mesh_job *j, int failed, const char *alias, const char *cure) {
  char **lines;
  size_t count = 0;
  int ignored;
  gmshLoggerGet(&lines, &count, &ignored);
  const char *cause = failed ? "no reason given" : NULL;
  while (count--)
    if (!strncmp(lines[count], "Error: ", strlen("Error: ")))
      cause = lines[count] + strlen("Error: ");
  if (!cause) return true;
  const char *name = strstr(cause, alias);
  return dc_refuse(&j->error,
                   "%s: Gmsh says: %.*s%s%s. %s. This is Gmsh %s: if the file is for a later one, "
                   "mesh it with that and give the result as MSH 4.1",
                   j->path, (int)(name ? (size_t)(name - cause) : strlen(cause)), cause,
                   name ? j->path : "", name ? name + strlen(alias) : "", cure, j->version);
}

FILE *dc_open_copy(dc_mesh_job *j, char name[32]) {
  int descriptor = memfd_create("dualcell", 0);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  if (!file)
    dc_error_set(&j->error, DC_FAILED, "%s: cannot make a copy in memory: %s", j->path,
                 strerror(errno));
  snprintf(name, 32, "/proc/self/fd/%d", descriptor);
  return file;
}

void dc_limit(unsigned resource, double amount) {
  struct rlimit bounds;
  if (getrlimit(resource, &bounds) || amount >= (double)bounds.rlim_cur) return;
  bounds.rlim_cur = (rlim_t)amount;
  setrlimit(resource, &bounds);
}

int dc_guess_order(dc_mesh_job *j) {
  enum { EDGES_ON_A_CIRCLE = 40 }; // so many that flattening one at a cusp does no harm
  j->header.guessed_order = true;
  j->header.flattens_folds = j->order == DC_GUESS_FINER;
  if (j->order == DC_GUESS_FINER)
    dc_set_option("Mesh.MeshSizeFromCurvature",
                  fmax(EDGES_ON_A_CIRCLE, dc_get_option("Mesh.MeshSizeFromCurvature")));
  if (j->order != DC_GUESS_STRAIGHT) return 4;
  snprintf(j->header.warning, sizeof j->header.warning,
           "the mesh is too coarse for curved triangles to follow its round shapes, so they are "
           "polygons, which limits the accuracy: lower mesh.size, or refine the mesh at tight "
           "bends and gaps");
  return 1;
}

bool dc_check_triangle_count(dc_mesh_job *j, double count, double size) {
  return count * dc_triangle_bytes(j) <= j->available_bytes ||
         dc_refuse(&j->error,
                   "%s: a mesh size of %g makes about %.2g triangles, which need %.3g GB of "
                   "memory, and %.3g GB is available: raise mesh.size or lower the degree",
                   j->path, size, count, count * dc_triangle_bytes(j) / 1e9,
                   j->available_bytes / 1e9);
}

double dc_triangle_bytes(const dc_mesh_job *j) {
  enum { GMSH_BYTES_PER_TRIANGLE = 700 };
  return j->bytes_per_triangle > GMSH_BYTES_PER_TRIANGLE ? j->bytes_per_triangle
                                                         : GMSH_BYTES_PER_TRIANGLE;
}
