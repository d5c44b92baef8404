#include "module.h"

#include <metis.h>
#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

_Static_assert(sizeof(MPI_Request) <= DC_REQUEST_BYTES, "requests need more room");
_Static_assert(sizeof(idx_t) == sizeof(int32_t), "METIS must have 32-bit indices");

_Static_assert(sizeof(MPI_Comm) <= sizeof(dc_channel), "channels need more room");

typedef union {
  dc_channel channel;
  MPI_Comm communicator;
} handle;

static MPI_Comm of(dc_channel channel) {
  return (handle){.channel = channel}.communicator;
}

// A copy, so that no message of the calling program or of another simulation is taken for ours.
static dc_channel copy_of(MPI_Comm original) {
  handle copy = {.channel = {{0}}};
  MPI_Comm_dup(original, &copy.communicator);
  MPI_Comm_set_errhandler(copy.communicator, MPI_ERRORS_ARE_FATAL);
  return copy.channel;
}

static bool has_ended(void) {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended;
}

static void end_mpi(void) {
  if (!has_ended()) MPI_Finalize();
}

// Open MPI 4 reports only how it was built, and device pointers crash a UCX without CUDA. So its
// answer counts from version 5, and the user has the last word.
static bool takes_device_memory(void) {
  const char *wish = getenv("DUALCELL_CUDA_AWARE_MPI");
  if (wish && *wish) return strcmp(wish, "0") != 0;
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT && OMPI_MAJOR_VERSION >= 5
  return MPIX_Query_cuda_support() == 1;
#else
  return false;
#endif
}

// MPI cannot start twice, so it runs on until the process ends.
static bool start(dc_place_in_team *place, dc_channel *channel) {
  int running = 0, provided = 0;
  MPI_Initialized(&running);
  if (has_ended()) return false;
  if (!running && (MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided) != MPI_SUCCESS ||
                   atexit(end_mpi)))
    return false;
  MPI_Query_thread(&provided);
  MPI_Comm machine;
  *channel = copy_of(MPI_COMM_WORLD);
  MPI_Comm_rank(of(*channel), &place->rank);
  MPI_Comm_size(of(*channel), &place->size);
  MPI_Comm_split_type(of(*channel), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &place->local_rank);
  MPI_Comm_size(machine, &place->local_size);
  MPI_Comm_free(&machine);
  place->takes_device_memory = takes_device_memory();
  place->takes_threads = provided == MPI_THREAD_MULTIPLE;
  return true;
}

static dc_channel copy(dc_channel channel) {
  return copy_of(of(channel));
}

static void close_channel(dc_channel channel) {
  MPI_Comm communicator = of(channel);
  if (!has_ended()) MPI_Comm_free(&communicator);
}

// The one place where the library prints: the other ranks wait for messages that will not come.
static void abort_all(const char *message) {
  fprintf(stderr, "dualcell: %s\n", message);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

enum { PIECE = 1 << 30 }; // MPI counts in int

static int piece_at(size_t done, size_t bytes) {
  return bytes - done < PIECE ? (int)(bytes - done) : PIECE;
}

static void broadcast(dc_channel channel, void *data, size_t bytes, int from) {
  for (size_t done = 0; done < bytes; done += PIECE)
    MPI_Bcast((char *)data + done, piece_at(done, bytes), MPI_BYTE, from, of(channel));
}

static void merge(dc_channel channel, void *data, size_t bytes) {
  int rank;
  MPI_Comm_rank(of(channel), &rank);
  for (size_t done = 0; done < bytes; done += PIECE) {
    char *piece = (char *)data + done;
    MPI_Reduce(rank ? piece : MPI_IN_PLACE, rank ? NULL : piece, piece_at(done, bytes), MPI_BYTE,
               MPI_BOR, 0, of(channel));
  }
}

// Ranks decide on these sums, so all must have the same bits, which MPI_Allreduce does not promise.
static void sum(dc_channel channel, double *values, int count) {
  int rank;
  MPI_Comm_rank(of(channel), &rank);
  MPI_Reduce(rank ? values : MPI_IN_PLACE, rank ? NULL : values, count, MPI_DOUBLE, MPI_SUM, 0,
             of(channel));
  MPI_Bcast(values, count, MPI_DOUBLE, 0, of(channel));
}

static int least(dc_channel channel, int value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, of(channel));
  return value;
}

static void post(dc_channel channel, const dc_messages *messages, size_t size, const void *send,
                 void *receive, void *requests) {
  MPI_Request *request = requests;
  MPI_Datatype type = size == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
  for (int k = 0; k < messages->receive_count; k++) {
    dc_message m = messages->receives[k];
    MPI_Irecv((char *)receive + (size_t)m.first * size, m.count, type, m.rank, 0, of(channel),
              request++);
  }
  for (int k = 0; k < messages->send_count; k++) {
    dc_message m = messages->sends[k];
    MPI_Isend((const char *)send + (size_t)m.first * size, m.count, type, m.rank, 0, of(channel),
              request++);
  }
}

static void complete(const dc_messages *messages, void *requests) {
  MPI_Waitall(messages->send_count + messages->receive_count, requests, MPI_STATUSES_IGNORE);
}

// METIS keeps its random numbers in a global, so one thread calls it at a time.
static bool partition(dc_graph graph, int32_t parts, int32_t *part) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  idx_t options[METIS_NOPTIONS], cut;
  METIS_SetDefaultOptions(options);
  // In thousandths of imbalance: the slowest rank sets the pace.
  options[METIS_OPTION_UFACTOR] = graph.constraints > 1 ? 20 : 5;
  pthread_mutex_lock(&lock);
  int status =
      METIS_PartGraphKway(&graph.count, &graph.constraints, graph.first, graph.adjacent,
                          graph.weight, NULL, NULL, &parts, NULL, NULL, options, &cut, part);
  pthread_mutex_unlock(&lock);
  return status == METIS_OK;
}

__attribute__((visibility("default"))) extern const dc_ranks_module dualcell_ranks_module;
const dc_ranks_module dualcell_ranks_module = {
    start, copy, close_channel, abort_all, broadcast, merge, sum, least, post, complete, partition};
