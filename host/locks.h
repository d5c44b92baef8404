// The locks around what the process has only one of. A fork waits until none is held, so that the
// child finds each of them free, and whatever it guards in one piece.
#ifndef DC_LOCKS_H
#define DC_LOCKS_H

// A thread holds one at a time, and calls no function of the user's meanwhile.
typedef enum {
  DC_HDF5_LOCK,     // HDF5 may have been built without threads in mind.
  DC_MUPARSER_LOCK, // Its parsers share a locale and a buffer for messages.
  DC_PIPE_LOCK,     // A forked child that got a pipe's writing end would keep the reader waiting.
  DC_LOCKS
} dc_lock_name;

void dc_lock(dc_lock_name name);
void dc_unlock(dc_lock_name name);

#endif
