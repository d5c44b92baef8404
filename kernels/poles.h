// A weight that depends on the frequency, and its trapezoidal rule. docs/media.md has the formulas.
#ifndef DC_POLES_H
#define DC_POLES_H

#include <stdbool.h>

typedef enum { DC_LORENTZ, DC_DRUDE, DC_DEBYE } dc_pole_kind;

typedef struct {
  dc_pole_kind kind;
  double strength, frequency, damping, time; // Debye's has only the first and the last
} dc_pole;

// In a levelled step, the rule makes a material answer at a frequency that is too high by
// (ω dt)² / 12. The trim undoes that within the band. All zeros mean none.
typedef struct {
  double lines_below; // A Lorentz pole below this frequency is moved so that its line stays put.
  double strength, frequency; // The other terms change by these shares of themselves, times dt².
  double constant;            // This times dt² is added to the weight,
  double least_constant;      // but no less than this, which the stable step can spare.
} dc_trim;

// What is added to a weight's base.
typedef struct {
  double conductivity;
  int pole_count;
  dc_pole *poles; // Lorentz's come first
  dc_trim trim;
} dc_dispersion;

// Whether it has a Drude or Lorentz pole.
static inline bool dc_oscillates(const dc_dispersion *dispersion) {
  return dispersion->pole_count && dispersion->poles[0].kind != DC_DEBYE;
}

// The real and imaginary parts of that at a frequency, which is positive.
void dc_dispersion_at(const dc_dispersion *dispersion, double frequency, double value[2]);

// The same as a levelled step of dt sees it, with its trim.
void dc_stepped_dispersion_at(const dc_dispersion *dispersion, double frequency, double dt,
                              double value[2]);

// A step of the field from y to y' changes a pole's polarisation by β (y' - y) + s + direct × y.
// The states then move on:
//
//   s += input × y - decay × s - restoring × Q        Q += s + direct × y
//
// Only Lorentz's pole has a restoring force, and so only it needs Q.
typedef struct {
  double beta, direct, input, decay, restoring;
  double start[2];     // s and Q of a pole at rest, over y
  double energy[2][3]; // twice its energy is the sum of the squares of these rows times (y, s, Q)
} dc_section;

// What the sections are made for.
typedef struct {
  double dt;    // With 0, the poles do nothing.
  double added; // to the damping rate of a Drude or Lorentz pole
  double unit;  // The sections are in units of this weight.
  bool trimmed;
} dc_pole_rule;

dc_section dc_section_of(const dc_dispersion *dispersion, int pole, dc_pole_rule rule);

// Only `beta` and `direct`, summed over the conductivity and all the poles.
dc_section dc_sum_sections(const dc_dispersion *dispersion, dc_pole_rule rule);

#endif
