// All the arrays that sweeps use, as a list. A back end allocates and copies them by their roles,
// and names none.
#ifndef DC_WORKSPACE_H
#define DC_WORKSPACE_H

#include "step/sweep_arguments.h"

typedef enum {
  DC_ARRAY_CONSTANT, // the plan's own, which sweeps only read
  DC_ARRAY_STATE,    // a block of the state
  DC_ARRAY_CARRIED,  // it outlasts a pause, but follows from the state
  DC_ARRAY_SCRATCH,  // nothing in it is needed after a pause
  DC_ARRAY_SPILLED,  // scratch, which only a kernel that has no room of its own for it needs
} dc_array_role;

typedef struct {
  const char *name;
  dc_array_role role;
  size_t bytes;
  void *place; // of its pointer in the workspace
  void *host;  // the plan's array or the state's block; null in the other roles
  void *data;  // where dc_place_array has put it
  // If it is not null, this fills a carried array from a state that was uploaded.
  void (*derive)(const dc_plan *plan, void *const blocks[DC_BLOCKS], void *values);
} dc_array;

enum { DC_MOST_ARRAYS = 64 + 3 * (DC_MAX_LEVEL + 1) };

// It points into itself, so it must not be copied.
typedef struct {
  dc_sweep sweep; // what all sweeps have in common
  dc_reach reach[DC_MAX_LEVEL + 1];
  char *traces;                    // two buffers, one after the other
  size_t trace_bytes;              // of one
  int newest;                      // the buffer that the last sweep wrote
  void *send, *receive;            // the halo of one sweep
  dc_array arrays[DC_MOST_ARRAYS]; // the blocks of the state come first, in their order
  int count;
} dc_workspace;

// The constants and the state are the host's until they are placed elsewhere. The other arrays must
// be placed, and start as zeros.
void dc_list_arrays(const dc_plan *plan, const dc_state *state, dc_workspace *space);
void dc_place_array(dc_array *array, void *data);

// Sets up a copy of the workspace's sweep as sweep `index` of a launch.
void dc_aim_sweep(dc_sweep *sweep, const dc_sweeps *launch, const dc_workspace *space, int index);
void dc_turn_traces(dc_workspace *space, const dc_sweeps *launch); // after the launch

#endif
