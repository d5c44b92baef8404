// From a document to a case.
#ifndef DC_READ_H
#define DC_READ_H

#include "case.h"
#include "instrument_keys.h"

// The result points into `pool` alone. `functions` are a program's callbacks.
// `instruments` ends with a null.
bool dc_case_read(const dc_node *root, const dc_scope *functions, bool has_mesh,
                  const dc_instrument_keys *const *instruments, dc_pool *pool, dc_case *result,
                  dc_error *error);

#endif
