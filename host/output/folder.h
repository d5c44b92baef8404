// An output folder, which one job has to itself, and the names of the results that it has put
// there.
#ifndef DC_FOLDER_H
#define DC_FOLDER_H

#include "pool.h"

#include <pthread.h>

// Starts zeroed, apart from its path.
typedef struct {
  const char *path;
  int lock; // 1 + a descriptor of the folder, or 0
  dc_pool pool;
  int count;
  const char **names;
  pthread_mutex_t naming; // held while a file is put in its place

  // For ledger.h.
  const char *summary;   // the name of the job's
  int ledger;            // 1 + its descriptor, or 0
  int outdated, backups; // the old results and the user's files that have been moved
} dc_folder;

// Locks the folder if it exists, and refuses one that another job has.
bool dc_folder_lock(dc_folder *folder, dc_error *error);

// Makes it too, with its parents. Refuses one that cannot be made, or written to.
bool dc_folder_make(dc_folder *folder, dc_error *error);

// Whether both paths lead to one folder. Either may be null.
bool dc_same_folder(const char *a, const char *b);

// Counts a file among the job's results, if it is there.
void dc_folder_adopt(dc_folder *folder, const char *name);

// Counts one that is, or is about to be. If there is no memory for that, the pool says so.
void dc_folder_note(dc_folder *folder, const char *name);

// Sorts the names, and drops repeats.
void dc_folder_sort(dc_folder *folder);

// Whether this is among the names, which are sorted.
bool dc_folder_lists(const dc_folder *folder, const char *name);

// Gives the folder up, but keeps the names until the pool is freed.
void dc_folder_unlock(dc_folder *folder);

// Fails, saying why `path` could not be written.
bool dc_cannot_write(const char *path, int number, dc_error *error);

#endif
