// What every back end offers: it takes a plan and runs sweeps.
#ifndef DC_BACKEND_H
#define DC_BACKEND_H

#include "error.h"
#include "plan.h"

// The stages of a sweep, in order. Leapfrog's scalar update is taken as two equal halves, so
// between CLOSE and OPEN both fields are at the same time. A run can pause there, be saved, and go
// on with the same bits as if it had not.
enum {
  DC_PROJECT = 1 << 0, // finish the vector's update from the traces of the sweep before
  DC_CLOSE = 1 << 1,   // h += -dt/2 M⁻¹ (C e - load)
  DC_RECORD = 1 << 2,  // read the taps
  DC_OPEN = 1 << 3,    // h += -dt/2 M⁻¹ (C e - load)
  DC_CLEAR = 1 << 4,   // e = 0
  DC_DRIFT = 1 << 5,   // e += dt M⁻¹ (Cᵀ h + load), but for the projection; write the traces
  DC_LIFT = 1 << 6,    // write the traces of a vector that was sampled cell by cell
  // With levels, a sweep that drifts is followed by the extra sweeps of its step. A back end adds
  // these two stages by itself; step/scalar.h has their formulas.
  DC_SAVE = 1 << 7,
  DC_CORRECT = 1 << 8,

  DC_PUBLISH = DC_DRIFT | DC_LIFT, // either one writes traces, and the fans are solved after it
  DC_ARRIVE = DC_PROJECT | DC_CLOSE | DC_RECORD,
  DC_DEPART = DC_OPEN | DC_DRIFT,
  DC_STEP = DC_ARRIVE | DC_DEPART,
  DC_EXTRA_SWEEP = DC_PROJECT | DC_CORRECT | DC_DRIFT,
};

typedef struct {
  unsigned stages;
  int count;             // steps: at most the back end's `capacity`
  const double *signals; // [count][signal][dc_load_part], or null for no loads
  double *samples;       // [count][tap]: with DC_RECORD, filled by the time that `wait` returns
} dc_sweeps;

// The state in the host's memory, in the plan's layout and precision.
typedef struct {
  void *block[DC_BLOCKS];
} dc_state;

// How many sweeps each of these steps takes.
static inline int dc_sweeps_in_step(const dc_operator *op, unsigned stages) {
  return stages & DC_DRIFT ? 1 << op->deepest : 1;
}

// Carries the halo of a sweep of some level between ranks. `start` may use both buffers until
// `finish` returns.
typedef struct {
  void (*start)(void *context, int level, const void *send, void *receive);
  void (*finish)(void *context, int level);
  void *context;
  bool takes_device_memory;
} dc_exchange;

typedef struct {
  int threads, device;
  int capacity; // steps in one launch
  int depth;    // CPU: sweeps that a batch takes while it is in cache, or 0 to choose
  dc_exchange exchange;
  double host_room; // GPU: bytes of the host's memory that are to be had, besides the state
  bool gives_way;   // CPU: it uses fewer threads while other processes want the cores
} dc_backend_options;

typedef struct dc_backend dc_backend;

// How a device sums the fields of a few steps and then undoes those steps, with only the sums
// crossing the bus. The back end is at a pause in each call.
typedef struct {
  // Keeps the state and clears the sums, if they fit in its memory.
  bool (*begin)(dc_backend *backend, bool *fits, dc_error *error);
  // Adds the scalar and the vector, each times its weight.
  bool (*add)(dc_backend *backend, const double weights[2], dc_error *error);
  // Puts the sums into the two fields of `sums`, and goes back to the state that it kept.
  bool (*end)(dc_backend *backend, const dc_state *sums, dc_error *error);
} dc_look_ahead;

typedef struct {
  const char *name;
  // For a GPU, the part of `check` that takes no time and starts nothing.
  bool (*find_driver)(dc_error *error);
  // Whether it can run here; if not, the error says why. A device of -1 - k asks for the turn of
  // rank k on this machine, and is replaced with the one chosen.
  bool (*check)(int *device, dc_error *error);
  // If its double precision is slow, how many times as fast a model makes single; else 0. May be
  // null.
  double (*single_gain)(int device, int degree);
  // Whether it runs this degree on its general kernel, though a build could tune it. May be null.
  bool (*is_untuned)(int degree, bool columns);
  int (*lanes)(int degree, bool columns, dc_precision precision);
  bool tangents_by_lane; // see layout.h
  // The plan outlives the back end and does not change. The state starts as zeros.
  dc_backend *(*create)(const dc_plan *plan, const dc_backend_options *options, dc_error *error);
  void (*destroy)(dc_backend *backend);

  // `launch` may return at once. Its inputs are free again then, but `wait` must follow it.
  bool (*launch)(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error);
  bool (*wait)(dc_backend *backend, dc_error *error);
  // The Euclidean norm of the scalar's numbers: not finite if one of them is not.
  bool (*norm)(dc_backend *backend, double *norm, dc_error *error);

  // `upload` takes the fields from `state`, and `download` brings them there.
  bool (*upload)(dc_backend *backend, dc_error *error);
  bool (*download)(dc_backend *backend, dc_error *error);

  const dc_look_ahead *look_ahead; // may be null

  // Lanczos' vector algebra on the scalar h and two vectors v and u, in the inner product of
  // `mass`, which is laid out like h and outlives the back end. It may overwrite the vector e.
  // Sets v = h and u = 0.
  bool (*krylov_start)(dc_backend *backend, const void *mass, dc_error *error);
  // Gives <h, v>.
  bool (*krylov_dot)(dc_backend *backend, double *dot, dc_error *error);
  // Sets (h, v, u) to (w, w, v) for w = c0 h + c1 v + c2 u, and gives <w, w>.
  bool (*krylov_next)(dc_backend *backend, const double c[3], double *square, dc_error *error);

  // Tells a profiler that the launches worth looking at begin here. May be null.
  void (*start_profile)(void);
} dc_backend_type;

struct dc_backend {
  const dc_backend_type *type;
  const dc_plan *plan;
  dc_state state;
  bool detached; // `state` is a copy, which sweeps leave alone
};

extern const dc_backend_type dc_reference_backend;

// The only name that the CUDA back end exports, where it is a shared library of its own.
__attribute__((visibility("default"))) const dc_backend_type *dc_cuda(void);

// The CPU back end for each instruction set, the fastest first, up to a null.
extern const dc_backend_type *const dc_cpu_backends[];

#endif
