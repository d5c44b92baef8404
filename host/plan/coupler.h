// Couples signals and samples to the unknowns, at points and on curves.
#ifndef DC_PLAN_COUPLER_H
#define DC_PLAN_COUPLER_H

#include "mesh/locate.h"
#include "wiring.h"

typedef struct {
  const dc_problem *problem;
  const dc_mesh *mesh;
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_log *log;
  int threads;        // 0 is one
  dc_locator locator; // built when first needed
  dc_wiring *wiring;
  int part;               // of complex fields: the one that taps read
  dc_pool *kept, scratch; // the first is for what outlives the couplings
  dc_error *error;
} dc_coupler;

// Begins a wiring for a run of this excitation. The caller frees the wiring's `coupling_pool` and
// the coupler's `scratch`, whatever happens.
bool dc_open_coupler(dc_coupler *b, const dc_problem *problem, int excitation, const dc_log *log,
                     dc_pool *pool, dc_wiring *wiring, dc_error *error);

bool dc_close_coupler(dc_coupler *b);

// The taps that are taken from now on belong to a new spectrum. Gives its index. If the memory runs
// out, `kept` says so.
int dc_begin_spectrum(dc_coupler *b, dc_spectrum spectrum);

// The coupling's triangle is that of `cell`. The field there is ahead of the channel by `phase`.
void dc_couple(dc_coupler *b, bool is_load, dc_field field, dc_coupling coupling, int32_t cell,
               double phase);

// The phase between the two sides of a half-edge, which differ across a periodic wall.
double dc_phase_gap(const dc_coupler *b, dc_hit hit, dc_hit first);

// Gives its channel. If the memory runs out, `kept` says so.
int32_t dc_add_waveform(dc_coupler *b, dc_waveform waveform);

// The micro-cells that hold a point of the user's mesh. Refuses one outside, naming `place`.
bool dc_find_point(const dc_locator *locator, const double point[3], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error);

// The same for a source or a monitor, which must not lie in a block.
bool dc_locate_point(dc_coupler *b, const double point[3], const char *place,
                     dc_hit hits[DC_MAX_HITS], int *count);

typedef struct {
  int32_t triangle, tap;
} dc_triangle_tap;

// The first of `count` taps that read a triangle. They are new unless it is one of the two newest,
// as the triangles of an edge are.
int32_t dc_tap_of_triangle(dc_coupler *b, dc_triangle_tap newest[2], int32_t triangle, int count);

#endif
