// What the module that links MPI and METIS offers. It is loaded only under a launcher.
// An error in MPI itself ends all ranks, by MPI's default handler.
#ifndef DC_RANKS_MODULE_H
#define DC_RANKS_MODULE_H

#include "plan/planner.h"

typedef struct {
  int rank, size, local_rank, local_size; // local: on this machine
  bool takes_device_memory;
} dc_place_in_team;

// A graph in compressed rows, with a weight on each vertex.
typedef struct {
  int32_t count;
  int32_t *first, *adjacent, *weight;
} dc_graph;

typedef struct {
  bool (*start)(dc_place_in_team *place);
  void (*stop)(void);
  void (*abort)(const char *message);
  void (*broadcast)(void *data, size_t bytes, int from);
  void (*merge)(void *data, size_t bytes); // bitwise or, onto rank 0
  void (*sum)(double *values, int count);
  int (*least)(int value);
  // `requests` has DC_REQUEST_BYTES for each message.
  void (*post)(const dc_messages *messages, size_t size, const void *send, void *receive,
               void *requests);
  void (*complete)(const dc_messages *messages, void *requests);
  bool (*partition)(dc_graph graph, int32_t parts, int32_t *part);
} dc_ranks_module;

enum { DC_REQUEST_BYTES = 8 };

#endif
