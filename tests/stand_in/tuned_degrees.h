// The stand-in has every tuned kernel, whichever degrees the build has tuned.
#ifndef STAND_IN_TUNED_DEGREES_H
#define STAND_IN_TUNED_DEGREES_H

// clang-format off
#define TUNED_IN_BOTH_SCHEMES(X, levelled, name) \
  X(1, levelled, name) X(2, levelled, name) X(3, levelled, name) X(4, levelled, name) \
  X(5, levelled, name) X(6, levelled, name) X(7, levelled, name) X(8, levelled, name)
#define DC_TUNED_ON_GPUS(X, name) \
  X(0, 0, name) TUNED_IN_BOTH_SCHEMES(X, 0, name) TUNED_IN_BOTH_SCHEMES(X, 1, name)
#define DC_TUNED_ON_PRISMS(X, name) X(1, name) X(2, name) X(3, name) X(4, name)
// clang-format on

enum { DC_LAST_PRISM_DEGREE = 4 };

#endif
