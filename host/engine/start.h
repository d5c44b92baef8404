// The state at step 0: the initial data, projected in the lumped inner product. The PML starts at
// rest.
#ifndef DC_ENGINE_START_H
#define DC_ENGINE_START_H

#include "engine.h"

// What a discretisation does for it. The last two may be null.
typedef struct dc_starter {
  // Puts the data of one field into the back end's `state`, micro-cell by micro-cell.
  bool (*sample)(const dc_engine *engine, dc_field field, dc_error *error);

  // These start a triangle's states from its fields: those of its media, and with levels those of
  // the PML.
  void (*start_media)(const dc_plan *plan, const dc_state *state, int32_t slot);
  void (*start_pml)(const dc_plan *plan, const dc_state *state, int32_t slot);

  // With levels a trial step finds how the vector begins to change. This takes that change of the
  // swirl out of the state, into room like the scalar's, and later puts its start in.
  void (*copy_swirls)(const dc_plan *plan, const dc_state *state, bool to_state, void *swirls);
} dc_starter;

// Puts a newly opened engine at step 0, with its monitors. The run is to take `steps` steps.
bool dc_start(dc_engine *engine, int64_t steps, dc_error *error);

#endif
