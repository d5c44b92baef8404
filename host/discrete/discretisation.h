// What the engine, the instruments and the writers know of how the fields are held. There are two
// fields, which the time steps stagger, and each component belongs to one of them. How a triangle's
// unknowns are laid out, and what they mean, is known only to the discretisation.
#ifndef DC_DISCRETE_DISCRETISATION_H
#define DC_DISCRETE_DISCRETISATION_H

#include "harmonic.h"
#include "mirrors.h"
#include "plan/placement.h"
#include "ports.h"
#include "variations.h"
#include "waves.h"

struct dc_band;
struct dc_chunk;
struct dc_file;
struct dc_hardware;
struct dc_model;
struct dc_starter;
struct dc_view;

// The automatic plain step is at most this share of the limit.
#define DC_STEP_SAFETY 0.98

typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  dc_precision precision;
  int lanes;
  bool tangents_by_lane;
  int rank;
  const int32_t *part; // [triangle]: its rank; null if there is one rank
} dc_plan_request;

typedef struct {
  // Under plain leapfrog, half of e·M e + h⁻·M h⁺, which it conserves. With levels, the energy of
  // the true fields, to fourth order. The poles' own energy is part of it.
  double total;
  double scalar; // half of h·M h
  double rate;   // the same of ∂h/∂t
} dc_energy;

// The transforms of the fields on a curve, at the points of a quadrature rule. The power is
// Re Σ e conj(h) over the points.
typedef struct {
  int points;
  double *vector; // [point][frequency][2]: the tangential vector, times the point's weight
  double *scalar; // likewise, without a weight
} dc_curve_fields;

typedef struct {
  // Counts the problem's unknowns, and samples the materials at its nodes.
  bool (*discretise)(const struct dc_model *model, dc_problem *problem, dc_pool *pool,
                     dc_error *error);

  // Those of one field, in a triangle's record. The record has the two fields one after the other.
  int (*count)(const dc_problem *problem, dc_field field);

  // Of one real part of a triangle, on all hosts at the peak. `views` are those of engine/view.h.
  double (*bytes)(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                  const struct dc_hardware *hardware, bool views);
} dc_unknowns;

typedef struct {
  // Lays out one rank's batches and halo. The coefficients wait for `set_step`.
  bool (*build_plan)(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                     dc_error *error);
  void (*set_step)(dc_placement *placement, dc_stepping stepping, int threads);

  // Plain leapfrog's limit. With `remarks`, it speaks up if a sliver or the PML cuts the step.
  bool (*find_limit)(const dc_problem *problem, const struct dc_hardware *hardware,
                     const dc_log *log, bool remarks, double *dt_max, dc_error *error);

  // Fills limits[triangle] with a step that is safe for it in any mesh.
  void (*lone_steps)(const dc_domain *domain, const dc_basis *basis, double *limits);

  // Fills factors[triangle] with what losses multiply the masses around it by, in a step of `dt`.
  void (*spread_gains)(const dc_problem *problem, double dt, double *factors);

  // Whether the domain's paces for the step `dt` are stable. Null if the lone steps are bounds.
  bool (*check_levels)(const struct dc_hardware *hardware, const dc_domain *domain,
                       const dc_basis *basis, const double *limits, double dt, bool *stable,
                       dc_error *error);

  // Fills in what the band has about the initial data.
  bool (*survey_initial)(const dc_problem *problem, int threads, struct dc_band *band,
                         dc_error *error);

  const struct dc_starter *starter;

  // Turns complex records as the back end holds them into those that a user sees.
  void (*show_phases)(const dc_plan *plan, const struct dc_chunk *twins);
} dc_stepping_methods;

typedef struct {
  // Couples a channel to one component at a point: every basis function's value there, times the
  // hit's share. That is both what a delta source loads and what a probe reads.
  void (*point)(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                int32_t channel);

  // The loads of the experiment's sources.
  bool (*sources)(dc_coupler *b);

  // The next taps, which add up to the integral of the field times the conjugate of the source's
  // profile. The source does not go on through the PML.
  bool (*tap_source)(dc_coupler *b, const dc_source *source);

  // The mean power that a point source of the profile 1 gives out for cos(2πft), if the medium at
  // the point had no end. It is infinite if that absorbs the near field, and 0 if no wave travels.
  double (*power_alone)(const dc_problem *problem, int component, dc_hit hit, double frequency);

  // The next taps, for what leaves a triangle through this side, times `sign`.
  void (*edge)(dc_coupler *b, int32_t side, int sign, bool both_sides);

  // Where there are layers, these take its place. The first is for a column's side between two
  // heights, and the second for what rises through a column at a height between two layers.
  void (*wall)(dc_coupler *b, int32_t side, int sign, const double z[2]);
  void (*lid)(dc_coupler *b, int32_t triangle, int sign, double z);

  // The phasors of a spectrum whose taps are such edges, walls or lids.
  bool (*read_edges)(const struct dc_monitors *monitors, int spectrum, dc_pool *pool,
                     dc_curve_fields *fields, dc_error *error);
} dc_coupling_methods;

enum { DC_PIXELS_AT_ONCE = 8 };

// Sums over a view are rank 0's, and cover the user's triangles.
typedef struct {
  // Every component.
  void (*at_point)(const dc_problem *problem, const double *record, dc_hit point, double *values);

  // The components that a picture may show, at points of one micro-cell: [point][component].
  // `places` has their ξ, then their η, and then their z.
  void (*at_pixels)(const dc_problem *problem, const double *record, int32_t cell,
                    const double *places, double *values);

  // `view` is the engine's present state.
  bool (*energy)(const dc_problem *problem, const struct dc_view *view, dc_energy *energy,
                 dc_error *error);

  // The L2 norm of each component's difference from `exact` at `time`.
  bool (*distance)(const dc_problem *problem, const dc_formula exact[DC_MAX_COMPONENTS],
                   const struct dc_view *view, double time, double norms[DC_MAX_COMPONENTS],
                   dc_error *error);
} dc_field_methods;

typedef struct {
  struct dc_file *file;
  int threads, parts;
  dc_precision precision;
} dc_vtk_request;

// A .vtu file is begun, given all chunks, and then closed by the caller.
typedef struct {
  void *(*begin)(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                 dc_error *error); // null on failure
  void (*add)(void *writer, const struct dc_chunk *chunk);
} dc_vtk_methods;

typedef struct dc_discretisation {
  dc_unknowns unknowns;
  dc_stepping_methods steps;
  dc_coupling_methods couple;
  dc_field_methods fields;
  dc_vtk_methods vtk;
  dc_port_methods ports;
  dc_wave_methods waves;
  const dc_harmonic_methods *harmonic; // null if it has only time steps
  const dc_mirror_methods *mirrors;
  const dc_variation_methods *variations;
} dc_discretisation;

// The numbers that the two fields have in a triangle's record.
static inline size_t dc_size_of_fields(const dc_problem *problem) {
  const dc_unknowns *unknowns = &problem->discretisation->unknowns;
  return (size_t)unknowns->count(problem, DC_SCALAR) + (size_t)unknowns->count(problem, DC_VECTOR);
}

#endif
