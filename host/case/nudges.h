// Reads `gradients`, and refuses what has none.
#ifndef DC_CASE_NUDGES_H
#define DC_CASE_NUDGES_H

#include "document.h"
#include "nudge.h"

struct dc_reader;

// Follows the model, and comes before the instruments.
bool dc_read_nudges(struct dc_reader *r, const dc_node *node);

// Refuses a run that would differentiate nothing.
bool dc_check_nudged_run(const dc_nudges *nudges, dc_error *error);

// For a constant that changes `what`, or for a case that has it.
bool dc_refuse_nudge(const dc_nudge *nudge, const char *what, dc_error *error);
bool dc_refuse_nudges(const dc_nudges *nudges, const char *what, dc_error *error);

#endif
