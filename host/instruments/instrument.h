// An instrument drives a run, or reads something off it, or both. Each has a folder of its own and
// a line in the table of rack.c, and nothing else in the program knows of it.
//
// Any function may be null. They are listed in the order in which a job calls them. All ranks call
// those up to `place`, and only rank 0 the others.
#ifndef DC_INSTRUMENTS_INSTRUMENT_H
#define DC_INSTRUMENTS_INSTRUMENT_H

#include "analysis/tails.h"
#include "case/instrument_keys.h"
#include "discrete/discretisation.h"
#include "engine/fields.h"
#include "engine/signals.h"
#include "output/checkpoint_layout.h"
#include "output/scene.h"
#include "output/snapshot.h"

// An instrument in one run.
typedef struct {
  const void *keys; // as it has read them
  void *state;      // starts zeroed
  void *first;      // the state in the job's first run, which lasts as long as the job
} dc_mount;

// What a solver has found in a run so far. analysis/spectra.h gives the monitors' phasors.
typedef struct {
  const dc_problem *problem;
  const dc_monitors *monitors;
  const dc_signals *signals;
  const dc_recurrence *recurrence; // that gave the monitors their tails, if they have any
  int run;                         // its index in the job
  bool concluded;                  // so have all the job's runs
  const dc_log *log;
  dc_pool *pool; // lasts as long as the job's results
  dc_error *error;
} dc_readings;

// Each of these has all that the one before it has.
typedef enum { DC_SUMMARY, DC_FOR_FILES, DC_ALL_RESULTS } dc_detail;

typedef struct {
  dc_instrument_keys keys; // its lines go into the mesh from there, by dc_read_curve
  size_t state_size;

  // The mesh has its materials and walls, but no PML yet.
  bool (*change_walls)(const void *keys, dc_mesh *mesh, dc_error *error);
  void (*ask_for_margins)(const void *keys, const dc_problem *problem, double most,
                          double margins[4]); // see plan/collar.h

  // Sets the Bloch vector, if each run has its own.
  void (*pose)(const void *keys, int excitation, dc_problem *problem);

  // Takes its loads and taps. Its spectra say where a run that ends by itself must have converged.
  bool (*place)(dc_mount mount, dc_coupler *coupler);
  void (*mark)(dc_mount mount, dc_scene *scene);

  // Writes the steps from `first` to `last` while the run goes on.
  bool (*write_steps)(dc_mount mount, const dc_readings *readings, int64_t first, int64_t last,
                      dc_folder *folder);

  // At the end of the first run, and of those that the instrument has asked for.
  bool (*conclude)(dc_mount mount, const dc_readings *readings);

  // Gives the excitation for the run `readings->run`, or -1 if no more are needed.
  bool (*ask_for_run)(dc_mount mount, const dc_readings *readings, int *excitation);
  dc_run_tables (*tables_to_keep)(dc_mount mount); // of those runs, in a checkpoint

  // Takes over the first run's transforms of the whole field, a complex chunk for each frequency of
  // the experiment's `whole_field`. Time steps make that run again for it.
  bool (*take_fields)(dc_mount mount, const dc_readings *readings, dc_chunk *fields);

  // Adds to the results. If the memory runs out, the tree's pool says so.
  bool (*report)(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *tree);

  // `results` has the detail DC_FOR_FILES.
  bool (*write)(dc_mount mount, const dc_readings *readings, const dc_value *results,
                const dc_gallery *gallery);
} dc_instrument;

#endif
