#include "font.h"

#include <fontconfig/fontconfig.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>

static char found[PATH_MAX];

static void match_font(FcConfig *config, FcPattern *wanted) {
  FcResult result;
  FcChar8 *path;
  FcConfigSubstitute(config, wanted, FcMatchPattern);
  FcDefaultSubstitute(wanted);
  FcPattern *font = FcFontMatch(config, wanted, &result);
  if (!font) return;
  if (FcPatternGetString(font, FC_FILE, 0, &path) == FcResultMatch)
    snprintf(found, sizeof found, "%s", (const char *)path);
  FcPatternDestroy(font);
}

// The configuration is our own, so that the caller's stays as it is, and so that Fontconfig prints
// no complaint on a machine that has none.
static void find_font(void) {
  const FcBool complain = FcFalse;
  FcConfig *config = FcConfigCreate();
  FcPattern *wanted = FcNameParse((const FcChar8 *)"DejaVu Sans,sans-serif:scalable=true");
  if (config && wanted) {
    FcConfigParseAndLoad(config, NULL, complain);
    FcConfigBuildFonts(config);
    match_font(config, wanted);
  }
  if (wanted) FcPatternDestroy(wanted);
  if (config) FcConfigDestroy(config);
}

const char *dc_font_path(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, find_font);
  return found;
}
