// What a checkpoint holds. It is written down once: each function writes or reads, as the store
// does.
#ifndef DC_CHECKPOINT_LAYOUT_H
#define DC_CHECKPOINT_LAYOUT_H

#include "engine/engine.h"
#include "engine/fields.h"
#include "store.h"

// What a run knows beside the engine's state.
enum { DC_ENERGY_MARKS = 2 };
typedef struct {
  int64_t steps; // at its end
  double initial_energy;
  double marks[DC_ENERGY_MARKS][2]; // times after the sources have ended, with their energies
  int snapshot_count;
  double *snapshots; // their times; it grows by DC_GROW
} dc_run_record;

// The root's attributes. Format version 1 has those up to `peak_norm`.
typedef struct {
  int64_t format_version; // 0 if there is no checkpoint
  uint64_t fingerprint;
  int64_t step, steps, snapshot_count;
  double dt, initial_energy, peak_norm;
  int64_t rules, levelled, first_signal;
} dc_checkpoint_header;

enum { DC_FORMAT_VERSION = 2 };

typedef struct {
  dc_store store;
  dc_checkpoint_header header;
  uint64_t checksum;             // of all that has been moved
  const dc_plan *plan;           // for the fields
  int64_t block_rows[DC_BLOCKS]; // that have been moved
  int64_t block_totals[DC_BLOCKS];
  double *scratch; // as large as a chunk
  dc_pool pool;    // its failures count as the store's
} dc_checkpoint;

// They are called in this order.
void dc_move_header(dc_checkpoint *c);
void dc_move_paces(dc_checkpoint *c, int32_t count, dc_pace *paces);
void dc_move_monitors(dc_checkpoint *c, dc_monitors *monitors, const dc_basis *basis);
void dc_move_record(dc_checkpoint *c, dc_run_record *record);
bool dc_move_fields(void *checkpoint, const dc_chunk *chunk, dc_error *error);

// Of the tables that those write.
int64_t dc_checkpoint_bytes(const dc_engine *engine, const dc_run_record *record);

#endif
