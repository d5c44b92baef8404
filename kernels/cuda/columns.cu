// The build compiles this file once for each precision and tuned degree, which it gives as
// DC_DEGREE, and once without that for the general kernel. It names the result DC_KERNELS.
#include "columns.h"

#ifdef DC_DEGREE
DEFINE_COLUMNS(DC_KERNELS, DC_DEGREE + 1)
#else
DEFINE_COLUMNS(DC_KERNELS, 0)
#endif
