// The ports' modes and the S-parameters as named results.
#ifndef DC_PORTS_REPORT_H
#define DC_PORTS_REPORT_H

#include "results/tree.h"
#include "runs.h"

// `modes` is by port.
void dc_report_ports(const dc_problem *problem, const dc_ports *ports, const dc_port_modes *modes,
                     dc_tree *tree);
void dc_report_runs(const dc_port_runs *runs, dc_tree *tree);

#endif
