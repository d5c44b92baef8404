// Files as users save them. The mesher shares this, and must need no library but Gmsh and C's own:
// a wheel's repair would otherwise take its path to Gmsh away.
#ifndef DC_BYTES_H
#define DC_BYTES_H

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

// From this encoding to UTF-8. A text that is not in it stays as it is, for its reader to refuse.
dc_bytes dc_converted_text(const char *encoding, dc_bytes text, dc_pool *pool);

// A sentence to add to a message if `text` holds a word processor's punctuation, or "".
const char *dc_typography_hint(const char *text);

#endif
