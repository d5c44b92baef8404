// A very thin film becomes a sheet between two triangles, which move apart to its two faces.
#ifndef DC_PLAN_SHEETS_H
#define DC_PLAN_SHEETS_H

#include "conductors.h"
#include "films.h"

// Lists the films for which a sheet is within the accuracy, each with its weights.
bool dc_choose_sheets(const dc_survey *survey, const dc_conductor *conductors, dc_films *films,
                      dc_error *error);

// Drops the films for which this mesh has no room. Says whether there were any.
bool dc_drop_cramped_sheets(const dc_domain *domain, const dc_conductor *conductors,
                            dc_films *films);

bool dc_open_sheets(const dc_survey *survey, dc_films films, const dc_log *log, dc_walls *walls,
                    dc_domain *domain, dc_error *error);

#endif
