// A finished mesh as the tables of a checkpoint: its triangles with their materials, walls, PML and
// paces, its layers and groups, and the warnings that its making gave. docs/checkpoints.md has the
// columns.
#ifndef DC_STORED_MESH_H
#define DC_STORED_MESH_H

#include "mesh/mesh.h"
#include "store.h"

typedef enum {
  DC_MESH_FACTS,
  DC_MESH_TRIANGLES,
  DC_MESH_PACES,
  DC_MESH_BENDS,
  DC_MESH_SHIFTS,
  DC_MESH_MEDIA,
  DC_MESH_POLES,
  DC_MESH_WALLS,
  DC_MESH_GROUPS,
  DC_MESH_MEMBERS,
  DC_MESH_TEXTS,
  DC_MESH_LAYERS,
  DC_MESH_TABLES
} dc_mesh_table;

// Every row is a whole number of words of 64 bits, and the tables follow each other in `words`.
typedef struct {
  int64_t rows[DC_MESH_TABLES];
  double *words;
} dc_stored_mesh;

dc_table dc_mesh_table_of(const dc_stored_mesh *stored, dc_mesh_table table);

// The words before this table; with DC_MESH_TABLES, all of them.
int64_t dc_mesh_table_start(const dc_stored_mesh *stored, dc_mesh_table table);

// The pool says if the memory ran out.
dc_stored_mesh dc_pack_mesh(const dc_mesh *mesh, const dc_warnings *warnings, dc_pool *pool);

// The mesh gets no gradings. False if the tables hold no valid mesh, or the memory ran out.
bool dc_unpack_mesh(const dc_stored_mesh *stored, dc_pool *pool, dc_mesh *mesh,
                    dc_warnings *warnings);

#endif
