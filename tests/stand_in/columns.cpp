// The kernels for prisms, of one precision.
#include "cuda/columns.h"
#include "tuned_degrees.h"

#define NAME(family, part) family##_columns_##part
#define DEFINE_GENERAL(family) DEFINE_COLUMNS(NAME(family, general), 0)
#define DEFINE_TUNED(degree, family) DEFINE_COLUMNS(NAME(family, degree), (degree) + 1)

DEFINE_GENERAL(DC_FAMILY)
DC_TUNED_ON_PRISMS(DEFINE_TUNED, DC_FAMILY)
