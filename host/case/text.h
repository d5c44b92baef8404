// Characters, and names as users type them.
#ifndef DC_TEXT_H
#define DC_TEXT_H

#include "bytes.h"

#include <stdint.h>

// Reads one character of UTF-8 and moves past it. Bytes that are not UTF-8 give -1, one at a time.
int32_t dc_next_character(const char **text);

// `text` if it is UTF-8, and otherwise a copy that takes it for Latin-1.
const char *dc_as_utf8(const char *text, dc_pool *pool);

// Equal but for the case of their letters.
bool dc_same_name(const char *a, const char *b);

// The index of the item with this name, or else with it in another letter case; or -1. Each item
// begins with its name, a const char *.
int dc_find_name(const char *name, const void *items, int count, size_t item_size);

// The index of the name that is the fewest edits from `name`, in a list that ends with a null;
// or -1 if none is near.
int dc_nearest_name(const char *name, const char *const *names);

#endif
