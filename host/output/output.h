// The results of a job, as files. Only rank 0 calls these, unless they say otherwise.
#ifndef DC_OUTPUT_H
#define DC_OUTPUT_H

#include "file.h"
#include "reference/blocks.h"
#include "solve/fields.h"

// fields_NNNN.vtu and .png, of the present step. All ranks call it.
bool dc_write_snapshot(dc_simulation *sim, const char *folder, int index, dc_error *error);

// fields.pvd, for the snapshots that were taken at these steps.
bool dc_write_series(const dc_simulation *sim, const char *folder, const int64_t *steps, int count,
                     dc_error *error);

// mode_NNNN.vtu and .png from a chunk of all triangles, and after the last mode modes.pvd.
bool dc_write_mode(const dc_simulation *sim, const char *folder, int mode, const dc_chunk *chunk,
                   dc_error *error);

// Brings probes.csv up to the present step. `rows` says how far it has come: at 0 it is replaced.
bool dc_write_probes(const dc_simulation *sim, const char *folder, int64_t *rows, dc_error *error);

// fluxes.csv and fluxes.png, from results.power.
bool dc_write_fluxes(dc_simulation *sim, const char *folder, dc_error *error);

void dc_print_summary(const dc_simulation *sim, bool json, FILE *out);
bool dc_write_summary(const dc_simulation *sim, const char *folder, const char *name,
                      dc_error *error);

// In Matrix Market form, less the rows and columns that are deleted. Either list may be null.
bool dc_write_matrix(const char *folder, const char *name, const dc_triplets *matrix,
                     const bool *deleted_rows, const bool *deleted_columns, dc_error *error);

#endif
