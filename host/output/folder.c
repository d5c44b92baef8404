#include "folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool dc_cannot_write(const char *path, int number, dc_error *error) {
  bool full = number == ENOSPC || number == EDQUOT || number == EFBIG;
  return dc_fail(error, "%s: cannot write: %s. The job's results are incomplete: %s", path,
                 strerror(number),
                 full ? "free some space, or give another output folder"
                      : "mend that, or give another output folder");
}

static bool make_folders(const char *folder) {
  char path[PATH_MAX];
  if (snprintf(path, sizeof path, "%s/", folder) >= PATH_MAX - NAME_MAX) {
    errno = ENAMETOOLONG;
    return false;
  }
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    if (access(path, F_OK) && mkdir(path, 0777) && errno != EEXIST) return false;
    *slash = '/';
  }
  return !access(path, R_OK | W_OK | X_OK);
}

// With the lock held, a partial file can only be what a killed job left.
static void remove_partial_files(const dc_folder *folder) {
  DIR *entries = opendir(folder->path);
  for (const struct dirent *e; entries && (e = readdir(entries));)
    if (!fnmatch(".*.dualcell-partial", e->d_name, 0)) unlinkat(dirfd(entries), e->d_name, 0);
  if (entries) closedir(entries);
}

// Some cluster file systems have no locks. Partial files still have names of their own there.
bool dc_folder_lock(dc_folder *folder, dc_error *error) {
  int descriptor = folder->lock ? -1 : open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return true;
  bool locked = !flock(descriptor, LOCK_EX | LOCK_NB);
  if (!locked && errno == EWOULDBLOCK) {
    close(descriptor);
    return dc_refuse(error,
                     "%.1000s: another run is using this output folder: wait for it to end, or "
                     "give another --output",
                     folder->path);
  }
  folder->lock = 1 + descriptor;
  if (locked) remove_partial_files(folder);
  return true;
}

bool dc_folder_make(dc_folder *folder, dc_error *error) {
  if (!*folder->path) return dc_refuse(error, "the output folder has an empty name: give another");
  if (make_folders(folder->path)) return dc_folder_lock(folder, error);
  if (errno == ENOSPC || errno == EDQUOT) return dc_cannot_write(folder->path, errno, error);
  return dc_refuse(error, "%.1000s: cannot use this as an output folder: %s. Give another",
                   folder->path, strerror(errno));
}

bool dc_same_folder(const char *a, const char *b) {
  struct stat p, q;
  return a && b && !stat(a, &p) && !stat(b, &q) && p.st_dev == q.st_dev && p.st_ino == q.st_ino;
}

void dc_folder_note(dc_folder *folder, const char *name) {
  const char *copy = dc_pool_print(&folder->pool, "%s", name);
  const char **names =
      copy ? dc_pool_grow(&folder->pool, folder->names, (size_t)folder->count, sizeof *names)
           : NULL;
  if (!names) return;
  folder->names = names;
  names[folder->count++] = copy;
}

void dc_folder_adopt(dc_folder *folder, const char *name) {
  if (folder->lock && !faccessat(folder->lock - 1, name, F_OK, 0)) dc_folder_note(folder, name);
}

static int compare_names(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void dc_folder_sort(dc_folder *folder) {
  if (folder->count == 0) return;
  qsort(folder->names, (size_t)folder->count, sizeof *folder->names, compare_names);
  int kept = 1;
  for (int k = 1; k < folder->count; k++)
    if (strcmp(folder->names[k], folder->names[kept - 1]) != 0)
      folder->names[kept++] = folder->names[k];
  folder->count = kept;
}

bool dc_folder_lists(const dc_folder *folder, const char *name) {
  return folder->count &&
         bsearch(&name, folder->names, (size_t)folder->count, sizeof name, compare_names);
}

// A child process may still hold a copy of the descriptor, so closing it is not enough.
void dc_folder_unlock(dc_folder *folder) {
  if (folder->ledger) close(folder->ledger - 1);
  folder->ledger = 0;
  if (!folder->lock) return;
  flock(folder->lock - 1, LOCK_UN);
  close(folder->lock - 1);
  folder->lock = 0;
}
