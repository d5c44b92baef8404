// How an instrument takes part in reading a case.
#ifndef DC_CASE_INSTRUMENT_KEYS_H
#define DC_CASE_INSTRUMENT_KEYS_H

#include "document.h"

enum { DC_MOST_KEYS = 3 }; // of one instrument

struct dc_reader;

typedef struct {
  const char *names[DC_MOST_KEYS]; // at the top of the case
  bool opens_the_box;              // the sides of a box are then `pml`, unless the user names them
  size_t size;                     // of what is read

  // Is called if any of the keys is given, after the model and before `time`. `nodes` are by
  // `names`, and `keys` is zeroed.
  bool (*read)(struct dc_reader *reader, const dc_node *const *nodes, void *keys);
} dc_instrument_keys;

#endif
