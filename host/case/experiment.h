// The part of a case that a solver is driven by and must record. The instruments fill it in.
#ifndef DC_CASE_EXPERIMENT_H
#define DC_CASE_EXPERIMENT_H

#include "demands.h"
#include "domain.h"
#include "formula.h"
#include "physics.h"
#include "pulse.h"

#include <string.h>

// A signal of the user's, and where it acts.
typedef struct {
  int component;
  dc_support support;
  dc_name group; // for a point, only the place
  double point[3],
      z[2]; // a plane has its height in the first, and a group its heights in the second
  dc_formula profile, signal;
  double delay;  // The source is off until then, and its signal begins there.
  bool is_pulse; // its signal is the band's pulse
  bool extends;  // through the PML
} dc_source;

// A point whose fields are kept at every step.
typedef struct {
  dc_name name;
  double point[3];
} dc_probe;

// How waves are launched and measured. A checkpoint keeps this, as it decides the taps and loads.
typedef struct {
  double tolerance;    // what a line's ends, a launch or an echo may each add to a wave's error
  bool measures_ahead; // of a line that launches, where the step leaves no error
  bool at_objects;     // widths are read there, and not where the wave enters
  bool balanced;       // see edge_taps.c
} dc_tap_choices;

typedef struct {
  dc_formula initial[DC_MAX_COMPONENTS];
  int source_count, probe_count;
  dc_source *sources;
  dc_probe *probes;
  dc_pulse pulse;           // that covers the band
  bool pulsed;              // a source has that pulse
  bool has_spectra;         // an instrument needs transforms
  bool ends_by_default;     // an instrument needs the whole response to the signal
  bool watches_band;        // a run ends only once the field all over the mesh has converged there
  const char *series_place; // null, or the key of an instrument that reads the probes' histories
  bool reads_sources;       // the field is read at the very points that are driven
  dc_tap_choices choices;

  // Each is launched in a run of its own. Only the instrument that launches knows what they mean.
  int excitation_count, *excitations;
  const char **excitation_names;

  struct {
    int count;
    double *frequencies;
  } whole_field; // is wanted at these
  struct {
    const char *place; // null if none are asked for
    int probe;
    double from, to, after;
  } resonances;
} dc_experiment;

// Whether the field is the response to a single signal, from rest.
static inline bool dc_has_one_signal(const dc_experiment *x, const dc_demands *demands) {
  for (int k = 1; k < x->source_count; k++) {
    const dc_source *own = &x->sources[k], *first = x->sources;
    if (own->is_pulse != first->is_pulse) return false;
    if (!own->is_pulse && strcmp(own->signal.text, first->signal.text) != 0) return false;
  }
  return dc_is_driven(demands) && !demands->has_initial;
}

// Without other spectra, the watched points stand for the probes.
static inline bool dc_watches_band(const dc_experiment *x) {
  return x->watches_band || !x->has_spectra;
}

static inline bool dc_gives_field(const dc_physics *physics,
                                  const dc_formula components[DC_MAX_COMPONENTS], dc_field field) {
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    if (components[k].text && dc_field_of(physics, k) == field) return true;
  return false;
}

static inline bool dc_any_formula(const dc_formula components[DC_MAX_COMPONENTS]) {
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    if (components[k].text) return true;
  return false;
}

#endif
