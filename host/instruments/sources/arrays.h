// A source as an array of elements, each with its delay.
#ifndef DC_SOURCES_ARRAYS_H
#define DC_SOURCES_ARRAYS_H

#include "case/reader.h"

// Any of the nodes may be null.
typedef struct {
  const dc_node *line, *repeat, *delay, *focus;
} dc_array_keys;

// Adds the elements to the experiment. `source` has all but its delay, and the group of a line.
bool dc_add_elements(dc_reader *r, dc_source source, dc_array_keys keys, int most);

#endif
