// Finds a font for the pictures. Fontconfig would print its complaints, which a library must not.
#ifndef DC_FONT_H
#define DC_FONT_H

// The path of a plain sans-serif font, or "" if this machine has none of the usual ones.
const char *dc_font_path(void);

#endif
