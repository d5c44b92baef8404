// Users' names in a CSV header.
#ifndef DC_CSV_H
#define DC_CSV_H

#include <stdio.h>
#include <string.h>

// Writes a comma, then NAME or NAME.PART. An apostrophe keeps a spreadsheet from taking it for a
// formula.
static inline void dc_csv_heading(FILE *out, const char *name, const char *part) {
  const char *quote = strpbrk(name, ",;\"\r\n\t") ? "\"" : "";
  char first = name[strspn(name, " ")];
  fprintf(out, ",%s%s", quote, first && strchr("=+-@\t\r", first) ? "'" : "");
  for (; *name; name++) {
    if (*name == '"') fputc('"', out);
    fputc(*name, out);
  }
  fprintf(out, "%s%s%s", part ? "." : "", part ? part : "", quote);
}

#endif
