// The plane's equations at one frequency, which are those of discrete/section.
#ifndef DC_PLANE_HARMONIC_H
#define DC_PLANE_HARMONIC_H

#include "discrete/harmonic.h"

extern const dc_harmonic_methods dc_plane_harmonics;

#endif
