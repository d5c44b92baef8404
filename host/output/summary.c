#include "summary.h"

#include "case/text.h"
#include "digits.h"

#include <math.h>

typedef struct {
  FILE *out;
  bool json;
  int depth;
  bool follows; // an item has come before, in the open map or list
} printer;

static void put_text(const printer *p, const char *text) {
  if (p->json) fputc('"', p->out);
  while (*text) {
    const char *start = text;
    int32_t c = dc_next_character(&text);
    if (c < ' ' || (p->json && (c == '"' || c == '\\')))
      fprintf(p->out, "\\u%04x", c < 0 ? (unsigned char)*start : (unsigned)c);
    else
      fwrite(start, 1, (size_t)(text - start), p->out);
  }
  if (p->json) fputc('"', p->out);
}

static void begin_item(printer *p, const char *key, bool has_items) {
  enum { COLUMN = 17 };
  if (p->depth == 1 && !p->json) {
    fprintf(p->out, "%s%-*s ", p->follows ? "\n" : "", COLUMN - 1, key);
  } else {
    if (p->json && p->depth == 1)
      fputs(p->follows ? ",\n  " : "\n  ", p->out);
    else if (p->follows && !p->json && p->depth == 2 && (has_items || !key))
      fprintf(p->out, "\n%*s", COLUMN, "");
    else if (p->follows)
      fputs(", ", p->out);
    if (key) put_text(p, key);
    if (key) fputs(p->json || has_items ? ": " : " ", p->out);
  }
  p->follows = !has_items;
}

static void print_number(printer *p, const char *key, double value) {
  begin_item(p, key, false);
  if (p->json)
    fputs(isfinite(value) ? dc_exact_digits(value).text : "null", p->out);
  else
    fprintf(p->out, "%.10g", value);
}

static void print_value(printer *p, const dc_value *value);

// What an array has at one value of its first index.
static dc_value slice_of(const dc_value *array, size_t index) {
  dc_value slice = {.type = DC_NUMBERS,
                    .audience = array->audience,
                    .rank = array->rank - 1,
                    .count = array->count / array->shape[0]};
  slice.numbers = array->numbers + index * slice.count;
  slice.number = slice.count ? *slice.numbers : 0;
  for (int axis = 0; axis < slice.rank; axis++)
    slice.shape[axis] = array->shape[axis + 1];
  return slice;
}

// Of a map, a list, or an array.
static void print_items(printer *p, const dc_value *value) {
  begin_item(p, value->name, true);
  if (p->json) fputc(value->type == DC_A_MAP ? '{' : '[', p->out);
  p->depth++;
  for (size_t k = 0; k < (value->type == DC_NUMBERS ? value->shape[0] : value->count); k++) {
    dc_value item = value->type == DC_NUMBERS ? slice_of(value, k) : *value->items[k];
    print_value(p, &item);
  }
  p->follows = true;
  if (--p->depth == 0)
    fputs(p->json ? "\n}\n" : "\n", p->out);
  else if (p->json)
    fputc(value->type == DC_A_MAP ? '}' : ']', p->out);
}

static void print_value(printer *p, const dc_value *value) {
  if (!(value->audience & (p->json ? DC_IN_JSON : DC_FOR_PEOPLE))) return;
  if (value->type == DC_A_TEXT) {
    begin_item(p, value->name, false);
    put_text(p, value->text);
  } else if (value->type == DC_AN_INTEGER) {
    begin_item(p, value->name, false);
    fprintf(p->out, "%.0f", value->number);
  } else if (value->type == DC_NUMBERS && value->rank == 0) {
    print_number(p, value->name, value->number);
  } else {
    print_items(p, value);
  }
}

void dc_print_summary(const dc_value *root, bool json, FILE *out) {
  print_value(&(printer){.out = out, .json = json}, root);
}

bool dc_write_summary(const dc_value *root, dc_folder *folder, const char *name, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, name, error)) return false;
  dc_print_summary(root, true, file.out);
  return dc_file_close(&file, error);
}
