// Couples signals and samples to the unknowns, at points and on curves.
#ifndef DC_PLAN_COUPLER_H
#define DC_PLAN_COUPLER_H

#include "mesh/locate.h"
#include "problem.h"
#include "surface.h"
#include <complex.h>

// One entry of the plan's loads or taps.
typedef struct {
  int32_t triangle, position; // as in layout.h; with complex fields the triangle is a twin
  int32_t channel;            // the source, or the tap
  double weight;
} dc_coupling;

typedef struct {
  int64_t count;
  dc_coupling *items; // by dc_field; a tap reads one triangle, or a pair of twins
} dc_couplings;

// A flux has three taps for each of the n nodes of a half-edge: the tangential e at that dual node,
// times its weight, and the two sides' parts of the scalar, at that primal node.
enum { DC_TAPS_PER_POINT = 3 };

// A signal that the program makes: a term of the band's pulse, or the integral of a source's
// signal.
typedef struct {
  dc_field field;
  int integral_of; // a source, or -1
  double delay;
  int order; // see pulse.h
  bool quadrature;
} dc_drive;

// A dual node on a curve of the mesh's edges, seen from one side: its front.
typedef struct {
  int32_t cell;
  int half, along;
  double x[2], normal[2]; // which points to the front
  double length;          // its weight in an integral
} dc_gate_point;

// A curve on which waves are launched or measured. With h and the tangential e at its points, ∫ h e
// is the power that goes to the front.
typedef struct {
  int32_t point_count;
  dc_gate_point *points;
  int mode_count;          // of a port: those that it lists, and then the others that matter
  double complex *numbers; // of a port, [mode][frequency]: the wave numbers
  struct dc_port_modes *modes;
  double origin; // of a plane wave: the delay at x is this, and x·direction over the speed
} dc_gate;

// A node of one field in an object that a plane wave meets.
typedef struct {
  dc_hit hit;
  dc_field field;
  bool radiates;      // no contour encloses it
  double x[2], area;  // the second is its weight in an integral
  dc_symmetric grade; // the base weight there over the triangle's; the scalar's is xx
  // A node of a surface has two taps, which add up to this channel; see surface.h.
  const dc_dispersion *surface;
  dc_edge_node edge;
  dc_surface_channel channel;
} dc_object_node;

typedef struct {
  int32_t node_count;
  dc_object_node *nodes;
  bool hold_loss; // all of it
} dc_objects;

// The couplings are needed only until a plan has them.
typedef struct {
  dc_pool coupling_pool;
  dc_couplings loads[2], taps[2];
  int32_t signal_count, tap_count; // the signals are the sources', and then the drives
  dc_drive *drives;
  dc_gate *gates; // for each spectrum after the fluxes
  dc_objects objects;
  // Probe p has three taps, one a component, for each triangle that it touches: from probe_tap[p]
  // on. With complex fields, each part of a probe counts as one, and a flux has all its taps twice.
  int32_t *probe_tap; // [probe + 1]
  int32_t *flux_tap;  // [flux + 1]
} dc_instruments;

typedef struct {
  const dc_case *c;
  const dc_mesh *mesh;
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_log *log;
  int threads;        // 0 is one
  dc_locator locator; // built when first needed
  dc_instruments *result;
  int part;               // of complex fields: the one that taps read
  dc_pool *kept, scratch; // the first is for what outlives the couplings
  dc_error *error;
} dc_coupler;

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

// Gives the gate the points of these sides of its front triangles.
bool dc_list_points(const dc_coupler *b, const int32_t *sides, int32_t count, dc_pool *pool,
                    dc_gate *gate);

// Gives its channel. If the memory runs out, `kept` says so.
int32_t dc_add_drive(dc_coupler *b, dc_drive drive);

// The micro-cells that hold a point of the user's mesh. Refuses one outside, naming `place`.
bool dc_find_point(const dc_locator *locator, const double point[2], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error);

bool dc_locate_point(dc_coupler *b, const double point[2], const char *place,
                     dc_hit hits[DC_MAX_HITS], int *count);

#endif
