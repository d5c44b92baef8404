// The build compiles this file once for each precision, scheme and tuned degree, which it gives as
// DC_DEGREE, and once without that for the general kernel. It sets LEVELLED to 0 or 1, and names
// the result DC_KERNELS.
#include "sweeps.h"

#ifdef DC_DEGREE
DEFINE_SWEEPS(DC_KERNELS, DC_DEGREE + 1)
#else
DEFINE_SWEEPS(DC_KERNELS, GENERAL)
#endif
