// What lies straight behind a port's line. For gradients, the device ends at that line.
#ifndef DC_DISCRETE_GUIDES_BACK_H
#define DC_DISCRETE_GUIDES_BACK_H

#include "line.h"

typedef struct {
  int32_t count, *triangles; // with those of the PML
  bool is_plain;             // They hold nothing but the port's straight guide.
} dc_back;

// If the memory runs out, `pool` says so.
dc_back dc_find_back(const dc_domain *domain, const dc_port_line *line, dc_pool *pool);

// Whether a point lies straight before or behind the line, or one of its ends.
bool dc_line_spans(const dc_domain *domain, const dc_port_line *line, const double x[2]);

// For a constant that changes `what` at the vertex of a micro-cell.
bool dc_refuse_change_at(const dc_coupler *b, const dc_name *constant, int32_t cell,
                         const char *what, const char *cure);

// For one that changes a guide at a port whose back is not plain.
bool dc_refuse_back(const dc_coupler *b, const dc_name *constant, int32_t cell);

#endif
