#include "ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OUTDATED "outdated"

typedef struct {
  char text[NAME_MAX + sizeof OUTDATED + 1];
} file_name;

static int directory(const dc_folder *folder) {
  return folder->lock - 1;
}

static file_name ledger_name(const dc_folder *folder) {
  file_name name;
  snprintf(name.text, sizeof name.text, ".%s.dualcell-ledger", folder->summary);
  return name;
}

static file_name outdated_name(const char *name) {
  file_name outdated;
  snprintf(outdated.text, sizeof outdated.text, OUTDATED "/%s", name);
  return outdated;
}

static bool exists(const dc_folder *folder, const char *name) {
  struct stat status;
  return !fstatat(directory(folder), name, &status, AT_SYMLINK_NOFOLLOW);
}

static bool is_file(const dc_folder *folder, const char *name) {
  struct stat status;
  return !fstatat(directory(folder), name, &status, 0) && S_ISREG(status.st_mode);
}

// Adds the names in quotes, on those lines of a file that begin with `start`, to a list.
static void read_names(const dc_folder *folder, const char *file, const char *start,
                       dc_folder *list) {
  int descriptor =
      is_file(folder, file) ? openat(directory(folder), file, O_RDONLY | O_CLOEXEC) : -1;
  FILE *in = descriptor < 0 ? NULL : fdopen(descriptor, "r");
  char *line = NULL;
  for (size_t room = 0; in && getline(&line, &room, in) > 0;) {
    if (strncmp(line, start, strlen(start)) != 0) continue;
    char *name = line + strlen(start), *end;
    for (; (name = strchr(name, '"')) && (end = strchr(++name, '"')); name = end + 1) {
      *end = 0;
      if (*name != '.' && !strchr(name, '/') && is_file(folder, name)) dc_folder_note(list, name);
    }
  }
  free(line);
  if (in) fclose(in);
}

static int append_name(const dc_folder *folder, const char *name) {
  return dprintf(folder->ledger - 1, "\"%s\"\n", name) < 0 ? errno : 0;
}

static bool fail_in(const dc_folder *folder, const char *name, int number, dc_error *error) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", folder->path, name);
  return dc_cannot_write(path, number, error);
}

bool dc_ledger_outdate(dc_folder *folder, const char *name, dc_error *error) {
  if (!is_file(folder, name)) return true;
  if (mkdirat(directory(folder), OUTDATED, 0777) && errno != EEXIST)
    return fail_in(folder, OUTDATED, errno, error);
  file_name target = outdated_name(name);
  if (renameat(directory(folder), name, directory(folder), target.text))
    return fail_in(folder, target.text, errno, error);
  folder->outdated++;
  return true;
}

static int keep_users_file(dc_folder *folder, const char *name) {
  file_name backup;
  int number = 0;
  do
    snprintf(backup.text, sizeof backup.text, "%s.~%d~", name, ++number);
  while (exists(folder, backup.text));
  folder->backups++;
  return renameat(directory(folder), name, directory(folder), backup.text) ? errno : 0;
}

// The ledger first takes over the summary's list, so that a kill forgets no old result.
static bool outdate_all(dc_folder *folder, dc_folder *old, dc_error *error) {
  dc_folder_sort(old);
  dc_folder_sort(folder);
  for (int k = 0; k < old->count + folder->count; k++) {
    int failure =
        append_name(folder, k < old->count ? old->names[k] : folder->names[k - old->count]);
    if (failure) return fail_in(folder, ledger_name(folder).text, failure, error);
  }
  if (dc_folder_lists(old, folder->summary) && !dc_ledger_outdate(folder, folder->summary, error))
    return false;
  for (int k = 0; k < old->count; k++)
    if (!dc_folder_lists(folder, old->names[k]) && !dc_ledger_outdate(folder, old->names[k], error))
      return false;
  int failure = is_file(folder, folder->summary) ? keep_users_file(folder, folder->summary) : 0;
  return !failure || fail_in(folder, folder->summary, failure, error);
}

bool dc_ledger_begin(dc_folder *folder, const char *summary, dc_error *error) {
  dc_folder old = {0};
  folder->summary = summary;
  file_name ledger = ledger_name(folder);
  read_names(folder, summary, "  \"files\":", &old);
  read_names(folder, ledger.text, "", &old);
  folder->ledger =
      1 + openat(directory(folder), ledger.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  bool ok = folder->ledger || fail_in(folder, ledger.text, errno, error);
  ok = ok && dc_pool_ok(&old.pool, error) && outdate_all(folder, &old, error);
  dc_pool_free(&old.pool);
  return ok;
}

static bool is_own(const dc_folder *folder, const char *name) {
  for (int k = folder->count - 1; k >= 0; k--)
    if (!strcmp(folder->names[k], name)) return true;
  return false;
}

int dc_ledger_enter(dc_folder *folder, const char *name) {
  if (!folder->ledger) return 0;
  bool taken = is_file(folder, name);
  if (taken && is_own(folder, name)) return 0;
  int failure = taken ? keep_users_file(folder, name) : 0;
  return failure ? failure : append_name(folder, name);
}

void dc_ledger_replace(dc_folder *folder, const char *name) {
  if (folder->ledger && strcmp(name, folder->summary) != 0)
    unlinkat(directory(folder), outdated_name(name).text, 0);
}

void dc_ledger_end(dc_folder *folder, bool done, const dc_log *log) {
  if (!folder->ledger) return;
  close(folder->ledger - 1);
  folder->ledger = 0;
  unlinkat(directory(folder), ledger_name(folder).text, 0);
  if (done) unlinkat(directory(folder), outdated_name(folder->summary).text, 0);
  if (unlinkat(directory(folder), OUTDATED, AT_REMOVEDIR) && folder->outdated)
    dc_notice(log, "the earlier results that this job has not replaced are now in %s/" OUTDATED,
              folder->path);
  if (folder->backups)
    dc_notice(
        log,
        "%d of your files in %s had the name of a result, and now have ~1~ or the like after it",
        folder->backups, folder->path);
}
