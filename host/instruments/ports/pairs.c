#include "pairs.h"

#include "case/reader.h"
#include "keys.h"

#include <math.h>
#include <string.h>

enum { MOST_PAIRS = 10000 };

// What the case has that the gradients of S do not cover, or null.
static const char *unsupported(const dc_model *model, const dc_ports *ports) {
  if (model->revolve.m != 0) return "ports and 'revolve' with an m other than 0";
  if (dc_find_boundary(model, DC_PERIODIC_BOUNDARY)) return "ports and periodic walls";
  for (int k = 0; k < ports->count; k++)
    if (dc_is_beam(&ports->items[k])) return "a port with a beam";
  return NULL;
}

// How far each end of a port's line moves towards the device. They may slide along it as well.
static void find_moves(const dc_model *a, const dc_model *b, const dc_port *port, double moves[2]) {
  const dc_geometry_case *g = &a->geometry;
  int k = dc_find_name(port->curve.name, g->lines, g->line_count, sizeof *g->lines);
  if (k < 0) return;
  const dc_line *from = &g->lines[k], *to = &b->geometry.lines[k];
  const double normal[2] = {from->ends[1][1] - from->ends[0][1],
                            from->ends[0][0] - from->ends[1][0]};
  double length =
      copysign(hypot(normal[0], normal[1]), normal[0] * port->into[0] + normal[1] * port->into[1]);
  for (int end = 0; end < 2; end++)
    for (int d = 0; d < 2; d++)
      moves[end] += (to->ends[end][d] - from->ends[end][d]) * normal[d] / length;
}

static bool find_advances(const dc_reader *r, const dc_ports *ports, const dc_nudge *nudge,
                          double *advances) {
  const dc_ports *nudged = nudge->instruments[r->instrument];
  for (int k = 0; k < ports->count; k++) {
    double moves[2] = {0, 0};
    find_moves(r->c->nudges.model, nudge->model, &ports->items[k], moves);
    if (fabs(moves[1] - moves[0]) > 1e-4 * nudge->step)
      return dc_refuse_nudge(nudge, "the direction of a port's line", r->error);
    advances[k] = moves[0] + (nudged->items[k].shift - ports->items[k].shift);
  }
  return true;
}

static int excitation_of(dc_reader *r, const dc_ports *ports, int mode) {
  dc_experiment *x = &r->c->experiment;
  for (int k = 0; k < x->excitation_count; k++)
    if (x->excitations[k] == mode) return k;
  x->excitation_names[x->excitation_count] = dc_mode_name(ports, mode, r->pool);
  x->excitations[x->excitation_count] = mode;
  return x->excitation_count++;
}

static int find_mode(dc_reader *r, const dc_ports *ports, const char *name, size_t length) {
  for (int mode = 0; mode < ports->mode_count; mode++) {
    const char *own = dc_mode_name(ports, mode, r->pool);
    if (strlen(own) == length && !strncmp(own, name, length)) return mode;
  }
  return -1;
}

// Without a list, they are all those that the case has asked for.
static bool read_pairs(dc_reader *r, const dc_node *list, dc_port_keys *keys) {
  const dc_ports *ports = &keys->ports;
  keys->pair_count = r->c->experiment.excitation_count * ports->mode_count;
  if (list && !dc_read_count(r, list, DC_LIST, MOST_PAIRS, &keys->pair_count)) return false;
  keys->pairs = DC_NEW(r->pool, dc_port_pair, keys->pair_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; !list && k < keys->pair_count; k++)
    keys->pairs[k] =
        (dc_port_pair){excitation_of(r, ports, k % ports->mode_count), k / ports->mode_count};
  for (int k = 0; list && k < keys->pair_count; k++) {
    const char *text = list->items[k].text, *comma = text ? strchr(text, ',') : NULL;
    int out = comma ? find_mode(r, ports, text, (size_t)(comma - text)) : -1,
        in = comma ? find_mode(r, ports, comma + 1, strlen(comma + 1)) : -1;
    if (out < 0 || in < 0)
      return dc_refuse_node(&list->items[k], r->error,
                            "name an S-parameter by its two ports, in quotes, as in \"out,in\"");
    keys->pairs[k].in = excitation_of(r, ports, in);
    keys->pairs[k].out = excitation_of(r, ports, out);
    for (int earlier = 0; earlier < k; earlier++)
      if (!strcmp(list->items[earlier].text, text))
        return dc_refuse_node(&list->items[k], r->error, "'%.80s' is listed twice: keep one", text);
  }
  return true;
}

bool dc_read_port_keys(dc_reader *r, const dc_node *const *nodes, void *all) {
  dc_port_keys *keys = all;
  const dc_nudges *n = &r->c->nudges;
  if (!dc_read_ports(r, nodes, &keys->ports)) return false;
  if (keys->ports.count == 0 || n->count == 0) return true;
  const char *lack = unsupported(&r->c->model, &keys->ports);
  if (lack) return dc_refuse_nudges(n, lack, r->error);
  keys->advances = DC_NEW(r->pool, double, n->count * keys->ports.count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < n->count; k++)
    if (!find_advances(r, &keys->ports, &n->items[k], keys->advances + k * keys->ports.count))
      return false;
  keys->nudges = *n;
  return read_pairs(r, dc_item_of(dc_item_of(r->document->root, "gradients"), "of"), keys);
}
