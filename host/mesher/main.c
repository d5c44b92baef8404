// dualcell-mesher: the one program that links Gmsh. See mesh/load.c for its caller, and
// mesh/elements.h for its answer.
//
//     dualcell-mesher geo|msh|shapes mended|verbatim PATH SIZE ORDER AVAILABLE_BYTES
//     BYTES_PER_TRIANGLE
#include "export.h"
#include "geometry.h"
#include "msh.h"
#include "released/shapes.h"

#include <fcntl.h>
#include <gmshc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

static bool read_mesh(dc_mesh_job *j, dc_bytes text) {
  char name[32];
  FILE *copy = dc_open_copy(j, name);
  if (!copy || !dc_msh_clean(j, text, copy)) return false;
  if (fflush(copy)) return dc_fail(&j->error, "%s: no memory for a copy of the mesh", j->path);
  // A damaged count can send Gmsh into a loop, or after all the memory there is.
  dc_limit(RLIMIT_CPU, 5 + (double)text.size / 5e5);
  dc_limit(RLIMIT_DATA, 2e9 + 100 * (double)text.size);
  dc_pool_free(&j->pool);
  int failed;
  gmshMerge(name, &failed);
  return dc_gmsh_ok(j, failed, name, "The mesh is damaged: write it again");
}

// Turns each carriage return that ends a line by itself into a newline. Gives whether there was
// one.
static bool mend_line_ends(dc_bytes text) {
  bool mended = false;
  for (char *at = text.data; (at = memchr(at, '\r', text.size - (size_t)(at - text.data))); at++)
    if (at[1] != '\n') {
      *at = '\n';
      mended = true;
    }
  return mended;
}

static bool answer(dc_mesh_job *j, const char *kind, FILE *out) {
  bool geometry = !strcmp(kind, "geo");
  dc_bytes raw, input;
  char name[32];
  snprintf(name, sizeof name, "/proc/self/fd/%d", DC_MESHER_INPUT);
  if (!dc_read_file(name, "mesher's input", SIZE_MAX / 4, &j->pool, &input, &j->error))
    return false;
  if (!strcmp(kind, "shapes")) return dc_mesh_shapes(j, input) && dc_export_elements(j, out);
  if (!dc_read_file(j->path, geometry ? "geometry" : "mesh", SIZE_MAX / 4, &j->pool, &raw,
                    &j->error))
    return false;
  if (raw.size == 0) return dc_refuse(&j->error, "%s: the file is empty: write it again", j->path);
  dc_bytes text = raw;
  if (!dc_decode_text(&text, &j->pool, &j->error)) return false;
  const char *first_end = strpbrk(text.data, "\r\n"); // a binary mesh has newlines
  bool mended = first_end && *first_end == '\r' && first_end[strspn(first_end, "\r")] != '\n' &&
                mend_line_ends(text);
  return (geometry ? dc_mesh_geometry(j, input, text, mended || text.data != raw.data)
                   : read_mesh(j, text)) &&
         dc_export_elements(j, out);
}

int main(int count, char **arguments) {
  FILE *out = count == 8 ? fdopen(DC_MESHER_OUTPUT, "w") : NULL;
  if (!out) {
    fputs("dualcell starts this program by itself.\n", stderr);
    return 2;
  }
  dup2(STDOUT_FILENO, STDERR_FILENO);           // the caller listens only for the loader
  fcntl(DC_MESHER_OUTPUT, F_SETFD, FD_CLOEXEC); // a script's commands must not hold the pipe open
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dc_limit(RLIMIT_CORE, 0);
  static dc_mesh_job j;
  j = (dc_mesh_job){.verbatim = !strcmp(arguments[2], "verbatim"),
                    .path = arguments[3],
                    .size = strtod(arguments[4], NULL),
                    .order = (int)strtol(arguments[5], NULL, 10),
                    .available_bytes = strtod(arguments[6], NULL),
                    .bytes_per_triangle = strtod(arguments[7], NULL),
                    .scale = 1};
  dc_start_gmsh(&j);
  if (!fwrite(j.version, sizeof j.version, 1, out) || fflush(out)) return 1;
  char *elements = NULL;
  size_t size = 0;
  FILE *buffer = open_memstream(&elements, &size);
  bool ok = buffer && answer(&j, arguments[1], buffer);
  if (ok && (ferror(buffer) || fflush(buffer)))
    ok = dc_fail(&j.error, "%s: no memory for the mesh", j.path);
  fwrite(ok ? elements : j.error.message, 1, ok ? size : strlen(j.error.message), out);
  fputc(ok ? DC_MESHER_DONE : DC_MESHER_REFUSED, out);
  _exit(fflush(out) != 0); // Gmsh's destructors would only take time
}
