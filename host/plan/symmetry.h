// What mirrors ask of a case before it is meshed, and of what the mesh does not show.
#ifndef DC_PLAN_SYMMETRY_H
#define DC_PLAN_SYMMETRY_H

#include "films.h"
#include "mirror.h"

// Through the middle of the user's triangles.
dc_mirrors dc_mirrors_of(const dc_model *model, const dc_domain *domain);

// Gives a model the mirrors as lines and as a height, and the images of its lines, heights and
// points. So the part that is solved has all that the whole needs. It copies the arrays.
bool dc_draw_mirrors(dc_model *model, dc_pool *pool, dc_error *error);

// Whether a film lies along a mirror, which then cuts it in two.
bool dc_is_split_by_mirror(const dc_model *model, const dc_film *film);

// Refuses a device that is not its own image, and says where. The mesh has its materials and
// walls, and the films have been taken out of it. `initial` is null, or the components of a field,
// which must have the signs that the mirrors' walls give them.
bool dc_check_symmetry(const dc_model *model, const dc_mesh *mesh, dc_films films,
                       const dc_formula *initial, dc_error *error);

#endif
