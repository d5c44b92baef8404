// A name from the case. Its `place` begins a message about it: "FILE:LINE: KEY".
#ifndef DC_CASE_NAME_H
#define DC_CASE_NAME_H

typedef struct {
  const char *name, *place;
} dc_name;

#endif
