#include "keys.h"

#include "case/geometry.h"
#include "case/heights.h"
#include "case/launches.h"

#include <string.h>

enum { MOST_PORTS = 100, MOST_MODES = 20 }; // the second of a port

static bool read_beam(dc_reader *r, const dc_node *node, dc_port *port) {
  const dc_node *v[2];
  if (!node) return true;
  if (r->c->model.revolve.place)
    return dc_refuse_node(
        node, r->error,
        "a beam is for the plane, and not for 'revolve': use a source with a 'profile'");
  if (r->c->model.z.place)
    return dc_refuse_node(node, r->error,
                          "a beam is for the plane, and not for 3D: use a source with a 'profile'");
  if (port->modes > 1)
    return dc_refuse_node(node, r->error, "a beam is the port's only mode: remove 'modes'");
  if (!dc_read_keys(r, node, DC_NAMES("waist", "angle"), 1, v)) return false;
  return dc_read_positive(r, v[0], &port->beam.waist) && dc_read_number(r, v[1], &port->beam.angle);
}

static bool read_port(dc_reader *r, const dc_node *node, dc_ports *ports, dc_port *port) {
  enum { INTO, CURVE, LINE, MODES, SHIFT, BEAM, Z, KEYS };
  const dc_node *v[KEYS];
  *port = (dc_port){.modes = 1, .first_mode = ports->mode_count};
  if (!dc_read_key(r, node, &port->name)) return false;
  if (!dc_read_keys(r, node, DC_NAMES("into", "curve", "line", "modes", "shift", "beam", "z"), 1,
                    v))
    return false;
  if (!dc_read_direction(r, v[INTO], port->into)) return false;
  if (!dc_read_curve(r, node, v[CURVE], v[LINE], &port->curve)) return false;
  if (!dc_read_integer(r, v[MODES], 1, MOST_MODES, &port->modes)) return false;
  if (!dc_read_number(r, v[SHIFT], &port->shift)) return false;
  if (!dc_read_z_span(r, v[Z], port->z)) return false;
  if (!read_beam(r, v[BEAM], port)) return false;
  if (strpbrk(port->name.name, ",@"))
    return dc_refuse_node(node, r->error,
                          "the results use ',' and '@' to join the names of ports and modes: "
                          "choose a name without them");
  ports->mode_count += port->modes;
  return true;
}

const dc_port *dc_port_of(const dc_ports *ports, int mode) {
  if (mode >= ports->mode_count) return &ports->items[(mode - ports->mode_count) % ports->count];
  const dc_port *port = ports->items;
  while (mode >= port->first_mode + port->modes)
    port++;
  return port;
}

int dc_order_of(const dc_ports *ports, int mode) {
  const dc_port *port = dc_port_of(ports, mode);
  if (mode < ports->mode_count) return mode - port->first_mode;
  return port->modes + (mode - ports->mode_count) / ports->count;
}

const char *dc_mode_name(const dc_ports *ports, int mode, dc_pool *pool) {
  const char *port = dc_port_of(ports, mode)->name.name;
  int order = dc_order_of(ports, mode);
  const char *name = order ? dc_pool_print(pool, "%s@%d", port, order + 1) : NULL;
  return name ? name : port;
}

static bool add_excitation(dc_reader *r, const dc_node *item, const char **names, int count) {
  dc_experiment *x = &r->c->experiment;
  int mode = dc_find_name(item->text, names, count, sizeof *names);
  if (mode < 0)
    return dc_refuse_node(item, r->error,
                          "there is no port '%.80s'%s: list some of those under 'ports', with @2 "
                          "for a second mode, or write 'all'",
                          item->text, dc_typography_hint(item->text));
  for (int k = 0; k < x->excitation_count; k++)
    if (x->excitations[k] == mode)
      return dc_refuse_node(item, r->error, "'%.80s' is listed twice: keep one", item->text);
  x->excitation_names[x->excitation_count] = names[mode];
  x->excitations[x->excitation_count++] = mode;
  return true;
}

static bool read_excitations(dc_reader *r, const dc_node *node, const dc_ports *ports) {
  dc_experiment *x = &r->c->experiment;
  int count = ports->mode_count;
  const char **names = DC_NEW(r->pool, const char *, count);
  x->excitation_names = DC_NEW(r->pool, const char *, count);
  x->excitations = DC_NEW(r->pool, int, count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int mode = 0; mode < count; mode++) {
    x->excitation_names[mode] = names[mode] = dc_mode_name(ports, mode, r->pool);
    x->excitations[mode] = mode;
  }
  if (!node || dc_same_name(node->text, "all")) {
    x->excitation_count = node ? count : 1;
    return true;
  }
  bool listed = node->type == DC_LIST && node->count > 0;
  for (int k = 0; k < (listed ? node->count : 1); k++)
    if (!add_excitation(r, listed ? &node->items[k] : node, names, count)) return false;
  return true;
}

bool dc_read_ports(dc_reader *r, const dc_node *const *nodes, void *keys) {
  const dc_node *node = nodes[0], *excite = nodes[1];
  dc_ports *ports = keys;
  if (!dc_read_count(r, node, DC_MAP, MOST_PORTS, &ports->count)) return false;
  if (ports->count == 0)
    return !excite ||
           dc_refuse_node(excite, r->error,
                          "there are no ports to excite: add 'ports', or remove this key");
  if (r->c->model.bloch.place)
    return dc_refuse_node(
        node, r->error,
        "ports and 'bloch' cannot work together: between periodic walls, use 'scattering'");
  ports->items = DC_NEW(r->pool, dc_port, ports->count);
  if (!dc_pool_ok(r->pool, r->error) || !dc_claim_launch(r, node, DC_GUIDED_WAVE)) return false;
  for (int k = 0; k < ports->count; k++)
    if (!read_port(r, &node->items[k], ports, &ports->items[k])) return false;
  return read_excitations(r, excite, ports);
}
