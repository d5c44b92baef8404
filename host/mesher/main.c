// dualcell-mesher: the one program that links Gmsh. See mesh/load.c for its caller, and
// mesh/elements.h for its answer.
//
//     dualcell-mesher geo|msh PATH SIZE ORDER AVAILABLE_BYTES BYTES_PER_TRIANGLE
#include "export.h"
#include "mesh/elements.h"
#include "msh.h"

#include <errno.h>
#include <fcntl.h>
#include <gmshc.h>
#include <locale.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
  const char *path;
  double size, available_bytes, bytes_per_triangle;
  int order;
  bool periodic;
  dc_pool pool;
  dc_error error;
} job;

static void set_option(const char *name, double value) {
  int ignored; // every option used here is in every version from 4.8
  gmshOptionSetNumber(name, value, &ignored);
}

static void start_gmsh(void) {
  int ignored; // a failure shows in the next call
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
  gmshInitialize(0, NULL, 0, &ignored);
#else
  gmshInitialize(0, NULL, 0, 0, &ignored);
#endif
  setlocale(LC_ALL, "C");
  set_option("General.Terminal", 0);
  set_option("General.NoPopup", 1);
  set_option("General.Verbosity", 1); // errors
  gmshLoggerStart(&ignored);
}

// Reports the first error that Gmsh has logged, under the user's name for the file.
static bool gmsh_ok(job *j, int failed, const char *alias, const char *cure) {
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
  return dc_refuse(&j->error, "%s: Gmsh says: %.*s%s%s. %s", j->path,
                   (int)(name ? (size_t)(name - cause) : strlen(cause)), cause, name ? j->path : "",
                   name ? name + strlen(alias) : "", cure);
}

// A file in memory: nothing is left behind, and no FILE.opt can stand beside it to be run.
static FILE *open_copy(job *j, char name[32]) {
  int descriptor = memfd_create("dualcell", 0);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  if (!file)
    dc_error_set(&j->error, DC_FAILED, "%s: cannot make a copy in memory: %s", j->path,
                 strerror(errno));
  snprintf(name, 32, "/proc/self/fd/%d", descriptor);
  return file;
}

static void limit(unsigned resource, double amount) {
  struct rlimit bounds;
  if (getrlimit(resource, &bounds) || amount >= (double)bounds.rlim_cur) return;
  bounds.rlim_cur = (rlim_t)amount;
  setrlimit(resource, &bounds);
}

static bool read_mesh(job *j, dc_bytes text) {
  char name[32];
  FILE *copy = open_copy(j, name);
  if (!copy || !dc_msh_clean(text, j->path, copy, &j->periodic, &j->error)) return false;
  if (fflush(copy)) return dc_fail(&j->error, "%s: no memory for a copy of the mesh", j->path);
  // A damaged count can send Gmsh into a loop, or after all the memory there is.
  limit(RLIMIT_CPU, 5 + (double)text.size / 5e5);
  limit(RLIMIT_DATA, 2e9 + 100 * (double)text.size);
  dc_pool_free(&j->pool);
  int failed;
  gmshMerge(name, &failed);
  return gmsh_ok(j, failed, name, "The mesh is damaged: write it again");
}

// Gmsh looks for included files beside the script, so it gets the user's own file where it can.
static bool run_script(job *j, dc_bytes text, bool decoded) {
  char name[32];
  FILE *copy = decoded ? open_copy(j, name) : NULL;
  if (decoded && !copy) return false;
  if (copy && (fwrite(text.data, 1, text.size, copy) != text.size || fflush(copy)))
    return dc_fail(&j->error, "%s: no memory for a copy", j->path);
  int failed;
  gmshMerge(copy ? name : j->path, &failed);
  return gmsh_ok(j, failed, copy ? name : j->path,
                 copy ? "Correct the geometry, and save it as UTF-8 without a byte-order mark if "
                        "it includes other files"
                      : "Correct the geometry");
}

static bool generate(job *j, double size) {
  int failed;
  if (size > 0) set_option("Mesh.MeshSizeMax", size);
  gmshModelMeshGenerate(2, &failed);
  return gmsh_ok(j, failed, j->path, "Correct the geometry");
}

// Refuses a size that cannot fit, from the bounding box or else from a coarse mesh's area.
static bool check_size(job *j) {
  enum { GMSH_BYTES_PER_TRIANGLE = 700 };
  double size = j->size, factor = 1, low[3], high[3];
  int failed;
  if (size == 0) gmshOptionGetNumber("Mesh.MeshSizeMax", &size, &failed);
  gmshOptionGetNumber("Mesh.MeshSizeFactor", &factor, &failed);
  gmshModelGetBoundingBox(-1, -1, &low[0], &low[1], &low[2], &high[0], &high[1], &high[2], &failed);
  if (failed)
    return dc_refuse(&j->error, "%s: the geometry is empty: add a Plane Surface", j->path);
  double area = (high[0] - low[0]) * (high[1] - low[1]),
         triangle = sqrt(3) / 4 * pow(size * factor, 2);
  double each = fmax(j->bytes_per_triangle, GMSH_BYTES_PER_TRIANGLE),
         coarse = hypot(high[0] - low[0], high[1] - low[1]) / 100;
  if (area / triangle * each <= j->available_bytes || coarse <= size) return true;
  if (!generate(j, coarse) || !dc_meshed_area(j->path, &j->pool, &area, &j->error)) return false;
  gmshModelMeshClear(NULL, 0, &failed);
  set_option("Mesh.MeshSizeMax", size);
  return area / triangle * each <= j->available_bytes ||
         dc_refuse(&j->error,
                   "%s: a mesh size of %g makes about %.2g triangles, which need %.3g GB of "
                   "memory, and %.3g GB is available: raise mesh.size or lower the degree",
                   j->path, size, area / triangle, area / triangle * each / 1e9,
                   j->available_bytes / 1e9);
}

static bool mesh_geometry(job *j, dc_bytes text, bool decoded) {
  limit(RLIMIT_DATA, j->available_bytes + 1e9);
  if (!run_script(j, text, decoded)) return false;
  int *volumes, failed;
  size_t volume_values = 0;
  gmshModelGetEntities(&volumes, &volume_values, 3, &failed);
  if (volume_values)
    return dc_refuse(
        &j->error,
        "%s: the geometry has a volume, and the solver is two-dimensional: draw a plane surface",
        j->path);
  if (j->order) set_option("Mesh.ElementOrder", j->order);
  set_option("Mesh.SecondOrderIncomplete", 0);
  return check_size(j) && generate(j, j->size);
}

static bool answer(job *j, bool geometry, FILE *out) {
  dc_bytes raw;
  if (!dc_read_file(j->path, geometry ? "geometry" : "mesh", SIZE_MAX / 4, &j->pool, &raw,
                    &j->error))
    return false;
  if (raw.size == 0) return dc_refuse(&j->error, "%s: the file is empty: write it again", j->path);
  dc_bytes text = raw;
  if (!dc_decode_text(&text, &j->pool, &j->error)) return false;
  start_gmsh();
  return (geometry ? mesh_geometry(j, text, text.data != raw.data) : read_mesh(j, text)) &&
         dc_export_elements(j->path, j->periodic, out, &j->pool, &j->error);
}

int main(int count, char **arguments) {
  FILE *out = count == 7 ? fdopen(DC_MESHER_OUTPUT, "w") : NULL;
  if (!out) {
    fputs("dualcell starts this program by itself.\n", stderr);
    return 2;
  }
  fcntl(DC_MESHER_OUTPUT, F_SETFD, FD_CLOEXEC); // a script's commands must not hold the pipe open
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  limit(RLIMIT_CORE, 0);
  static job j;
  j = (job){.path = arguments[2],
            .size = strtod(arguments[3], NULL),
            .order = (int)strtol(arguments[4], NULL, 10),
            .available_bytes = strtod(arguments[5], NULL),
            .bytes_per_triangle = strtod(arguments[6], NULL)};
  char *elements = NULL;
  size_t size = 0;
  FILE *buffer = open_memstream(&elements, &size);
  bool ok = buffer && answer(&j, !strcmp(arguments[1], "geo"), buffer);
  if (ok && (ferror(buffer) || fflush(buffer)))
    ok = dc_fail(&j.error, "%s: no memory for the mesh", j.path);
  fwrite(ok ? elements : j.error.message, 1, ok ? size : strlen(j.error.message), out);
  fputc(ok ? DC_MESHER_DONE : DC_MESHER_REFUSED, out);
  _exit(fflush(out) != 0); // Gmsh's destructors would only take time
}
