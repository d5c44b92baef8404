#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
  return !access(path, W_OK | X_OK);
}

bool dc_make_folder(const char *folder, dc_error *error) {
  if (!*folder) return dc_refuse(error, "the output folder has an empty name: give another");
  if (make_folders(folder)) return true;
  if (errno == ENOSPC || errno == EDQUOT) return dc_cannot_write(folder, errno, error);
  return dc_refuse(error, "%.1000s: cannot use this as an output folder: %s. Give another", folder,
                   strerror(errno));
}

bool dc_join_path(char path[PATH_MAX], const char *folder, const char *name, dc_error *error) {
  return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX ||
         dc_refuse(error, "%.200s...: the output folder's path is too long: give another", folder);
}

bool dc_cannot_write(const char *path, int number, dc_error *error) {
  bool full = number == ENOSPC || number == EDQUOT || number == EFBIG;
  return dc_fail(error, "%s: cannot write: %s.%s Earlier results are whole", path, strerror(number),
                 full ? " Free some space, or give another output folder." : "");
}

bool dc_file_open(dc_file *file, const char *folder, const char *name, dc_error *error) {
  char hidden[NAME_MAX];
  snprintf(hidden, sizeof hidden, ".%s.partial", name);
  *file = (dc_file){0};
  if (!dc_join_path(file->path, folder, name, error) ||
      !dc_join_path(file->partial, folder, hidden, error))
    return false;
  file->out = fopen(file->partial, "we");
  return file->out || dc_cannot_write(file->path, errno, error);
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

bool dc_file_close(dc_file *file, dc_error *error) {
  if (!file->failure &&
      (fflush(file->out) || ferror(file->out) || (file->durable && fsync(fileno(file->out)))))
    file->failure = errno ? errno : EIO;
  if (fclose(file->out) && !file->failure) file->failure = errno;
  file->out = NULL;
  if (!file->failure && rename(file->partial, file->path)) file->failure = errno;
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

dc_digits dc_exact_digits(double value) {
  dc_digits digits;
  for (int count = 15; count <= 17; count++) {
    snprintf(digits.text, sizeof digits.text, "%.*g", count, value);
    if (strtod(digits.text, NULL) == value) break;
  }
  return digits;
}
