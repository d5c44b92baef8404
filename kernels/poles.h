// A weight that depends on the frequency, and its trapezoidal rule. docs/media.md has the formulas.
#ifndef DC_POLES_H
#define DC_POLES_H

typedef enum { DC_LORENTZ, DC_DRUDE, DC_DEBYE } dc_pole_kind;

typedef struct {
  dc_pole_kind kind;
  double strength, frequency, damping, time; // Debye's has only the first and the last
} dc_pole;

// What is added to a weight's base.
typedef struct {
  double conductivity;
  int pole_count;
  dc_pole *poles; // Lorentz's come first
} dc_dispersion;

// The real and imaginary parts of that at a frequency, which is positive.
void dc_dispersion_at(const dc_dispersion *dispersion, double frequency, double value[2]);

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

// In units of the weight `unit`, and with `added` to the damping rate of a Drude or Lorentz pole.
// With dt = 0 the pole does nothing.
dc_section dc_section_of(dc_pole pole, double dt, double added, double unit);

// Only `beta` and `direct`, summed over the conductivity and all the poles.
dc_section dc_sum_sections(const dc_dispersion *dispersion, double dt, double added, double unit);

#endif
