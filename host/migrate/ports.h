// The ports of the releases that wrote checkpoints of formats 1 and 2.
#ifndef DC_MIGRATE_PORTS_H
#define DC_MIGRATE_PORTS_H

#include "case/case.h"

void dc_ports_as_released(dc_case *c);

#endif
