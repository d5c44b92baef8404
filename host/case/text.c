#include "text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static char *put_character(char *out, uint32_t c) {
  int extra = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
  *out++ = (char)(lead[extra] | c >> 6 * extra);
  while (extra--)
    *out++ = (char)(0x80 | (c >> 6 * extra & 0x3F));
  return out;
}

static uint32_t utf16_unit(const unsigned char *in, bool big) {
  return (uint32_t)in[!big] << 8 | in[big];
}

bool dc_decode_text(dc_bytes *text, dc_pool *pool, dc_error *error) {
  const unsigned char *in = (const unsigned char *)text->data;
  if (text->size >= 2 && (in[0] >= 0xFE ? in[0] + in[1] == 0xFE + 0xFF : !in[0] != !in[1])) {
    bool big = in[0] == 0xFE || in[0] == 0;
    char *start = DC_NEW(pool, char, 2 * text->size), *out = start;
    if (!dc_pool_ok(pool, error)) return false;
    for (size_t k = 0; k + 1 < text->size; k += 2) {
      uint32_t c = utf16_unit(in + k, big);
      if (c >> 10 == 0xD800 >> 10 && k + 3 < text->size) {
        k += 2;
        c = 0x10000 + ((c & 0x3FF) << 10) + (utf16_unit(in + k, big) & 0x3FF);
      }
      out = put_character(out, c);
    }
    *text = (dc_bytes){start, (size_t)(out - start)};
  }
  while (!strncmp(text->data, "\xEF\xBB\xBF", 3))
    *text = (dc_bytes){text->data + 3, text->size - 3};
  return true;
}

int32_t dc_next_character(const char **text) {
  const unsigned char *in = (const unsigned char *)(*text)++;
  if (in[0] < 0x80) return in[0];
  if (in[0] < 0xC2 || in[0] > 0xF4) return -1;
  static const int32_t smallest[] = {0, 0x80, 0x800, 0x10000};
  int extra = in[0] < 0xE0 ? 1 : in[0] < 0xF0 ? 2 : 3;
  int32_t c = in[0] & 0x3F >> extra;
  for (int k = 1; k <= extra; k++) {
    if (in[k] >> 6 != 2) return -1;
    c = c << 6 | (in[k] & 0x3F);
  }
  if (c < smallest[extra] || c > 0x10FFFF || c >> 11 == 0xD800 >> 11) return -1;
  *text += extra;
  return c;
}

const char *dc_as_utf8(const char *text, dc_pool *pool) {
  const char *at = text;
  int32_t c;
  do
    c = dc_next_character(&at);
  while (c > 0);
  if (c == 0) return text;
  char *copy = DC_NEW(pool, char, 2 * strlen(text) + 1), *out = copy;
  for (at = text; copy && *at; at++)
    out = put_character(out, (unsigned char)*at);
  return copy;
}

static int32_t lower_case(int32_t c) {
  bool latin = (c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE && c != 0xD7);
  if (latin || (c >= 0x391 && c <= 0x3AB) || (c >= 0x410 && c <= 0x42F)) return c + 0x20;
  if (c >= 0x400 && c <= 0x40F) return c + 0x50;
  if ((c >= 0x100 && c <= 0x137) || (c >= 0x14A && c <= 0x177)) return c | 1;
  if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E)) return c + (c & 1);
  return c;
}

bool dc_same_name(const char *a, const char *b) {
  for (;;) {
    int32_t c = lower_case(dc_next_character(&a));
    if (c != lower_case(dc_next_character(&b))) return false;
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
      int swap = diagonal + (lower_case(a[i]) == lower_case(b[j]) ? 0 : 2);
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
        lower_case(*name) == lower_case(*names[k]) && edit_distance(name, names[nearest]) > 2)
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
