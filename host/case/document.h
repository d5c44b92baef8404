// A YAML document as a tree that remembers where each piece came from. The one user of libyaml.
#ifndef DC_DOCUMENT_H
#define DC_DOCUMENT_H

#include "text.h"

enum { DC_MAX_CASE_BYTES = 16 << 20, DC_MAX_NESTING = 16, DC_MAX_KEYS = 20000 };

typedef enum { DC_NOTHING, DC_TEXT, DC_LIST, DC_MAP } dc_node_type;

typedef struct dc_node {
  dc_node_type type;
  const char *source; // the file's path, or the assignment
  int line;           // 0 in an assignment
  const char *key;    // in its map; in a list, the list's key
  const char *text;
  int count;
  struct dc_node *items; // aliases share these, so they never change
} dc_node;

// The root is always a map.
bool dc_document_parse(dc_bytes text, const char *source, dc_pool *pool, dc_node *root,
                       dc_error *error);

// Applies "dotted.path=YAML value". A list's item is named by its index, from 0.
bool dc_document_set(dc_node *root, const char *assignment, dc_pool *pool, dc_error *error);

// "FILE:LINE: KEY", to begin a message with.
const char *dc_node_place(const dc_node *node, dc_pool *pool);

// Refuses, with the node's place before the message.
void dc_node_error(const dc_node *node, dc_error *error, const char *format, ...) DC_PRINTF(3, 4);
#define dc_refuse_node(...) (dc_node_error(__VA_ARGS__), false)

#endif
