// Spares the mesh the skins of good conductors and the thickness of thin films, by making surfaces
// of them. docs/surfaces.md has the rules.
//
// The mesher gets a copy of the case without them. What then turns out not to fit its surface goes
// back into the copy, which is meshed again.
#ifndef DC_PLAN_MEDIA_H
#define DC_PLAN_MEDIA_H

#include "conductors.h"
#include "sheets.h"

typedef struct {
  dc_survey survey;
  dc_model meshed;
  dc_conductor *conductors; // by the materials' numbers
  dc_films films;
} dc_media;

bool dc_begin_media(const dc_model *model, dc_pool *pool, dc_media *media, dc_error *error);

// For the mesh of `meshed`, with its PML and its periodic walls. If it sets `again`, that case has
// changed.
bool dc_check_media(dc_media *media, const dc_mesh *mesh, const dc_log *log, bool *again,
                    dc_error *error);

// Makes the surfaces. It also gives the poles their trims, and their stand-ins in the PML.
bool dc_finish_media(const dc_media *media, const dc_log *log, dc_mesh *mesh, dc_error *error);

#endif
