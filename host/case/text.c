#include "text.h"

#include <string.h>
#include <utf8proc.h>

int32_t dc_next_character(const char **text) {
  int32_t c;
  ssize_t length = utf8proc_iterate((const uint8_t *)*text, -1, &c);
  *text += length > 0 ? length : 1;
  return c;
}

const char *dc_as_utf8(const char *text, dc_pool *pool) {
  if (utf8proc_decompose((const uint8_t *)text, 0, NULL, 0, UTF8PROC_NULLTERM) >= 0) return text;
  dc_bytes copy = {dc_pool_print(pool, "%s", text), strlen(text)};
  return copy.data ? dc_converted_text("ISO-8859-1", copy, pool).data : NULL;
}

bool dc_same_name(const char *a, const char *b) {
  for (;;) {
    int32_t c = utf8proc_tolower(dc_next_character(&a));
    if (c != utf8proc_tolower(dc_next_character(&b))) return false;
    if (c == 0) return true;
  }
}

int dc_find_name(const char *name, const void *items, int count, size_t item_size) {
  int found = -1;
  for (int k = count - 1; k >= 0; k--) {
    const char *other;
    memcpy(&other, (const char *)items + (size_t)k * item_size, sizeof other);
    if (!strcmp(name, other)) return k;
    if (dc_same_name(name, other)) found = k;
  }
  return found;
}

static int edit_distance(const char *a, const char *b) {
  enum { LONGEST = 64 };
  int row[LONGEST + 1], width = (int)strnlen(b, LONGEST), height = (int)strnlen(a, LONGEST);
  for (int j = 0; j <= LONGEST; j++)
    row[j] = j;
  for (int i = 0; i < height; i++) {
    int diagonal = row[0]++;
    for (int j = 0; j < width; j++) {
      int swap = diagonal + (utf8proc_tolower(a[i]) == utf8proc_tolower(b[j]) ? 0 : 2);
      int gap = 1 + (row[j] < row[j + 1] ? row[j] : row[j + 1]);
      diagonal = row[j + 1];
      row[j + 1] = swap < gap ? swap : gap;
    }
  }
  return row[width];
}

int dc_nearest_name(const char *name, const char *const *names) {
  int nearest = 0;
  if (!names[0]) return -1;
  for (int k = 1; names[k]; k++)
    if (edit_distance(name, names[k]) < edit_distance(name, names[nearest])) nearest = k;
  size_t length = strlen(name);
  for (int k = 0; length >= 3 && names[k]; k++) // a short form, such as eps
    if (edit_distance(name, names[k]) == (int)strlen(names[k]) - (int)length &&
        utf8proc_tolower(*name) == utf8proc_tolower(*names[k]) &&
        edit_distance(name, names[nearest]) > 2)
      return k;
  size_t distance = (size_t)edit_distance(name, names[nearest]);
  return distance <= 2 || 3 * distance <= length + strlen(names[nearest]) ? nearest : -1;
}
