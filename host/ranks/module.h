// What the module that links MPI and METIS offers. It is loaded only under a launcher.
// An error in MPI itself ends all ranks, by MPI's default handler.
#ifndef DC_RANKS_MODULE_H
#define DC_RANKS_MODULE_H

#include "plan/placement.h"

typedef struct {
  int rank, size, local_rank, local_size; // local: on this machine
  bool takes_device_memory;
  bool takes_threads; // several may call MPI at once
} dc_place_in_team;

// A graph in compressed rows. Each vertex has `constraints` weights, and each is to be balanced.
typedef struct {
  int32_t count, constraints;
  int32_t *first, *adjacent, *weight;
} dc_graph;

// An MPI communicator.
typedef struct {
  _Alignas(8) char bytes[8];
} dc_channel;

typedef struct {
  // Starts MPI unless it runs, and opens a channel among all ranks. MPI is ended at exit.
  bool (*start)(dc_place_in_team *place, dc_channel *channel);
  dc_channel (*copy)(dc_channel channel);
  void (*close)(dc_channel channel);
  void (*abort)(const char *message);
  void (*broadcast)(dc_channel channel, void *data, size_t bytes, int from);
  void (*merge)(dc_channel channel, void *data, size_t bytes); // bitwise or, onto rank 0
  void (*sum)(dc_channel channel, double *values, int count);
  int (*least)(dc_channel channel, int value);
  // `requests` has DC_REQUEST_BYTES for each message.
  void (*post)(dc_channel channel, const dc_messages *messages, size_t size, const void *send,
               void *receive, void *requests);
  void (*complete)(const dc_messages *messages, void *requests);
  bool (*partition)(dc_graph graph, int32_t parts, int32_t *part);
} dc_ranks_module;

enum { DC_REQUEST_BYTES = 8 };

#endif
