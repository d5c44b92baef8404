// The snapshots of a run. Where the steps leave the host a core, each is written from a copy of the
// fields while the steps go on. All ranks make the same calls.
#ifndef DC_ALBUM_H
#define DC_ALBUM_H

#include "engine/view.h"
#include "snapshot.h"
#include "task.h"

// Starts zeroed, must not move, and must be closed.
typedef struct {
  dc_pixel_map map;
  dc_view view;
  dc_task writer;
  dc_gallery gallery;
  dc_pool pool;
  const double *times; // a copy, in that pool
  int count;
  bool lost_the_last; // it failed after dc_album_add had returned
} dc_album;

// Takes the snapshot `count` - 1, at `fraction` of a step from now, and renews fields.pvd. `times`
// has those of all snapshots up to it. A failure may be that of the snapshot before.
bool dc_album_add(dc_album *album, const dc_gallery *gallery, dc_engine *engine, double fraction,
                  const double *times, int count, dc_error *error);

// Waits until all are written. That must come before whatever counts on them, such as a checkpoint,
// and before the engine is closed.
bool dc_album_wait(dc_album *album, dc_error *error);

// Waits, and frees its memory. It may then be used again. A snapshot that was lost is taken off
// `count`.
bool dc_album_close(dc_album *album, int *count, dc_error *error);

#endif
