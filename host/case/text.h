// Text as users save it, and names as they type them.
#ifndef DC_TEXT_H
#define DC_TEXT_H

#include "pool.h"

#include <stdint.h>

typedef struct {
  char *data; // followed by a zero
  size_t size;
} dc_bytes;

// Reads a whole regular file of at most `limit` bytes. `what` names it in messages: "case file".
bool dc_read_file(const char *path, const char *what, size_t limit, dc_pool *pool, dc_bytes *bytes,
                  dc_error *error);

// Drops a byte-order mark, and turns UTF-16, which begins with one, into UTF-8.
bool dc_decode_text(dc_bytes *text, dc_pool *pool, dc_error *error);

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

// A sentence to add to a message if `text` holds a word processor's punctuation, or "".
const char *dc_typography_hint(const char *text);

#endif
