// Gmsh changes the locale, the environment and the thread count of its process, and may exit or
// crash in it. So it runs in a program of its own.
#include "request.h"

#include "elements.h"
#include "locks.h"
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

// The descriptors that the mesher gets. Only the system's loader writes to `complaints`.
typedef struct {
  int input, output, complaints;
} channels;

// How the mesher ended.
typedef struct {
  int status;
  char complaint[512];
} ending;

static int spawn(const char *const *arguments, channels given, pid_t *child) {
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) return failure;
  failure = posix_spawn_file_actions_adddup2(&actions, given.output, DC_MESHER_OUTPUT);
  if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, given.input, DC_MESHER_INPUT);
  if (!failure)
    failure = posix_spawn_file_actions_adddup2(&actions, given.complaints, STDERR_FILENO);
  for (int stream = 0; !failure && stream < STDERR_FILENO; stream++)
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

// A file in memory, whose descriptor is none of those that the mesher gets; or -1.
static int hold_bytes(dc_bytes input) {
  int file = memfd_create("dualcell", MFD_CLOEXEC),
      moved = file < 0 ? -1 : fcntl(file, F_DUPFD_CLOEXEC, DC_MESHER_INPUT + 1);
  if (file >= 0) close(file);
  if (moved < 0 || write(moved, input.data, input.size) == (ssize_t)input.size) return moved;
  close(moved);
  return -1;
}

static bool run_mesher(const char *const *arguments, dc_bytes input, dc_pool *pool,
                       dc_bytes *answer, ending *end, dc_error *error) {
  int ends[2];
  pid_t child = 0;
  dc_lock(DC_PIPE_LOCK);
  if (pipe2(ends, O_CLOEXEC)) {
    dc_unlock(DC_PIPE_LOCK);
    return dc_fail(error, "cannot open a pipe to the mesher: %s", strerror(errno));
  }
  channels given = {hold_bytes(input), ends[1], hold_bytes((dc_bytes){end->complaint, 0})};
  int failure = given.input < 0 || given.complaints < 0 ? ENOMEM : spawn(arguments, given, &child);
  if (given.input >= 0) close(given.input);
  close(ends[1]);
  dc_unlock(DC_PIPE_LOCK);
  bool ok = failure ? dc_fail(error, "cannot start %s: %s; build or install dualcell again",
                              arguments[0], strerror(failure))
                    : read_to_end(ends[0], pool, answer, error);
  close(ends[0]);
  while (!failure && waitpid(child, &end->status, 0) < 0 && errno == EINTR)
    continue;
  if (given.complaints < 0) return ok;
  if (pread(given.complaints, end->complaint, sizeof end->complaint - 1, 0) > 0)
    end->complaint[strcspn(end->complaint, "\n")] = 0;
  close(given.complaints);
  return ok;
}

static bool explain_loader(const char *complaint, dc_error *error) {
  const char *lead = "while loading shared libraries: ", *cause = strstr(complaint, lead);
  cause = cause ? cause + strlen(lead) : complaint;
  if (strstr(cause, "libgmsh"))
    return dc_fail(error,
                   "the mesher cannot load Gmsh's library (%s): install it (Debian: libgmsh-dev)",
                   cause);
  return dc_fail(error,
                 "the mesher cannot load a library that it or Gmsh needs (%s): install the "
                 "system's package of that library. Gmsh needs those of OpenGL and X11 even "
                 "without a screen (Debian: libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1)",
                 cause);
}

static bool explain_silence(const dc_model *model, const char *version, const ending *end,
                            dc_error *error) {
  enum { LOADER_FAILED = 127 };
  int status = end->status;
  if (WIFEXITED(status) && WEXITSTATUS(status) == LOADER_FAILED)
    return explain_loader(end->complaint, error);
  if (model->geometry.place)
    return dc_refuse(
        error, "%s: Gmsh %.*s failed on these shapes: move any that only just touch or overlap",
        model->geometry.place, DC_MESHER_VERSION_BYTES, version);
  if (!WIFSIGNALED(status))
    return dc_refuse(error,
                     "%s: %s: Gmsh ended before it gave a mesh: remove any 'Exit;' from the file",
                     model->mesh.place, model->mesh.path);
  return dc_refuse(error,
                   "%s: %s: Gmsh %.*s %s on this file (%s), so it is damaged, too large, or for "
                   "another version: write it again",
                   model->mesh.place, model->mesh.path, DC_MESHER_VERSION_BYTES, version,
                   WTERMSIG(status) == SIGXCPU ? "ran on without end" : "crashed",
                   strsignal(WTERMSIG(status)));
}

bool dc_ask_mesher(const dc_model *model, const dc_mesher_request *request, dc_pool *pool,
                   dc_bytes *elements, dc_error *error) {
  const char *arguments[] = {dc_helper_path("dualcell-mesher", pool),
                             request->kind,
                             request->verbatim ? "verbatim" : "mended",
                             model->mesh.path,
                             dc_pool_print(pool, "%.17g", request->size),
                             dc_pool_print(pool, "%d", request->order),
                             dc_pool_print(pool, "%.17g", request->budget.available_bytes),
                             dc_pool_print(pool, "%.17g", request->budget.bytes_per_triangle),
                             NULL};
  ending end = {0};
  if (!dc_pool_ok(pool, error) ||
      !run_mesher(arguments, request->input, pool, elements, &end, error))
    return false;
  const char *version = "";
  if (elements->size >= DC_MESHER_VERSION_BYTES) {
    version = elements->data;
    *elements = (dc_bytes){elements->data + DC_MESHER_VERSION_BYTES,
                           elements->size - DC_MESHER_VERSION_BYTES};
  }
  int verdict = elements->size && end.status == 0 ? elements->data[--elements->size] : 0;
  if (verdict == DC_MESHER_DONE) return true;
  if (verdict != DC_MESHER_REFUSED) return explain_silence(model, version, &end, error);
  return dc_refuse(error, "%s: %.*s", model->mesh.place, (int)elements->size, elements->data);
}
