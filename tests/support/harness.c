#include "harness.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

dualcell_error last_error;
dc_pool test_pool;
char notices[8192];
static char context[1024];

void set_context(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(context, sizeof context, format, arguments);
  va_end(arguments);
}

void fail_test(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  printf("%s:%d: FAILED [%s]: ", file, line, context);
  vprintf(format, arguments);
  va_end(arguments);
  puts("");
  fflush(stdout);
  _exit(1);
}

void skip_tests(const char *reason) {
  enum { SKIPPED = 77 };
  printf("skipped: %s\n", reason);
  fflush(stdout);
  _exit(SKIPPED);
}

void check_near(const char *file, int line, const char *what, double value, double expected,
                double tolerance) {
  if (!(fabs(value - expected) <= tolerance))
    fail_test(file, line, "%s is %.15g, not %.15g within %g", what, value, expected, tolerance);
}

void check_text(const char *file, int line, const char *whole, const char *part) {
  if (!strstr(whole, part)) fail_test(file, line, "'%s' is not in '%s'", part, whole);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
  (void)status;
  (void)type;
  (void)place;
  return remove(path);
}

int fuzz_factor(void) {
  const char *factor = getenv("DUALCELL_FUZZ");
  return factor ? (int)strtol(factor, NULL, 10) : 1;
}

int run_tests(int count, char **arguments, const test *tests, size_t test_count) {
  int passed = 0;
  for (const test *t = tests; t < tests + test_count; t++) {
    bool wanted = count == 1;
    for (int k = 1; k < count; k++)
      wanted |= !strcmp(arguments[k], t->name);
    if (!wanted) continue;
    char folder[] = "/tmp/dualcell test XXXXXX";
    CHECK(mkdtemp(folder) && !chdir(folder));
    set_context("%s", t->name);
    t->run();
    CHECK(!chdir("/") && !nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS));
    dc_pool_free(&test_pool);
    printf("ok %s\n", t->name);
    fflush(stdout);
    passed++;
  }
  return passed == 0;
}

dc_bytes read_file(const char *path) {
  dc_bytes bytes;
  dc_error error;
  if (!dc_read_file(path, "file", SIZE_MAX / 4, &test_pool, &bytes, &error))
    fail_test(__FILE__, __LINE__, "%s", error.message);
  return bytes;
}

void write_file(const char *path, const void *data, size_t size) {
  FILE *file = fopen(path, "w");
  CHECK(file && fwrite(data, 1, size, file) == size && !fclose(file));
}

void write_text(const char *path, const char *text) {
  write_file(path, text, strlen(text));
}

bool same_files(const char *a, const char *b) {
  dc_bytes first = read_file(a), second = read_file(b);
  return first.size == second.size && !memcmp(first.data, second.data, first.size);
}

const char *source_path(const char *relative) {
  const char *moved = getenv("DUALCELL_SOURCE");
  return TEXT("%s/%s", moved ? moved : SOURCE_DIR, relative);
}

const char *program_path(void) {
  const char *moved = getenv("DUALCELL_PROGRAM");
  return moved ? moved : PROGRAM;
}

int shell(const char *format, ...) {
  char command[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(command, sizeof command, format, arguments);
  va_end(arguments);
  int status = system(TEXT("{ %s ; } 2>stderr.txt", command));
  snprintf(notices, sizeof notices, "%s", read_file("stderr.txt").data);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

double random_number(uint64_t *seed) {
  *seed = *seed * 2862933555777941757U + 3037000493U;
  return (double)(*seed >> 11) * 0x1p-52 - 1;
}
