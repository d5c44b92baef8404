// All kernels of one precision and scheme. Nothing is inlined here, so the degrees share most of
// their code, and one object compiles sooner than one for each.
#include "cuda/passes.cu" // NOLINT(bugprone-suspicious-include)
#include "cuda/sweeps.h"
#include "tuned_degrees.h"

#define NAME(family, part, levelled) family##_##part##_##levelled
#define DEFINE_GENERAL(levelled, family) DEFINE_SWEEPS(NAME(family, general, levelled), GENERAL)
#define DEFINE_TUNED(degree, levelled, family)                                                     \
  DEFINE_SWEEPS(NAME(family, degree, levelled), (degree) + 1)

DEFINE_GENERAL(LEVELLED, DC_FAMILY)
TUNED_IN_BOTH_SCHEMES(DEFINE_TUNED, LEVELLED, DC_FAMILY)
#if !LEVELLED
DEFINE_TUNED(0, 0, DC_FAMILY)
#endif
