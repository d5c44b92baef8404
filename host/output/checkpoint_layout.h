// What a checkpoint holds. It is written down once: each function writes or reads, as the store
// does. Only rank 0 calls these.
#ifndef DC_CHECKPOINT_LAYOUT_H
#define DC_CHECKPOINT_LAYOUT_H

#include "engine/engine.h"
#include "engine/fields.h"
#include "functions.h"
#include "stored_mesh.h"

enum { DC_FORMAT_VERSION = 3 };

// What a run knows beside the engine's state.
enum { DC_ENERGY_MARKS = 2 };
typedef struct {
  int64_t steps; // at its end
  double initial_energy;
  double marks[DC_ENERGY_MARKS][2]; // times after the sources have ended, with their energies
  int snapshot_count;
  double *snapshots; // their times; it grows by DC_GROW
} dc_run_record;

// What a run chose, beyond the attributes.
typedef struct {
  dc_stored_mesh mesh;
  dc_function_sums *functions;

} dc_stored_setup;

// What an instrument keeps of the runs that are done: tables with a row for each. Their `rows` are
// the most that there can be.
typedef struct {
  int count;
  dc_table tables[4];
  void *values[4];
} dc_run_tables;

// Of a row of all the tables together.
int64_t dc_run_width(const dc_run_tables *kept);

// A checkpoint has the state of the first run, and may have that of a later excitation.
typedef enum { DC_FIRST_RUN, DC_LATER_RUN } dc_stored_run;

typedef struct {
  int64_t step, steps, snapshot_count, first_signal;
  double initial_energy, peak_norm;
} dc_run_header;

// The root's attributes, which docs/checkpoints.md explains. Each has 64 bits.
typedef struct {
  int64_t format_version; // 0 if there is no checkpoint
  uint64_t fingerprint;
  int64_t degree, precision, levelled, sampled, finished;
  int64_t at_objects, balances_taps, measures_ahead;
  double wave_tolerance;
  double dt, dt_max, quiet, interval, end, tolerance;
  dc_pulse pulse;
  int64_t function_count, runs_done, run_width, warning_count, later_run, later_mode;
  dc_run_header runs[2];
  int64_t mesh_rows[DC_MESH_TABLES];
} dc_checkpoint_header;

typedef struct {
  dc_store store;
  dc_checkpoint_header header;
  uint64_t header_checksum;
  dc_pool pool; // its failures count as the store's

  // Of the section that is being moved.
  uint64_t checksum;
  dc_stored_run run;
  const dc_plan *plan;
  int64_t block_rows[DC_BLOCKS]; // that have been moved
  int64_t block_totals[DC_BLOCKS];
  double *scratch; // as large as a chunk
} dc_checkpoint;

// All but the format's version.
void dc_move_header(dc_checkpoint *c);

// After the header come sections, each with a checksum of its own. Reading one whose checksum
// differs fails the store.
void dc_begin_section(dc_checkpoint *c, dc_stored_run run, const dc_plan *plan);
void dc_end_section(dc_checkpoint *c, const char *checksum);

// Each of these is a whole section. The warnings are those of the runs after the first.
void dc_move_setup(dc_checkpoint *c, const dc_stored_setup *setup);
void dc_move_runs(dc_checkpoint *c, const dc_run_tables *kept, dc_warnings *warnings);

// Between a header and the choices that it holds.
void dc_store_tap_choices(dc_tap_choices choices, dc_checkpoint_header *header);
dc_tap_choices dc_stored_tap_choices(const dc_checkpoint_header *header);

// The section of a run has its readings, and then its fields.
typedef void dc_readings_mover(dc_checkpoint *c, dc_engine *engine, dc_run_record *record);
dc_readings_mover dc_move_readings;
bool dc_move_fields(void *checkpoint, const dc_chunk *chunk, dc_error *error);

// Some rows of a table, which lie together in memory.
void dc_move_rows(dc_checkpoint *c, dc_table table, int64_t first, int64_t count, void *values);

// The table `spectra` of the first so many spectra.
dc_table dc_spectra_table(const dc_monitors *monitors, int spectra);

// Of the tables of a run's section.
int64_t dc_run_bytes(const dc_engine *engine, const dc_run_record *record);

#endif
