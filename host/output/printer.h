// Prints a tree of names and values, as JSON or for a person. Each item at the top gets a line.
#ifndef DC_PRINTER_H
#define DC_PRINTER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
  FILE *out;
  bool json;
  int depth;
  bool follows; // an item has come before, in the open map or list
} dc_printer;

// `bracket` is one of { [ and then } ]. The key is null in a list, and for the outermost map.
void dc_print_open(dc_printer *p, const char *key, char bracket);
void dc_print_close(dc_printer *p, char bracket);

void dc_print_text(dc_printer *p, const char *key, const char *text);
void dc_print_integer(dc_printer *p, const char *key, int64_t value);

// In JSON a number that is not finite is null.
void dc_print_number(dc_printer *p, const char *key, double value);
void dc_print_numbers(dc_printer *p, const char *key, const double *values, int count);

#endif
