// What a case's experiment asks of the mesh, the materials and the PML. Those stages know no more
// of the instruments than this.
#ifndef DC_CASE_DEMANDS_H
#define DC_CASE_DEMANDS_H

#include "name.h"

#include <stdbool.h>

#define DC_USUAL_ACCURACY 1e-3

// At a fixed angle, the PML must absorb orders whose wave number across the row is this share of
// the least that the angle has.
#define DC_TILT_MARGIN 0.5

// Seen from above, the first three have their value as their dimension. The last is a level plane.
typedef enum { DC_AT_POINT, DC_ON_CURVE, DC_IN_REGION, DC_ON_PLANE } dc_support;

// A place where the field is driven or read.
typedef struct {
  enum { DC_DRIVEN, DC_READ } role;
  dc_support support;
  dc_name group; // for a point, only the place
  double point[2], z;
} dc_site;

// The wave that the program launches by itself, with the band's pulse.
typedef enum { DC_NO_WAVE, DC_GUIDED_WAVE, DC_WAVE_IN_OPEN_BOX, DC_WAVE_ON_ROW } dc_launch;

typedef struct {
  int site_count;
  dc_site *sites;
  dc_launch launch;
  double tilt;           // the sine of a fixed angle on a row, or 0
  int entry_face;        // of that wave: twice the axis, and one more for the high side
  bool extends;          // a source goes on through the PML
  bool shows_field;      // it may be looked at anywhere in the mesh
  bool reads_open_sides; // the fields are read where the PML begins
  bool has_initial;      // the field does not start at rest
  bool has_plain_step;   // the user gave a step, and did not ask for local ones
  bool is_swept;         // it is solved in the frequency domain, and takes no steps

  int frequency_count;
  double *frequencies;    // that results are asked for, in no order and with repeats
  double lowest, highest; // of the positive ones, or 0
  const char *highest_place;
} dc_demands;

static inline bool dc_is_site(const dc_site *site, int role, dc_support support) {
  return (int)site->role == role && site->support == support;
}

static inline bool dc_is_driven(const dc_demands *d) {
  for (int k = 0; k < d->site_count; k++)
    if (d->sites[k].role == DC_DRIVEN) return true;
  return d->launch != DC_NO_WAVE;
}

static inline bool dc_has_plane_wave(const dc_demands *d) {
  return d->launch == DC_WAVE_IN_OPEN_BOX || d->launch == DC_WAVE_ON_ROW;
}

#endif
