#include "text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

static bool read_open_file(int file, const char *path, const char *what, size_t limit,
                           dc_pool *pool, dc_bytes *bytes, dc_error *error) {
  struct stat status;
  if (fstat(file, &status) || !S_ISREG(status.st_mode))
    return dc_refuse(error, "%s: this is a folder or a device; give the path of a %s", path, what);
  size_t size = (size_t)status.st_size;
  if (size > limit)
    return dc_refuse(error, "%s: the %s has %zu bytes, and the limit is %zu", path, what, size,
                     limit);
  *bytes = (dc_bytes){DC_NEW(pool, char, size + 1), 0};
  if (!dc_pool_ok(pool, error)) return false;
  while (bytes->size < size) {
    ssize_t got = read(file, bytes->data + bytes->size, size - bytes->size);
    if (got == 0) break;
    if (got > 0) bytes->size += (size_t)got;
    if (got < 0 && errno != EINTR)
      return dc_refuse(error, "%s: cannot read the %s: %s", path, what, strerror(errno));
  }
  return true;
}

bool dc_read_file(const char *path, const char *what, size_t limit, dc_pool *pool, dc_bytes *bytes,
                  dc_error *error) {
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); // a pipe must not keep us waiting
  if (file < 0)
    return dc_refuse(error, "%s: cannot open the %s: %s; check the path%s", path, what,
                     strerror(errno), dc_typography_hint(path));
  bool ok = read_open_file(file, path, what, limit, pool, bytes, error);
  close(file);
  return ok;
}

// From this encoding to UTF-8. A text that is not in it stays as it is, for its reader to refuse.
static dc_bytes converted(const char *encoding, dc_bytes text, dc_pool *pool) {
  size_t left = text.size, room = 2 * text.size;
  char *in = text.data, *start = DC_NEW(pool, char, room + 1), *out = start;
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return text;
  bool whole = start && iconv(converter, &in, &left, &out, &room) == 0;
  iconv_close(converter);
  return whole ? (dc_bytes){start, (size_t)(out - start)} : text;
}

static bool begins_with(const dc_bytes *text, const char *mark) {
  return !strncmp(text->data, mark, strlen(mark));
}

bool dc_decode_text(dc_bytes *text, dc_pool *pool, dc_error *error) {
  if (begins_with(text, "\xFF\xFE") || begins_with(text, "\xFE\xFF"))
    *text = converted("UTF-16", *text, pool);
  while (begins_with(text, "\xEF\xBB\xBF"))
    *text = (dc_bytes){text->data + 3, text->size - 3};
  return dc_pool_ok(pool, error);
}

int32_t dc_next_character(const char **text) {
  int32_t c;
  ssize_t length = utf8proc_iterate((const uint8_t *)*text, -1, &c);
  *text += length > 0 ? length : 1;
  return c;
}

const char *dc_as_utf8(const char *text, dc_pool *pool) {
  if (utf8proc_decompose((const uint8_t *)text, 0, NULL, 0, UTF8PROC_NULLTERM) >= 0) return text;
  dc_bytes copy = {dc_pool_print(pool, "%s", text), strlen(text)};
  return copy.data ? converted("ISO-8859-1", copy, pool).data : NULL;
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

const char *dc_typography_hint(const char *text) {
  for (int32_t c; (c = dc_next_character(&text)) != 0;) {
    if ((c >= 0x2018 && c <= 0x201F) || c == 0xAB || c == 0xBB)
      return " (it has typographic quotes: type plain \" or ' instead)";
    if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212)
      return " (it has a typographic minus sign or dash: type a plain - instead)";
    if (c == 0xA0 || c == 0x202F || c == 0x200B || c == 0xFEFF)
      return " (it has a no-break or invisible space: type a plain space instead)";
  }
  return "";
}
