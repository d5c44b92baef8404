// Ports, S-parameters, fluxes and scattering as named results.
#ifndef DC_RESULTS_WAVES_H
#define DC_RESULTS_WAVES_H

#include "analysis/port_runs.h"
#include "analysis/scattering.h"
#include "tree.h"

void dc_report_ports(const dc_problem *problem, const dc_instruments *instruments, dc_tree *tree);
void dc_report_runs(const dc_case *c, const dc_port_runs *runs, dc_tree *tree);
void dc_report_fluxes(const dc_case *c, const double *powers, const dc_port_runs *runs,
                      dc_tree *tree);
void dc_report_scattering(const dc_case *c, const dc_scattering *scattering, dc_tree *tree);

// The case's unit of frequency in hertz, or 0 if that is not known.
double dc_hertz_in(const dc_case *c);

// "b,a" for row [excitation][mode] of the S-parameters.
const char *dc_s_name(const dc_case *c, int row, dc_pool *pool);

#endif
