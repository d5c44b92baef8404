// The fields as a user should see them. A levelled engine holds the vector less a twelfth of its
// second difference in time, and its long steps may pass over a time that is asked for. It makes up
// for both by looking a few steps ahead, and then goes back to where it stood, to the bit.
#ifndef DC_VIEW_H
#define DC_VIEW_H

#include "engine.h"
#include "fields.h"

// The state as the engine holds it. This view needs no closing.
dc_view dc_present(dc_engine *engine);

// That of the present state, in the whole device.
bool dc_take_energy(dc_engine *engine, dc_energy *energy, dc_error *error);

// The fields at `fraction` of a step from now, in [0, 1); it must be 0 for a plain engine. Without
// `vector`, only the scalar is right, which may spare the look ahead. The view must be closed.
bool dc_view_open(dc_engine *engine, double fraction, bool vector, dc_view *view, dc_error *error);

// The same, for a view that is zeroed or open. It uses its memory again.
bool dc_view_renew(dc_engine *engine, double fraction, bool vector, dc_view *view, dc_error *error);

// Gives the view a copy of the fields, so that another thread may read it while the engine steps
// on.
bool dc_view_detach(dc_view *view, dc_error *error);
void dc_view_close(dc_view *view);

#endif
