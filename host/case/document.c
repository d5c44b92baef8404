#include "document.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct {
  yaml_parser_t parser;
  yaml_event_t event;
  size_t previous_end; // of the event before
  const char *text, *source;
  bool has_lines;
  dc_pool *pool;
  dc_error *error;
  dc_node *anchors; // each with its name as the key
  int anchor_count;
} reader;

const char *dc_node_place(const dc_node *node, dc_pool *pool) {
  const char *gap = *node->key ? ": " : "";
  return node->line ? dc_pool_print(pool, "%s:%d%s%.80s", node->source, node->line, gap, node->key)
                    : dc_pool_print(pool, "%.400s%s%.80s", node->source, gap, node->key);
}

void dc_node_error(const dc_node *node, dc_error *error, const char *format, ...) {
  char text[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  dc_pool pool = {0};
  const char *place = dc_node_place(node, &pool);
  dc_error_set(error, DC_BAD_INPUT, "%s: %s", place ? place : node->source, text);
  dc_pool_free(&pool);
}

static dc_node node_at(const reader *r, size_t line, const char *key) {
  return (dc_node){
      .source = r->source, .line = r->has_lines ? (int)line + 1 : 0, .key = key, .text = ""};
}

static const char *hint_for_line(const reader *r, size_t line) {
  const char *start = r->text;
  for (; line && strchr(start, '\n'); line--)
    start = strchr(start, '\n') + 1;
  const char *copy = dc_pool_print(r->pool, "%.*s", (int)strcspn(start, "\n"), start);
  if (!copy) return "";
  if (strchr(copy, '\t')) return " (the line has a tab: YAML needs spaces)";
  if (!strncmp(copy, "```", 3)) return " (remove the lines of ``` around the text)";
  if (*dc_typography_hint(copy)) return dc_typography_hint(copy);
  return strpbrk(copy, "?*") ? " (put a formula in quotes)" : "";
}

static bool next_event(reader *r) {
  r->previous_end = r->event.end_mark.index;
  yaml_event_delete(&r->event);
  if (yaml_parser_parse(&r->parser, &r->event)) return true;
  const yaml_parser_t *p = &r->parser;
  if (!p->problem) return dc_fail(r->error, "%s: out of memory", r->source);
  dc_node place = node_at(r, p->problem_mark.line, "");
  const char *hint = hint_for_line(r, p->problem_mark.line);
  if (!*hint && !p->context && p->problem_mark.line) // a key that was not one ran on to this line
    hint = hint_for_line(r, p->problem_mark.line - 1);
  if (!p->context || !r->has_lines || p->context_mark.line == p->problem_mark.line)
    return dc_refuse_node(&place, r->error, "not valid YAML: %s%s", p->problem, hint);
  return dc_refuse_node(&place, r->error, "not valid YAML: %s %s from line %zu%s", p->problem,
                        p->context, p->context_mark.line + 1,
                        *hint ? hint : hint_for_line(r, p->context_mark.line));
}

static bool check_characters(const reader *r, size_t size) {
  size_t line = 0;
  for (const char *at = r->text; at < r->text + size;) {
    unsigned byte = (unsigned char)*at;
    int32_t c = dc_next_character(&at);
    dc_node place = node_at(r, line, "");
    if (c < 0)
      return dc_refuse_node(&place, r->error,
                            "byte 0x%02X is not UTF-8, so the file may be in a legacy code page: "
                            "save it with the UTF-8 encoding",
                            byte);
    if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || (c >= 0x7F && c < 0xA0 && c != 0x85) ||
        c == 0xFFFE || c == 0xFFFF)
      return dc_refuse_node(
          &place, r->error,
          "control character U+%04X: remove it, and save the file as plain text in UTF-8",
          (unsigned)c);
    line += c == '\n' || (c == '\r' && *at != '\n');
  }
  return true;
}

static bool read_node(reader *r, const char *key, int depth, dc_node *node);

static bool read_text(reader *r, dc_node *node) {
  const char *text = (const char *)r->event.data.scalar.value;
  if (strlen(text) != r->event.data.scalar.length)
    return dc_refuse_node(node, r->error, "text cannot hold a zero character");
  bool plain = r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
  node->type =
      plain && (!*text || !strcmp(text, "~") || dc_same_name(text, "null")) ? DC_NOTHING : DC_TEXT;
  node->text = dc_pool_print(r->pool, "%s", text);
  return dc_pool_ok(r->pool, r->error);
}

static bool is_whole_number(const char *text) {
  text += *text == '-' || *text == '+';
  return *text && !text[strspn(text, "0123456789")];
}

// [3,1, 3,2] is four numbers to YAML and two to half of Europe. [3,1,3,2] is four to anyone.
static bool read_list(reader *r, int depth, dc_node *list) {
  const dc_node *item = NULL;
  bool split = false, spaced = false;
  list->type = DC_LIST;
  while (next_event(r)) {
    if (r->event.type == YAML_SEQUENCE_END_EVENT)
      return !(split && spaced) ||
             dc_refuse_node(list, r->error,
                            "this looks like a decimal comma: write 0.5 for a half, and a space "
                            "after every comma of a list");
    bool tight = r->event.start_mark.index == r->previous_end + 1,
         after_whole = item && is_whole_number(item->text);
    if (!DC_GROW(r->pool, list->items, list->count)) return dc_pool_ok(r->pool, r->error);
    if (!read_node(r, list->key, depth + 1, &list->items[list->count])) return false;
    item = &list->items[list->count++];
    split |= tight && after_whole && isdigit((unsigned char)*item->text);
    spaced |= !tight && list->count > 1;
  }
  return false;
}

static bool read_entry(reader *r, int depth, bool flow, dc_node *map) {
  dc_node key, *value = &map->items[map->count];
  if (!read_node(r, map->key, depth + 1, &key)) return false;
  if (key.type > DC_TEXT) return dc_refuse_node(&key, r->error, "a key must be a plain name");
  size_t key_end = r->event.end_mark.index;
  if (!next_event(r)) return false;
  bool has_colon =
      r->event.start_mark.index > key_end && r->event.end_mark.index > r->event.start_mark.index;
  if (!read_node(r, key.text, depth + 1, value)) return false;
  value->line = key.line;
  if (flow && value->type == DC_NOTHING && !has_colon)
    return dc_refuse_node(
        &key, r->error, "'%.80s' has no value: %s", key.text,
        isdigit((unsigned char)*key.text) && !strchr(key.text, ')')
            ? "write a decimal point, not a decimal comma"
            : "write 'key: value' with a space, and put a formula that has commas in quotes");
  for (int k = 0; k < map->count; k++)
    if (!strcmp(map->items[k].key, key.text))
      return dc_refuse_node(value, r->error,
                            "repeated key, first given on line %d: keep one of them",
                            map->items[k].line);
  map->count++;
  return true;
}

static bool read_map(reader *r, int depth, dc_node *map) {
  bool flow = r->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
  map->type = DC_MAP;
  while (next_event(r)) {
    if (r->event.type == YAML_MAPPING_END_EVENT) return true;
    if (map->count == DC_MAX_KEYS)
      return dc_refuse_node(map, r->error, "more keys than the limit of %d", DC_MAX_KEYS);
    if (!DC_GROW(r->pool, map->items, map->count)) return dc_pool_ok(r->pool, r->error);
    if (!read_entry(r, depth, flow, map)) return false;
  }
  return false;
}

static bool read_alias(reader *r, dc_node *node) {
  const char *name = (const char *)r->event.data.alias.anchor, *key = node->key;
  for (int k = r->anchor_count - 1; k >= 0; k--)
    if (!strcmp(r->anchors[k].key, name)) {
      *node = r->anchors[k];
      node->key = key;
      return true;
    }
  return dc_refuse_node(node, r->error, "no anchor &%.80s stands before this alias", name);
}

// Reads the node that the present event begins.
static bool read_node(reader *r, const char *key, int depth, dc_node *node) {
  enum { MAX_ANCHORS = 1000 };
  *node = node_at(r, r->event.start_mark.line, key);
  if (depth > DC_MAX_NESTING)
    return dc_refuse_node(node, r->error, "the nesting is deeper than the limit of %d",
                          DC_MAX_NESTING);
  yaml_event_type_t type = r->event.type;
  if (type == YAML_ALIAS_EVENT) return read_alias(r, node);
  const yaml_char_t *name = type == YAML_SCALAR_EVENT ? r->event.data.scalar.anchor
                            : type == YAML_SEQUENCE_START_EVENT
                                ? r->event.data.sequence_start.anchor
                                : r->event.data.mapping_start.anchor;
  const char *anchor = name ? dc_pool_print(r->pool, "%s", (const char *)name) : NULL;
  bool ok = type == YAML_SCALAR_EVENT           ? read_text(r, node)
            : type == YAML_SEQUENCE_START_EVENT ? read_list(r, depth, node)
                                                : read_map(r, depth, node);
  if (!ok || !anchor) return ok;
  if (r->anchor_count == MAX_ANCHORS)
    return dc_refuse_node(node, r->error, "more anchors than the limit of %d", MAX_ANCHORS);
  if (!DC_GROW(r->pool, r->anchors, r->anchor_count)) return dc_pool_ok(r->pool, r->error);
  r->anchors[r->anchor_count] = *node;
  r->anchors[r->anchor_count++].key = anchor;
  return true;
}

static bool read_stream(reader *r, dc_node *root) {
  *root = node_at(r, 0, "");
  while (next_event(r)) {
    if (r->event.type == YAML_STREAM_END_EVENT) return true;
    if (r->event.type != YAML_DOCUMENT_START_EVENT) continue;
    dc_node document;
    if (!next_event(r) || !read_node(r, "", 0, &document)) return false;
    if (document.type == DC_NOTHING) continue;
    if (root->type != DC_NOTHING)
      return dc_refuse_node(&document, r->error,
                            "a second YAML document begins here: a file holds one case");
    *root = document;
  }
  return false;
}

static bool parse(dc_bytes text, const char *source, bool has_lines, dc_pool *pool, dc_node *root,
                  dc_error *error) {
  reader r = {
      .text = text.data, .source = source, .has_lines = has_lines, .pool = pool, .error = error};
  if (!check_characters(&r, text.size)) return false;
  if (!yaml_parser_initialize(&r.parser)) return dc_fail(error, "%s: out of memory", source);
  yaml_parser_set_input_string(&r.parser, (const unsigned char *)text.data, text.size);
  bool ok = read_stream(&r, root);
  yaml_event_delete(&r.event);
  yaml_parser_delete(&r.parser);
  return ok;
}

bool dc_document_parse(dc_bytes text, const char *source, dc_pool *pool, dc_node *root,
                       dc_error *error) {
  if (!dc_decode_text(&text, pool, error) || !parse(text, source, true, pool, root, error))
    return false;
  if (root->type == DC_NOTHING) root->type = DC_MAP;
  return root->type == DC_MAP ||
         dc_refuse_node(root, error, "a case is a list of keys, such as 'mesh: square.geo'%s",
                        dc_typography_hint(root->text));
}

// Gives `parent` items of its own, and returns the one called `name`, which is added if need be.
static dc_node *open_item(dc_node *parent, const char *name, const dc_node *value, dc_pool *pool,
                          dc_error *error) {
  dc_node *items = DC_NEW(pool, dc_node, parent->count + 2);
  if (!dc_pool_ok(pool, error)) return NULL;
  if (parent->count) memcpy(items, parent->items, (size_t)parent->count * sizeof *items);
  parent->items = items;
  if (parent->type == DC_TEXT && dc_same_name(parent->key, "mesh")) { // short for {file: ...}
    items[0] = *parent;
    items[0].key = "file";
    parent->count = 1;
  }
  int found = parent->count;
  if (parent->type == DC_LIST) {
    long index = is_whole_number(name) ? strtol(name, NULL, 10) : -1;
    if (index < 0 || index > parent->count) {
      dc_node_error(value, error, "'%s' is a list: name an item by its index, from 0 to %d",
                    parent->key, parent->count);
      return NULL;
    }
    found = (int)index;
    name = parent->key;
  } else {
    parent->type = DC_MAP;
    for (int k = 0; k < parent->count; k++)
      if (found == parent->count ? dc_same_name(items[k].key, name) : !strcmp(items[k].key, name))
        found = k;
  }
  if (found == parent->count)
    items[parent->count++] = (dc_node){.source = value->source, .key = name, .text = ""};
  return &items[found];
}

bool dc_document_set(dc_node *root, const char *assignment, dc_pool *pool, dc_error *error) {
  const char *source = dc_pool_print(pool, "--set %s", assignment);
  char *path = dc_pool_print(pool, "%s", assignment);
  if (!dc_pool_ok(pool, error)) return false;
  char *text = strchr(path, '=');
  if (!text || text == path)
    return dc_refuse(error, "%s: write KEY=VALUE, such as mesh.size=0.02", source);
  *text++ = 0;
  dc_node value, *parent = root, *node = root;
  if (!parse((dc_bytes){text, strlen(text)}, source, false, pool, &value, error)) return false;
  for (char *name; (name = strsep(&path, ".")) != NULL;) {
    parent = node;
    node = open_item(parent, name, &value, pool, error);
    if (!node) return false;
  }
  value.key = node->key;
  *node = value;
  if (value.type == DC_NOTHING)
    memmove(node, node + 1, (size_t)(parent->items + --parent->count - node) * sizeof *node);
  return true;
}
