#include "printer.h"

#include "case/text.h"
#include "file.h"

#include <math.h>

static void put_text(const dc_printer *p, const char *text) {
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

static void begin_item(dc_printer *p, const char *key, bool has_items) {
  enum { COLUMN = 17 };
  if (p->depth == 1 && !p->json) {
    fprintf(p->out, "%s%-*s", p->follows ? "\n" : "", COLUMN, key);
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

void dc_print_open(dc_printer *p, const char *key, char bracket) {
  begin_item(p, key, true);
  if (p->json) fputc(bracket, p->out);
  p->depth++;
}

void dc_print_close(dc_printer *p, char bracket) {
  p->follows = true;
  if (--p->depth == 0)
    fputs(p->json ? "\n}\n" : "\n", p->out);
  else if (p->json)
    fputc(bracket, p->out);
}

void dc_print_text(dc_printer *p, const char *key, const char *text) {
  begin_item(p, key, false);
  put_text(p, text);
}

void dc_print_integer(dc_printer *p, const char *key, int64_t value) {
  begin_item(p, key, false);
  fprintf(p->out, "%lld", (long long)value);
}

void dc_print_number(dc_printer *p, const char *key, double value) {
  begin_item(p, key, false);
  if (p->json)
    fputs(isfinite(value) ? dc_exact_digits(value).text : "null", p->out);
  else
    fprintf(p->out, "%.10g", value);
}

void dc_print_numbers(dc_printer *p, const char *key, const double *values, int count) {
  dc_print_open(p, key, '[');
  for (int k = 0; k < count; k++)
    dc_print_number(p, NULL, values[k]);
  dc_print_close(p, ']');
}
