#include "font.h"

#include <glob.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char found[PATH_MAX];

// In the folder, and up to three levels below it.
static bool look_in(const char *base, const char *folder, const char *name) {
  for (int depth = 0; base && depth <= 3 && !*found; depth++) {
    char pattern[PATH_MAX];
    glob_t matches;
    snprintf(pattern, sizeof pattern, "%s/%s/%.*s%s", base, folder, 2 * depth, "*/*/*/", name);
    if (!glob(pattern, 0, NULL, &matches) && !access(matches.gl_pathv[0], R_OK))
      snprintf(found, sizeof found, "%s", matches.gl_pathv[0]);
    globfree(&matches);
  }
  return *found;
}

static void find_font(void) {
  static const char *const names[] = {"DejaVuSans.ttf",       "LiberationSans-Regular.ttf",
                                      "NotoSans-Regular.ttf", "FreeSans.[ot]tf",
                                      "[Aa]rial.ttf",         "*Sans*.[ot]tf"};
  const char *const places[][2] = {{"/usr", "share/fonts"},
                                   {"/usr/local", "share/fonts"},
                                   {getenv("HOME"), ".local/share/fonts"},
                                   {getenv("HOME"), ".fonts"},
                                   {getenv("CONDA_PREFIX"), "fonts"}};
  for (size_t name = 0; name < sizeof names / sizeof *names; name++)
    for (size_t k = 0; k < sizeof places / sizeof *places; k++)
      if (look_in(places[k][0], places[k][1], names[name])) return;
}

const char *dc_font_path(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, find_font);
  return found;
}
