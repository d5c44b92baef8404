// The curl on one micro-cell of one plane, and its transpose, by passes over lines.
#ifndef DC_PRISMS_CURLS_H
#define DC_PRISMS_CURLS_H

#include "work.h"

enum { ALONG_XI, ALONG_ETA };
typedef enum { DIRECT, TRANSPOSED } orientation;

STEP int node_on(const column_work *w, int direction, int line, int k) {
  return direction == ALONG_XI ? k * N + line : line * N + k;
}

STEP void read_line(const column_work *w, const vec *rows, int direction, int line, vec *x) {
  FOR_LINE(k)
  x[k] = read_once(&ROW(rows, node_on(w, direction, line, k)));
}
STEP void write_line(const column_work *w, const vec *x, int direction, int line, vec *rows) {
  FOR_LINE(k)
  ROW(rows, node_on(w, direction, line, k)) = x[k];
}

// The same for a thread's own array of the nodes.
STEP void pick_line(const column_work *w, const vec *nodes, int direction, int line, vec *x) {
  FOR_LINE(k)
  x[k] = nodes[node_on(w, direction, line, k)];
}
STEP void put_line(const column_work *w, const vec *x, int direction, int line, vec *nodes) {
  FOR_LINE(k)
  nodes[node_on(w, direction, line, k)] = x[k];
}

// y = matrix x for the sign 0, and else y += sign × matrix x.
STEP void multiply(const column_work *w, int matrix, orientation way, int sign, const vec *x,
                   vec *y) {
  const real *entries = reload(w->tables) + matrix * NODES;
  FOR_LINE(k)
  FOR_LINE(i) {
    vec entry = splat(entries[way == DIRECT ? i * N + k : k * N + i]);
    y[i] = sign == 0 && k == 0 ? entry * x[k]
           : sign < 0          ? nmadd(entry, x[k], y[i])
                               : madd(entry, x[k], y[i]);
  }
}

// The first of the two passes with B, and the last of those with its transpose.
STEP void pair_rows(const column_work *w, const vec *rows, int direction, vec *nodes) {
  FOR_LINE(line) {
    vec x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE];
    read_line(w, rows, direction, line, x);
    multiply(w, DC_PAIRING, DIRECT, 0, x, y);
    put_line(w, y, direction, line, nodes);
  }
}
STEP void unpair_nodes(const column_work *w, const vec *nodes, int direction, vec *rows) {
  FOR_LINE(line) {
    vec x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE];
    pick_line(w, nodes, direction, line, x);
    multiply(w, DC_PAIRING, TRANSPOSED, 0, x, y);
    write_line(w, y, direction, line, rows);
  }
}

// force = S_η ẽ_ξ - S_ξ ẽ_η. Maxwell keeps ẽ, for the derivative along z.
STEP void curl_of_vector(const column_work *w, const vec *e, vec *tilde, vec *force) {
  FOR_COMPONENTS(c, 2) {
    vec half[DC_MAX_PRISM_CELL];
    pair_rows(w, &ROW(e, c * NODES), c, half);
    FOR_LINE(line) {
      vec x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE], sum[DC_MAX_PRISM_LINE];
      pick_line(w, half, 1 - c, line, x);
      if (c) read_line(w, force, ALONG_XI, line, sum);
      if (w->shape.acoustic) {
        multiply(w, DC_WEAK_SLOPE, DIRECT, -c, x, sum);
      } else {
        multiply(w, DC_PAIRING, DIRECT, 0, x, y);
        write_line(w, y, 1 - c, line, &ROW(tilde, c * NODES));
        multiply(w, DC_PRIMAL_SLOPE, DIRECT, -c, y, sum);
      }
      write_line(w, sum, 1 - c, line, force);
    }
  }
}

// force += (-S_η ẽ, S_ξ ẽ)
STEP void add_curl_of_scalar(const column_work *w, const vec *e, vec *force) {
  vec nodes[DC_MAX_PRISM_CELL];
  pair_rows(w, e, ALONG_XI, nodes);
  FOR_COMPONENTS(c, 2)
  FOR_LINE(line) {
    vec x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE], sum[DC_MAX_PRISM_LINE];
    pick_line(w, nodes, 1 - c, line, c ? y : x);
    if (c == 0) {
      multiply(w, DC_PAIRING, DIRECT, 0, x, y);
      put_line(w, y, ALONG_ETA, line, nodes);
    }
    read_line(w, &ROW(force, c * NODES), 1 - c, line, sum);
    multiply(w, DC_PRIMAL_SLOPE, DIRECT, c ? 1 : -1, y, sum);
    write_line(w, sum, 1 - c, line, &ROW(force, c * NODES));
  }
}

// Component c of the force on a vector, from the scalar g. For Maxwell, `nodes` comes with the term
// of the derivative along z.
STEP void force_on_vector(const column_work *w, const vec *g, int c, vec *nodes, vec *force) {
  FOR_LINE(line) {
    vec x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE], sum[DC_MAX_PRISM_LINE];
    read_line(w, g, 1 - c, line, x);
    if (w->shape.acoustic) {
      FOR_LINE(k)
      y[k] = splat(0);
      multiply(w, DC_WEAK_SLOPE, TRANSPOSED, -c, x, y);
    } else {
      pick_line(w, nodes, 1 - c, line, sum);
      multiply(w, DC_PRIMAL_SLOPE, TRANSPOSED, c ? -1 : 1, x, sum);
      multiply(w, DC_PAIRING, TRANSPOSED, 0, sum, y);
    }
    put_line(w, y, 1 - c, line, nodes);
  }
  unpair_nodes(w, nodes, c, &ROW(force, c * NODES));
}

// force = (B ⊗ B)ᵀ (S_ξᵀ g_η - S_ηᵀ g_ξ)
STEP void force_on_scalar(const column_work *w, const vec *g, vec *force) {
  vec nodes[DC_MAX_PRISM_CELL], x[DC_MAX_PRISM_LINE], y[DC_MAX_PRISM_LINE], sum[DC_MAX_PRISM_LINE];
  FOR_LINE(line) {
    read_line(w, &ROW(g, NODES), ALONG_XI, line, x);
    multiply(w, DC_PRIMAL_SLOPE, TRANSPOSED, 0, x, sum);
    put_line(w, sum, ALONG_XI, line, nodes);
  }
  FOR_LINE(line) {
    read_line(w, g, ALONG_ETA, line, x);
    pick_line(w, nodes, ALONG_ETA, line, sum);
    multiply(w, DC_PRIMAL_SLOPE, TRANSPOSED, -1, x, sum);
    multiply(w, DC_PAIRING, TRANSPOSED, 0, sum, y);
    put_line(w, y, ALONG_ETA, line, nodes);
  }
  unpair_nodes(w, nodes, ALONG_XI, force);
}

// ---- Along z. Maxwell's component c takes the derivative of the other one, with a sign.

STEP void add_multiple_of_rows(const column_work *w, real factor, const vec *rows, vec *nodes) {
  vec factors = splat(factor);
  FOR_NODES(node)
  nodes[node] = madd(factors, ROW(rows, node), nodes[node]);
}

STEP void clear_nodes(const column_work *w, vec *nodes) {
  FOR_NODES(node)
  nodes[node] = splat(0);
}

// The term in d of component c of the force on h, on the layer's B plane k. That of sound is still
// to be multiplied by the nodes' weights.
STEP void slope_of_e(const column_work *w, int k, int cell, int c, vec *nodes) {
  int count = w->shape.degree + 1;
  const real *d = w->tables + dc_layer_table(w->shape, w->layer, false) + k * count;
  clear_nodes(w, nodes);
  ROLLED
  for (int a = 0; a < count; a++) {
    patch v_z = {DC_VECTOR, 1, a_plane(w, a), cell};
    if (w->shape.acoustic)
      add_multiple_of_rows(w, d[a], values_of(w, v_z), nodes);
    else
      add_multiple_of_rows(w, c ? d[a] : -d[a], &ROW(vector_slot(w, a, cell), (1 - c) * NODES),
                           nodes);
  }
}

// Adds this layer's part of the term in d† of the force on e, on its A plane k.
STEP void add_slope_of_h(const column_work *w, int k, int cell, int c, vec *nodes) {
  int count = w->shape.degree, components = dc_sloped_components(w->shape);
  const real *d = w->tables + dc_layer_table(w->shape, w->layer, true) + k * count;
  ROLLED
  for (int b = 0; b < count; b++) {
    patch g = {DC_SCALAR, components, b_plane(w, b), cell};
    const vec *operand = slot_in(w, keeps_operand(w) ? w->spare : w->work, g, cell);
    add_multiple_of_rows(w, c ? -d[b] : d[b], &ROW(operand, (components - 1 - c) * NODES), nodes);
  }
}

// The whole term. The lowest plane has the part of the layer below, and leaves that of the highest
// for the layer above. A layer beyond the last has only that plane.
STEP void slope_of_h(const column_work *w, int k, int cell, int c, vec *nodes) {
  vec *carried = &ROW(carried_slot(w, cell), c * NODES);
  bool is_layer = w->layer < w->shape.layers;
  if (k == 0 && w->layer > 0) {
    FOR_NODES(node)
    nodes[node] = ROW(carried, node);
  } else {
    clear_nodes(w, nodes);
  }
  if (is_layer) add_slope_of_h(w, k, cell, c, nodes);
}

STEP void carry_slope_of_h(const column_work *w, int cell) {
  ROLLED
  for (int c = 0; c < dc_sloped_components(w->shape); c++) {
    vec nodes[DC_MAX_PRISM_CELL], *carried = &ROW(carried_slot(w, cell), c * NODES);
    clear_nodes(w, nodes);
    add_slope_of_h(w, w->shape.degree, cell, c, nodes);
    FOR_NODES(node)
    ROW(carried, node) = nodes[node];
  }
}

#endif
