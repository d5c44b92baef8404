// Finds a font for the pictures.
#ifndef DC_FONT_H
#define DC_FONT_H

// The path of a plain sans-serif font, or "" if this machine has no fonts.
const char *dc_font_path(void);

#endif
