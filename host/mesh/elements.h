// A mesh before any check, as one run of bytes: the form in which it leaves the mesher, travels
// between ranks, and is copied from a program's arrays.
//
// A header, then double nodes[node_count][3], the groups, and the blocks. Each block is followed by
// int64_t groups[group_count] and int64_t elements[count][1 + nodes]: a tag, then the nodes'
// indices.
#ifndef DC_ELEMENTS_H
#define DC_ELEMENTS_H

#include <stdint.h>

typedef struct {
  int64_t node_count, group_count, block_count;
  int64_t quadrilaterals; // that were split into the triangles here
  int64_t periodic;
  int64_t cracked;                 // the script has opened slits on purpose
  int64_t untagged;                // the file names groups, but no element says that it is in one
  int64_t guessed_order;           // nobody asked for the order of its curved triangles
  int64_t joins_seams;             // surfaces that touch are one, even if they share no nodes
  int64_t flattens_folds;          // a curved triangle that folds is to be bent less
  char notice[1024], warning[512]; // for the user, or empty
} dc_elements_header;

typedef struct {
  int32_t dimension, number;
  char name[256];
} dc_elements_group;

// A line has its two ends. A triangle has the nodes of its lattice, in the order of dc_bend.
typedef struct {
  int64_t dimension, order, count, group_count;
} dc_elements_block;

static inline int dc_lattice_size(int order) {
  return (order + 1) * (order + 2) / 2;
}
static inline int dc_lattice_node(int order, int i, int j) {
  return i + j * (2 * order + 3 - j) / 2;
}

// What the mesher may be asked for in place of an order, where nobody sets one. Round shapes get
// the order 4, and if that folds triangles, more of them. Release 2 untangled them instead, and
// then left them straight.
enum {
  DC_GUESS_ORDER = 0,
  DC_GUESS_AND_UNTANGLE = -1,
  DC_GUESS_STRAIGHT = -2,
  DC_GUESS_FINER = -3
};

// The mesher answers on this descriptor: with Gmsh's version in so many bytes, the elements or a
// message, and then one of these two bytes.
enum {
  DC_MESHER_OUTPUT = 3,
  DC_MESHER_INPUT = 4, // from which it reads a request's input
  DC_MESHER_VERSION_BYTES = 32,
  DC_MESHER_DONE = 1,
  DC_MESHER_REFUSED = 2
};

#endif
