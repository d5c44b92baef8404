// The absorbing layers, which are added outside the mesh.
#ifndef DC_LAYERS_H
#define DC_LAYERS_H

#include "mesh/mesh.h"
#include "pml_profile.h"

// Extrudes the layers and their corners from the open sides. Refuses more than `most` triangles.
bool dc_extrude_layers(const dc_model *model, dc_pml_chooser *choose, double most, dc_pool *pool,
                       dc_mesh *mesh, dc_error *error);

// The same, with the profiles of dc_choose_pml.
bool dc_add_layers(const dc_model *model, double most, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error);

// The first triangle of the PML and its layers without loss. The user's mesh and any collar come
// before.
int32_t dc_first_of_pml(const dc_domain *domain);

// Goes outwards from an open side, through any layers without loss. Gives the last side before σ.
int32_t dc_side_before_absorption(const dc_domain *domain, int32_t side);

// Whether a triangle lies in or along the PML, and so holds only a plane wave's scattered field.
bool dc_is_behind_launch(const dc_domain *domain, int32_t triangle);

#endif
