#include "bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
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

dc_bytes dc_converted_text(const char *encoding, dc_bytes text, dc_pool *pool) {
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
    *text = dc_converted_text("UTF-16", *text, pool);
  while (begins_with(text, "\xEF\xBB\xBF"))
    *text = (dc_bytes){text->data + 3, text->size - 3};
  return dc_pool_ok(pool, error);
}

static bool has_any(const char *text, const char *const *marks) {
  for (; *marks; marks++)
    if (strstr(text, *marks)) return true;
  return false;
}

const char *dc_typography_hint(const char *text) {
  static const char *const quotes[] = {"‘", "’", "‚", "‛", "“", "”", "„", "‟", "«", "»", NULL},
                           *const dashes[] = {"‐", "‑", "‒", "–", "—", "―", "−", NULL},
                           *const spaces[] = {"\u00A0", "\u202F", "\u200B", "\uFEFF", NULL};
  if (has_any(text, quotes)) return " (it has typographic quotes: type plain \" or ' instead)";
  if (has_any(text, dashes))
    return " (it has a typographic minus sign or dash: type a plain - instead)";
  if (has_any(text, spaces))
    return " (it has a no-break or invisible space: type a plain space instead)";
  return "";
}
