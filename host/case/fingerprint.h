// A hash of what the user gave, by which a checkpoint knows its case. It is part of the format, so
// it never changes for a case that a release has accepted.
#ifndef DC_CASE_FINGERPRINT_H
#define DC_CASE_FINGERPRINT_H

#include "case.h"

// `c` was read from `root` and `functions`, and `elements` is a program's own mesh or empty. The
// hash leaves out what a restart may change, and the degree and precision, which are stored as they
// are. A number counts by its value, a mesh file by its contents, and a function only as being one.
bool dc_fingerprint_case(const dc_node *root, const dc_scope *functions, dc_bytes elements,
                         const dc_case *c, uint64_t *fingerprint, dc_error *error);

#endif
