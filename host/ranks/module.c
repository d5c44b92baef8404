#include "module.h"

#include <metis.h>
#include <mpi.h>
#include <stdio.h>

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

_Static_assert(sizeof(MPI_Request) <= DC_REQUEST_BYTES, "requests need more room");
_Static_assert(sizeof(idx_t) == sizeof(int32_t), "METIS must have 32-bit indices");

static MPI_Comm world; // a copy, so that no message of the calling program is mistaken for ours
static bool started_here;

static bool start(dc_place_in_team *place) {
  int running = 0, provided = 0;
  MPI_Initialized(&running);
  started_here = !running;
  if (started_here && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
    return false;
  MPI_Comm machine;
  MPI_Comm_dup(MPI_COMM_WORLD, &world);
  MPI_Comm_set_errhandler(world, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(world, &place->rank);
  MPI_Comm_size(world, &place->size);
  MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &place->local_rank);
  MPI_Comm_size(machine, &place->local_size);
  MPI_Comm_free(&machine);
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
  place->takes_device_memory = MPIX_Query_cuda_support() == 1;
#endif
  return true;
}

static void stop(void) {
  MPI_Comm_free(&world);
  if (started_here) MPI_Finalize();
}

// The one place where the library prints: the other ranks wait for messages that will not come.
static void abort_all(const char *message) {
  fprintf(stderr, "dualcell: %s\n", message);
  MPI_Abort(world, 1);
}

enum { PIECE = 1 << 30 }; // MPI counts in int

static int piece_at(size_t done, size_t bytes) {
  return bytes - done < PIECE ? (int)(bytes - done) : PIECE;
}

static void broadcast(void *data, size_t bytes, int from) {
  for (size_t done = 0; done < bytes; done += PIECE)
    MPI_Bcast((char *)data + done, piece_at(done, bytes), MPI_BYTE, from, world);
}

static void merge(void *data, size_t bytes) {
  int rank;
  MPI_Comm_rank(world, &rank);
  for (size_t done = 0; done < bytes; done += PIECE) {
    char *piece = (char *)data + done;
    MPI_Reduce(rank ? piece : MPI_IN_PLACE, rank ? NULL : piece, piece_at(done, bytes), MPI_BYTE,
               MPI_BOR, 0, world);
  }
}

// Ranks decide on these sums, so all must have the same bits, which MPI_Allreduce does not promise.
static void sum(double *values, int count) {
  int rank;
  MPI_Comm_rank(world, &rank);
  MPI_Reduce(rank ? values : MPI_IN_PLACE, rank ? NULL : values, count, MPI_DOUBLE, MPI_SUM, 0,
             world);
  MPI_Bcast(values, count, MPI_DOUBLE, 0, world);
}

static int least(int value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, world);
  return value;
}

static void post(const dc_messages *messages, size_t size, const void *send, void *receive,
                 void *requests) {
  MPI_Request *request = requests;
  MPI_Datatype type = size == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
  for (int k = 0; k < messages->receive_count; k++) {
    dc_message m = messages->receives[k];
    MPI_Irecv((char *)receive + (size_t)m.first * size, m.count, type, m.rank, 0, world, request++);
  }
  for (int k = 0; k < messages->send_count; k++) {
    dc_message m = messages->sends[k];
    MPI_Isend((const char *)send + (size_t)m.first * size, m.count, type, m.rank, 0, world,
              request++);
  }
}

static void complete(const dc_messages *messages, void *requests) {
  MPI_Waitall(messages->send_count + messages->receive_count, requests, MPI_STATUSES_IGNORE);
}

static bool partition(dc_graph graph, int32_t parts, int32_t *part) {
  idx_t options[METIS_NOPTIONS], constraints = 1, cut;
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_UFACTOR] = 5; // thousandths of imbalance: the slowest rank sets the pace
  return METIS_PartGraphKway(&graph.count, &constraints, graph.first, graph.adjacent, graph.weight,
                             NULL, NULL, &parts, NULL, NULL, options, &cut, part) == METIS_OK;
}

__attribute__((visibility("default"))) extern const dc_ranks_module dualcell_ranks_module;
const dc_ranks_module dualcell_ranks_module = {start, stop,  abort_all, broadcast, merge,
                                               sum,   least, post,      complete,  partition};
