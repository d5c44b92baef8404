#include "file.h"

#include "ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool dc_join_path(char path[PATH_MAX], const char *folder, const char *name, dc_error *error) {
  return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX ||
         dc_refuse(error, "%.200s...: the output folder's path is too long: give another", folder);
}

bool dc_file_open(dc_file *file, dc_folder *folder, const char *name, dc_error *error) {
  char hidden[NAME_MAX];
  *file = (dc_file){.folder = folder};
  if (!dc_join_path(file->path, folder->path, name, error)) return false;
  for (int attempt = 0; !file->out; attempt++) {
    snprintf(hidden, sizeof hidden, ".%s.%d-%d.dualcell-partial", name, (int)getpid(), attempt);
    if (!dc_join_path(file->partial, folder->path, hidden, error)) return false;
    file->out = fopen(file->partial, "wxe");
    if (!file->out && errno != EEXIST) return dc_cannot_write(file->path, errno, error);
  }
  return true;
}

void dc_file_write_at(dc_file *file, int64_t offset, const void *data, size_t size) {
  if (!file->failure &&
      (fseeko(file->out, offset, SEEK_SET) || fwrite(data, 1, size, file->out) != size))
    file->failure = errno;
}

// Some file systems cannot sync a folder; the rename is then as safe as they make it.
static void sync_folder(char *path) {
  *strrchr(path, '/') = 0;
  int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

// Gives an errno, or 0. A snapshot's writer may be here beside the job's own thread.
static int put_in_place(dc_file *file) {
  dc_folder *folder = file->folder;
  const char *name = strrchr(file->path, '/') + 1;
  pthread_mutex_lock(&folder->naming);
  int failure = dc_ledger_enter(folder, name);
  if (!failure && rename(file->partial, file->path)) failure = errno;
  if (!failure) {
    dc_folder_note(folder, name);
    dc_ledger_replace(folder, name);
  }
  pthread_mutex_unlock(&folder->naming);
  return failure;
}

bool dc_file_close(dc_file *file, dc_error *error) {
  if (!file->failure &&
      (fflush(file->out) || ferror(file->out) || (file->durable && fsync(fileno(file->out)))))
    file->failure = errno ? errno : EIO;
  if (fclose(file->out) && !file->failure) file->failure = errno;
  file->out = NULL;
  if (!file->failure) file->failure = put_in_place(file);
  if (file->failure) {
    unlink(file->partial);
    return dc_cannot_write(file->path, file->failure, error);
  }
  if (file->durable) sync_folder(file->partial);
  return true;
}

void dc_file_discard(dc_file *file) {
  if (!file->out) return;
  fclose(file->out);
  file->out = NULL;
  unlink(file->partial);
}
