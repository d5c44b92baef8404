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

// Ends it. A run that ends by itself gets one more spectrum, which watches points all over the
// mesh.
bool dc_close_coupler(dc_coupler *b);

// The taps that are taken from now on belong to a new spectrum. Gives its index. If the memory runs
// out, `kept` says so.
int dc_begin_spectrum(dc_coupler *b, dc_spectrum spectrum);

// The coupling's triangle is that of `cell`. The field there is ahead of the channel by `phase`.
void dc_couple(dc_coupler *b, bool is_load, dc_field field, dc_coupling coupling, int32_t cell,
               double phase);

// Couples a channel to one physical component at a point: every basis function's value there, times
// the hit's share. That is both what a delta source loads and what a probe reads.
void dc_couple_point(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                     int32_t channel);

// The phase between the two sides of a half-edge, which differ across a periodic wall.
double dc_phase_gap(const dc_coupler *b, dc_hit hit, dc_hit first);

// A point of one of an edge's two half-edges, from each side that it has; each side gets an equal
// share.
int dc_edge_point(const dc_domain *domain, int32_t side, int half, double along, dc_hit hits[2]);

// Gives its channel. If the memory runs out, `kept` says so.
int32_t dc_add_waveform(dc_coupler *b, dc_waveform waveform);

// The micro-cells that hold a point of the user's mesh. Refuses one outside, naming `place`.
bool dc_find_point(const dc_locator *locator, const double point[2], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error);

bool dc_locate_point(dc_coupler *b, const double point[2], const char *place,
                     dc_hit hits[DC_MAX_HITS], int *count);

#endif
