// Keeps a folder from passing old results off as new.
//
// A file is an old result if the job's last summary lists it, or the ledger does, in which an
// unfinished job names each file before it writes it. Any other file is the user's, and stays.
#ifndef DC_LEDGER_H
#define DC_LEDGER_H

#include "folder.h"

// Moves the old results into the folder `outdated`, the summary first, and opens the ledger. The
// files that this job has adopted stay. The folder is locked, and `summary` outlives the job.
bool dc_ledger_begin(dc_folder *folder, const char *summary, dc_error *error);

// Moves this file there too, whoever wrote it.
bool dc_ledger_outdate(dc_folder *folder, const char *name, dc_error *error);

// Comes before a file gets its name, and gives an errno or 0. A user's file of that name is kept
// as NAME.~1~, or with the next free number.
int dc_ledger_enter(dc_folder *folder, const char *name);

// Comes after that, and deletes the outdated result that the file replaces.
void dc_ledger_replace(dc_folder *folder, const char *name);

// Once the summary lists all the files, deletes the ledger. If the job is `done`, the outdated
// summary goes too.
void dc_ledger_end(dc_folder *folder, bool done, const dc_log *log);

#endif
