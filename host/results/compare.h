// How far two trees of results differ.
#ifndef DC_COMPARE_H
#define DC_COMPARE_H

#include "tree.h"

// Adds `uncertainty` to the tree: its results again, with each number's absolute difference from
// that in `finer`. For a person it adds `digits`, the number of them that hold.
void dc_add_uncertainty(dc_tree *tree, const dc_value *finer);

#endif
