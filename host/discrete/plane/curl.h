// The curl on one triangle, for the host.
#ifndef DC_PLANE_CURL_H
#define DC_PLANE_CURL_H

#include "domain.h"

// curl = C e, with both laid out as in layout.h.
void dc_triangle_curl(const dc_basis *basis, const double *e, double *curl);

// e = Cᵀ h, for each micro-cell by itself.
void dc_triangle_transposed_curl(const dc_basis *basis, const double *h, double *e);

#endif
