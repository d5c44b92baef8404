// Gmsh changes the locale, the environment and the thread count of its process, and may exit or
// crash in it. So it runs in a program of its own.
#include "load.h"

#include "elements.h"
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && dc_same_name(dot, extension);
}

static int spawn(const char *const *arguments, int output, pid_t *child) {
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) return failure;
  failure = posix_spawn_file_actions_adddup2(&actions, output, DC_MESHER_OUTPUT);
  for (int stream = 0; !failure && stream <= STDERR_FILENO; stream++)
    failure = posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  union {
    const char *const *given;
    char *const *taken; // posix_spawn does not write to them
  } list = {arguments};
  if (!failure) failure = posix_spawn(child, arguments[0], &actions, NULL, list.taken, environ);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

static bool read_to_end(int input, dc_pool *pool, dc_bytes *bytes, dc_error *error) {
  enum { PIECE = 1 << 16 };
  char(*pieces)[PIECE] = NULL;
  size_t size = 0, count = 0;
  for (;;) {
    if (size == count * PIECE && !DC_GROW(pool, pieces, count++)) return dc_pool_ok(pool, error);
    ssize_t got = read(input, (char *)pieces + size, count * PIECE - size);
    if (got > 0) size += (size_t)got;
    if (got == 0 || (got < 0 && errno != EINTR)) break;
  }
  *bytes = (dc_bytes){(char *)pieces, size};
  return true;
}

static bool run_mesher(const char *const *arguments, dc_pool *pool, dc_bytes *answer, int *status,
                       dc_error *error) {
  int ends[2];
  pid_t child = 0;
  if (pipe2(ends, O_CLOEXEC))
    return dc_fail(error, "cannot open a pipe to the mesher: %s", strerror(errno));
  int failure = spawn(arguments, ends[1], &child);
  close(ends[1]);
  bool ok = failure ? dc_fail(error, "cannot start %s: %s; build or install dualcell again",
                              arguments[0], strerror(failure))
                    : read_to_end(ends[0], pool, answer, error);
  close(ends[0]);
  while (!failure && waitpid(child, status, 0) < 0 && errno == EINTR)
    continue;
  return ok;
}

static bool explain_silence(const dc_case *c, const char *version, int status, dc_error *error) {
  enum { LOADER_FAILED = 127 };
  if (WIFEXITED(status) && WEXITSTATUS(status) == LOADER_FAILED)
    return dc_fail(error,
                   "the mesher cannot load Gmsh's library: install it (Debian: libgmsh-dev)");
  if (!WIFSIGNALED(status))
    return dc_refuse(error,
                     "%s: %s: Gmsh ended before it gave a mesh: remove any 'Exit;' from the file",
                     c->mesh.place, c->mesh.path);
  return dc_refuse(error,
                   "%s: %s: Gmsh %.*s %s on this file (%s), so it is damaged, too large, or for "
                   "another version: write it again",
                   c->mesh.place, c->mesh.path, DC_MESHER_VERSION_BYTES, version,
                   WTERMSIG(status) == SIGXCPU ? "ran on without end" : "crashed",
                   strsignal(WTERMSIG(status)));
}

bool dc_elements_from_file(const dc_case *c, dc_mesh_budget budget, int guess, const dc_log *log,
                           dc_pool *pool, dc_bytes *elements, dc_error *error) {
  const char *path = c->mesh.path;
  bool geometry = has_extension(path, ".geo");
  if (!geometry && !has_extension(path, ".msh"))
    return dc_refuse(error, "%s: %s%s: give a Gmsh geometry (.geo) or mesh (.msh), not compressed",
                     c->mesh.place, path, dc_typography_hint(path));
  if (!geometry && (c->mesh.size > 0 || c->mesh.order))
    dc_notice(log, "%s: 'size' and 'order' apply to a .geo; %s is used as it is", c->mesh.place,
              path);
  const char *arguments[] = {dc_helper_path("dualcell-mesher", pool),
                             geometry ? "geo" : "msh",
                             dc_pool_print(pool, "%d", c->rules),
                             path,
                             dc_pool_print(pool, "%.17g", c->mesh.size),
                             dc_pool_print(pool, "%d", c->mesh.order ? c->mesh.order : guess),
                             dc_pool_print(pool, "%.17g", budget.available_bytes),
                             dc_pool_print(pool, "%.17g", budget.bytes_per_triangle),
                             NULL};
  int status = 0;
  if (!dc_pool_ok(pool, error) || !run_mesher(arguments, pool, elements, &status, error))
    return false;
  const char *version = "";
  if (elements->size >= DC_MESHER_VERSION_BYTES) {
    version = elements->data;
    *elements = (dc_bytes){elements->data + DC_MESHER_VERSION_BYTES,
                           elements->size - DC_MESHER_VERSION_BYTES};
  }
  int verdict = elements->size && status == 0 ? elements->data[--elements->size] : 0;
  if (verdict == DC_MESHER_DONE) return true;
  if (verdict != DC_MESHER_REFUSED) return explain_silence(c, version, status, error);
  return dc_refuse(error, "%s: %.*s", c->mesh.place, (int)elements->size, elements->data);
}
