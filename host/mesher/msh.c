#include "msh.h"

#include <gmshc.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *at, *end, *path;
  bool binary, swapped; // the bytes of its numbers are in the other order
  bool verbatim;
  double version;
  FILE *out;
  dc_error *error;
} cleaner;

static const char *next_line(const cleaner *c, const char *at) {
  const char *newline = memchr(at, '\n', (size_t)(c->end - at));
  return newline ? newline + 1 : c->end;
}

static const char *skip_space(const char *at) {
  return at + strspn(at, " \t\r\n");
}

// In MSH 2 an element names its own group, but Gmsh gives an entity's elements the groups of them
// all. Files from other programs put several groups in one entity, so each group is made its own.
static void copy_old_element(const cleaner *c, const char *line, const char *end) {
  long fields[5]; // tag, type, number of tags, group, entity
  const char *at = line;
  for (int k = 0; k < 5; k++) {
    char *after;
    if (k == 4 && fields[2] == 1) break;
    fields[k] = strtol(at, &after, 10);
    if (after == at || after > end || (k == 2 && (fields[2] < 1 || fields[2] > 1000))) {
      fwrite(line, 1, (size_t)(end - line), c->out);
      return;
    }
    at = after;
  }
  fprintf(c->out, "%ld %ld %ld %ld %ld", fields[0], fields[1], fields[2] > 1 ? fields[2] : 2,
          fields[3], fields[3] > 0 ? fields[3] : INT32_MAX - 1);
  fwrite(at, 1, (size_t)(end - at), c->out);
}

// Reads a 32-bit integer of a binary file, or gives its bytes for one.
static int32_t in_file_order(const cleaner *c, int32_t value) {
  return c->swapped ? (int32_t)__builtin_bswap32((uint32_t)value) : value;
}

static int32_t integer_at(const cleaner *c, const char *at, int index) {
  int32_t value;
  memcpy(&value, at + index * (int)sizeof value, sizeof value);
  return in_file_order(c, value);
}

static void put_integers(const cleaner *c, const int32_t *values, int count) {
  for (int k = 0; k < count; k++)
    fwrite(&(int32_t){in_file_order(c, values[k])}, sizeof(int32_t), 1, c->out);
}

static int nodes_of_type(int type) {
  char *name;
  double *local;
  size_t local_count;
  int dimension, order, nodes = 0, corners, failed;
  gmshModelMeshGetElementProperties(type, &name, &dimension, &order, &nodes, &local, &local_count,
                                    &corners, &failed);
  if (failed) return 0;
  gmshFree(name);
  gmshFree(local);
  return nodes;
}

// The same in a binary file, whose elements come in blocks of one type and number of tags. Gives
// where it stopped: whatever it cannot read is left for Gmsh to refuse.
static const char *copy_old_binary_elements(const cleaner *c, const char *at, const char *stop) {
  enum { WORD = sizeof(int32_t) };
  for (int32_t known_type = 0, nodes = 0; stop - at > 3 * WORD;) {
    int32_t type = integer_at(c, at, 0), count = integer_at(c, at, 1), tags = integer_at(c, at, 2);
    if (type != known_type) nodes = nodes_of_type(known_type = type);
    if (nodes < 1 || tags < 1 || tags > 1000 || count < 1 ||
        count > (stop - at - 3 * WORD) / (WORD * (1 + tags + nodes)))
      break;
    put_integers(c, (int32_t[]){type, count, 2}, 3);
    for (at += 3 * WORD; count-- > 0; at += WORD * (1 + tags + nodes)) {
      int32_t group = integer_at(c, at, 1);
      put_integers(c, (int32_t[]){integer_at(c, at, 0), group, group > 0 ? group : INT32_MAX - 1},
                   3);
      fwrite(at + WORD * (1 + tags), WORD, (size_t)nodes, c->out);
    }
  }
  return at;
}

static void copy_body(const cleaner *c, const char *name, const char *body, const char *stop) {
  bool old_elements = c->version < 3 && !strcmp(name, "Elements");
  if (c->binary && old_elements && !c->verbatim && next_line(c, body) < stop) {
    fwrite(body, 1, (size_t)(next_line(c, body) - body), c->out);
    body = copy_old_binary_elements(c, next_line(c, body), stop);
  }
  if (c->binary) {
    fwrite(body, 1, (size_t)(stop - body), c->out);
    return;
  }
  for (const char *line = skip_space(body); line < stop;) {
    const char *next = next_line(c, line), *end = next;
    while (strchr(" \t\r\n", end[-1]) && end > line)
      end--;
    if (old_elements)
      copy_old_element(c, line, end);
    else
      fwrite(line, 1, (size_t)(end - line), c->out);
    fputc('\n', c->out);
    line = skip_space(next);
  }
}

// Gmsh stops reading at the count that a section gives, which would leave holes in the mesh.
static bool check_element_count(const cleaner *c, const char *body, const char *stop) {
  if (c->binary) return true;
  char *after;
  double lines = 0, expected = 1 + strtod(body, &after);
  if (c->version >= 4) expected += strtod(after, NULL); // blocks, and then elements
  for (const char *line = skip_space(body); line < stop; line = skip_space(next_line(c, line)))
    lines++;
  return lines <= expected ||
         dc_refuse(
             c->error,
             "%s: the file is damaged: $Elements has more lines than it says. Write the mesh again",
             c->path);
}

static bool copy_format(cleaner *c, const char *body, const char *stop) {
  char *after;
  c->version = strtod(body, &after);
  c->binary = strtol(after, &after, 10) != 0;
  long size = strtol(after, &after, 10);
  if (!(c->version >= 2 && c->version < 4.2) || after > stop)
    return dc_refuse(c->error,
                     "%s: the $MeshFormat is damaged or unknown: save the mesh as MSH 4.1 or 2.2",
                     c->path);
  fprintf(c->out, "$MeshFormat\n%g %d %ld\n", c->version, c->binary, size);
  const char *rest = next_line(c, after);
  c->swapped =
      c->binary && stop - rest >= (ptrdiff_t)sizeof(int32_t) && integer_at(c, rest, 0) != 1;
  if (c->binary && rest < stop) fwrite(rest, 1, (size_t)(stop - rest), c->out);
  fputs("$EndMeshFormat\n", c->out);
  return true;
}

static bool is_needed(const char *name) {
  static const char *const needed[] = {"PhysicalNames", "Entities",        "PartitionedEntities",
                                       "Nodes",         "ParametricNodes", "Elements"};
  for (size_t k = 0; k < sizeof needed / sizeof *needed; k++)
    if (!strcmp(name, needed[k])) return true;
  return false;
}

bool dc_msh_clean(dc_mesh_job *job, dc_bytes text, FILE *out) {
  const char *path = job->path;
  dc_error *error = &job->error;
  cleaner c = {.at = skip_space(text.data),
               .end = text.data + text.size,
               .path = path,
               .verbatim = job->verbatim,
               .out = out,
               .error = error};
  bool has_elements = false;
  for (; c.at < c.end; c.at = skip_space(next_line(&c, c.at))) {
    char closing[72], *name = closing + strlen("$End");
    if (*c.at != '$' && c.version > 0) continue;
    if (*c.at != '$') break;
    int length = snprintf(closing, sizeof closing, "$End%.*s",
                          (int)strcspn(c.at + 1, " \t\r\n") % 64, c.at + 1);
    const char *body = next_line(&c, c.at),
               *stop = memmem(body, (size_t)(c.end - body), closing, (size_t)length);
    if (!stop)
      return dc_refuse(error,
                       "%s: the file is damaged or cut off: %s is missing. Write the mesh again",
                       path, closing);
    if (c.version == 0 && !strcmp(name, "MeshFormat") && !copy_format(&c, body, stop)) return false;
    if (is_needed(name)) {
      if (c.version == 0) break;
      fprintf(out, "$%s\n", name);
      copy_body(&c, name, body, stop);
      fprintf(out, "%s\n", closing);
    }
    job->header.untagged |= c.version < 3 && !strcmp(name, "PhysicalNames");
    job->header.periodic |= !strcmp(name, "Periodic") && (c.binary || strtol(body, NULL, 10) > 0);
    if (!strcmp(name, "Elements") && !check_element_count(&c, body, stop)) return false;
    has_elements |= !strcmp(name, "Elements");
    c.at = stop;
  }
  if (c.version == 0)
    return dc_refuse(error,
                     "%s: not a Gmsh mesh: it does not begin with $MeshFormat. A geometry's name "
                     "must end in .geo",
                     path);
  return has_elements || dc_refuse(error,
                                   "%s: the file has no $Elements, so it is cut off or was saved "
                                   "before meshing: write the mesh again, with a Physical Surface",
                                   path);
}
