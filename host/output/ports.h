// S-parameters as a table and a plot; and with every mode excited, as a Touchstone file.
#ifndef DC_OUTPUT_PORTS_H
#define DC_OUTPUT_PORTS_H

#include "case/case.h"
#include "folder.h"
#include <complex.h>

// `s` is [excitation][mode][frequency].
bool dc_write_s(const dc_case *c, const double complex *s, dc_folder *folder, dc_error *error);

#endif
