// The instruments of one run. Each function here does its step for all that the case has.
#ifndef DC_INSTRUMENTS_RACK_H
#define DC_INSTRUMENTS_RACK_H

#include "case/case.h"
#include "instrument.h"

typedef struct dc_rack {
  const void *keys[DC_MAX_INSTRUMENTS];
  void *states[DC_MAX_INSTRUMENTS];
  const struct dc_rack *first; // of the job's first run; null if this is it
} dc_rack;

// Reads a case with the keys of all instruments; see case/read.h.
bool dc_read_case(const dc_node *root, const dc_scope *functions, bool has_mesh, dc_pool *pool,
                  dc_case *result, dc_error *error);

// It has no states until it is placed.
dc_rack dc_rack_of(const dc_case *c);

// Its keys are null if the case does not have this instrument.
dc_mount dc_mount_of(const dc_rack *rack, const dc_instrument *instrument);

bool dc_change_walls(const dc_rack *rack, dc_mesh *mesh, dc_error *error);
void dc_ask_for_margins(const dc_rack *rack, const dc_problem *problem, double most,
                        double margins[4]);

void dc_pose_run(const dc_rack *rack, int excitation, dc_problem *problem);

// The states go into `pool`. The caller frees the wiring's `coupling_pool`, whatever happens.
bool dc_place_instruments(dc_rack *rack, const dc_problem *problem, int excitation,
                          const dc_log *log, dc_pool *pool, dc_wiring *wiring, dc_error *error);

bool dc_draw_scene(const dc_rack *rack, const dc_problem *problem, dc_pool *pool, dc_scene *scene,
                   dc_error *error);
bool dc_write_steps(const dc_rack *rack, const dc_readings *readings, int64_t first, int64_t last,
                    dc_folder *folder);
bool dc_conclude_instruments(const dc_rack *rack, const dc_readings *readings);

// At most one instrument of a case asks for runs.
bool dc_ask_for_run(const dc_rack *rack, const dc_readings *readings, int *excitation);
dc_run_tables dc_tables_to_keep(const dc_rack *rack);

// At most one takes them.
bool dc_give_fields(const dc_rack *rack, const dc_readings *readings, dc_chunk *fields);

bool dc_report_instruments(const dc_rack *rack, const dc_readings *readings, dc_detail detail,
                           dc_tree *tree);

typedef enum { DC_OF_THE_RUNS = 1, DC_OF_THE_FIELDS = 2 } dc_files;
bool dc_write_instruments(const dc_rack *rack, const dc_readings *readings, dc_files files,
                          const dc_gallery *gallery);

#endif
