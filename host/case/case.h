// A case whose keys and values have been checked, as far as that is possible without the mesh.
// What the user left open is 0, or DC_ANY_DEGREE, until defaults.h or a checkpoint has chosen it.
// Each `place` begins a message about its item: "FILE:LINE: KEY".
#ifndef DC_CASE_H
#define DC_CASE_H

#include "formula.h"
#include "material.h"
#include "physics.h"
#include "plan.h"
#include "port.h"
#include "pulse.h"
#include "shapes.h"

enum {
  DC_MAX_PROBES = 10000,
  DC_MAX_SOURCES = 10000,
  DC_MAX_FREQUENCIES = 100000, // over all fluxes
  DC_MAX_SNAPSHOTS = 100000,
  DC_MAX_LAYERS = 1000,
  DC_MAX_POLES = 1000, // of one weight
  DC_MAX_WAVE_VECTORS = 10000,
  DC_MAX_SHAPES = 10000,
  DC_MAX_VERTICES = 400000, // over all shapes
  DC_MAX_PORTS = 100,
  DC_MAX_MODES = 20, // of a port
  DC_MAX_MAPS = 32,
  DC_LONGEST_SOUND = 3600, // seconds in a wav file
  DC_OPEN_BOUNDARY = -3,   // these two stand beside the kinds of wall
  DC_PERIODIC_BOUNDARY = -4,
};

enum { DC_ANY_DEGREE = -1 };

#define DC_USUAL_ACCURACY 1e-3

typedef enum { DC_AT_POINT, DC_ON_CURVE, DC_IN_REGION } dc_support; // the value is the dimension

typedef struct {
  int component;
  dc_support support;
  dc_name group; // for a point, only the place
  double point[2];
  dc_formula profile, signal;
  bool is_pulse; // its signal is the band's pulse
  bool extends;  // through the layers
} dc_source;

typedef struct {
  dc_name name;
  double point[2];
} dc_probe;

typedef struct {
  dc_name name, curve;
  double direction[2]; // zero for outward
  int count, first;    // its part of the case's frequencies
  const double *frequencies;
} dc_flux;

typedef enum { DC_ANY_SCHEME, DC_AUTO_SCHEME, DC_PLAIN_SCHEME } dc_scheme;

typedef struct {
  const char *source; // the file
  struct {
    const char *path, *place; // null if a program gave the mesh
    double size;              // 0 if not given, like the order
    int order;
    const char *definitions; // a script that sets a .geo's constants, or null
  } mesh;
  dc_geometry_case geometry;
  double accuracy;  // that the defaults aim at
  const char *unit; // of length, for labels; or null
  const dc_physics *physics;
  int degree, sizing_degree; // the second sets the mesh's size, and a finer solution keeps it
  dc_precision precision;

  dc_material default_material;
  dc_boundary default_boundary;
  int material_count, boundary_count;
  dc_material *materials;
  dc_boundary *boundaries;
  int wall_count;
  dc_wall *walls; // with an impedance
  struct {
    const char *place; // null if the fields are real
    double vector[2];
  } bloch;
  struct {
    const char *place;                  // null if not given
    int point_count, leg_points, count; // along the whole path, and on each leg; and the bands
    double (*points)[2];
    double near, light_line; // a frequency and an index, or 0
  } bands;
  struct {
    const char *place; // null if not given
    int count;
    double near, bend; // an index and a radius, or 0
  } modes;
  struct {
    const char *place; // null in the plane
    int m;
  } revolve;
  struct {
    const char *place; // null if there is no mirror
    int walls[2];      // by the axis of its normal: its kind, or 0
  } symmetry;
  struct {
    const char *place; // null if not given
    int count;
    double *frequencies, *ascending; // in the order given, and sorted
    double low, high;
    bool by_wavelength;
    bool pulsed; // a source has the band's pulse
  } band;
  dc_pulse pulse; // that covers the band
  struct {
    double thickness, reflection;
    int layers; // 0 to choose
    bool backing;
    const char *place;
  } pml;

  dc_formula initial[DC_MAX_COMPONENTS], exact[DC_MAX_COMPONENTS];
  int source_count, probe_count, flux_count, frequency_count;
  dc_source *sources;
  dc_probe *probes;
  int spectrum_count; // the fluxes, and after them those that ports, a plane wave or an open end
                      // need
  dc_flux *fluxes;
  double *frequencies; // of the fluxes
  bool balances_taps;  // see plan/edge_taps.c
  int port_count, mode_count;
  dc_port *ports;
  int excitation_count, *excitations; // the modes that are launched, each in a run of its own
  int launched;                       // the mode of this run
  struct {
    const char *place; // null if there is no plane wave
    double direction[2];
    int angles;
    bool periodic;
    bool at_objects; // widths are read there, with a second spectrum; else where the wave enters
  } scattering;
  struct {
    int count;
    double *frequencies;
  } maps;
  struct {
    const char *place; // null if none are asked for
    int probe;
    double from, to, after;
  } resonances;

  struct {
    double end, step; // 0 if not given
    bool open_ended;  // it ends when the spectra are known to the tolerance
    double tolerance;
    dc_scheme scheme;
    bool check;
    const char *place;
  } time;
  struct {
    double every, checkpoint; // 0 if not given
    int time_count;
    double *times;
    bool vtu, png, gif, wav, compact;
  } output;
} dc_case;

// Complex fields have two parts, and so six components: the real ones, then the imaginary ones.
static inline int dc_part_count(const dc_case *c) {
  return c->bloch.place ? 2 : 1;
}
static inline int dc_component_count(const dc_case *c) {
  return 3 * dc_part_count(c);
}
static inline int dc_probe_columns(const dc_case *c) {
  return dc_component_count(c) * c->probe_count;
}

static inline bool dc_gives_field(const dc_formula components[DC_MAX_COMPONENTS], dc_field field) {
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    if (components[k].text && (k % 3 > 0) == (field == DC_VECTOR)) return true;
  return false;
}
static inline bool dc_any_formula(const dc_formula components[DC_MAX_COMPONENTS]) {
  return dc_gives_field(components, DC_SCALAR) || dc_gives_field(components, DC_VECTOR);
}

static inline bool dc_launches_wave(const dc_case *c) {
  return c->port_count || c->scattering.place;
}

// Whether the drawing is a waveguide's cross-section.
static inline bool dc_is_guide(const dc_case *c) {
  return c->physics->all_components && !c->revolve.place;
}

static inline bool dc_extends_source(const dc_case *c) {
  for (int k = 0; k < c->source_count; k++)
    if (c->sources[k].extends) return true;
  return false;
}

static inline double dc_band_centre(const dc_case *c) {
  return c->band.by_wavelength ? 2 / (1 / c->band.low + 1 / c->band.high)
                               : (c->band.low + c->band.high) / 2;
}

#endif
