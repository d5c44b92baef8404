// Prints a tree of results, as JSON or for a person. Each item at the top gets a line.
#ifndef DC_SUMMARY_H
#define DC_SUMMARY_H

#include "file.h"
#include "results/tree.h"

// In JSON a number that is not finite is null.
void dc_print_summary(const dc_value *root, bool json, FILE *out);

bool dc_write_summary(const dc_value *root, dc_folder *folder, const char *name, dc_error *error);

#endif
