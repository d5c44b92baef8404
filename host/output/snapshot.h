// The fields as files, in each format that the case asks for.
#ifndef DC_SNAPSHOT_H
#define DC_SNAPSHOT_H

#include "engine/fields.h"
#include "file.h"
#include "picture.h"
#include "plan/problem.h"

typedef struct {
  const dc_problem *problem;
  const dc_hardware *hardware;
  const dc_log *log;
  dc_folder *folder;
} dc_gallery;

// Where the pixels lie in the mesh, which the first picture finds for all. It starts zeroed, but
// for what is to be shown.
typedef struct {
  dc_pool pool;
  dc_shown shown;
  const dc_slice *slice; // or null for the case's own
  bool is_located;
  dc_panel panel;
} dc_pixel_map;

// Says so if the pictures will have no text. Only dc_write_fields does not call this by itself.
void dc_remark_on_font(const dc_gallery *gallery);

// fields_NNNN.vtu and .png. All ranks call this one, and only rank 0 the others.
bool dc_write_fields(const dc_gallery *gallery, dc_pixel_map *map, const dc_view *view, int index,
                     dc_error *error);

// Counts the first snapshots, which an earlier part of the run wrote, among the folder's results.
void dc_adopt_snapshots(const dc_gallery *gallery, int count);

// fields.pvd, for the snapshots that were taken at these times.
bool dc_write_series(const dc_gallery *gallery, const double *times, int count, dc_error *error);

// mode_NNNN.vtu and .png from a chunk of all triangles; and modes.pvd for them.
bool dc_write_mode(const dc_gallery *gallery, dc_pixel_map *map, int mode, dc_caption caption,
                   const dc_chunk *chunk, dc_error *error);
bool dc_write_mode_series(const dc_gallery *gallery, int count, dc_error *error);

// map_NNNN.vtu and .png, from a complex chunk of the user's triangles.
bool dc_write_map(const dc_gallery *gallery, int map, dc_pixel_map *pixels, const dc_chunk *chunk,
                  dc_error *error);

#endif
