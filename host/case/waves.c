#include "waves.h"

#include "band.h"
#include "boundaries.h"
#include "geometry.h"

#include <math.h>
#include <string.h>

static bool add_spectrum(dc_reader *r, dc_name name) {
  dc_case *c = r->c;
  if (!DC_GROW(r->pool, c->fluxes, c->spectrum_count)) return dc_pool_ok(r->pool, r->error);
  c->fluxes[c->spectrum_count++] =
      (dc_flux){.name = name, .count = c->band.count, .frequencies = c->band.ascending};
  return true;
}

// +x, +y, -x, -y, or an angle in degrees.
static bool read_direction(dc_reader *r, const dc_node *node, double direction[2]) {
  static const char *const axes[] = {"+x", "+y", "-x", "-y"};
  double degrees = 90.0 * dc_find_name(node->text, axes, 4, sizeof *axes);
  if (degrees < 0 && !dc_read_number(r, node, &degrees))
    return dc_refuse_node(
        node, r->error,
        "'%.80s' is not possible here%s: give +x, -x, +y, -y, or an angle in degrees", node->text,
        dc_typography_hint(node->text));
  for (int d = 0; d < 2; d++) {
    direction[d] = cos((fmod(degrees, 360) / 180 - d / 2.0) * M_PI);
    if (fabs(direction[d]) < 1e-15) direction[d] = 0;
  }
  return true;
}

// Their results are those of one incident wave in a system at rest.
static bool check_alone(dc_reader *r, const dc_node *node) {
  const dc_case *c = r->c;
  if (c->source_count || dc_any_formula(c->initial))
    return dc_refuse_node(
        node, r->error,
        "this launches a wave of its own, which '%s' would add to: remove one of them",
        c->source_count ? "sources" : "initial");
  if (c->degree == 0)
    return dc_refuse_node(node, r->error, "this needs a degree of at least 1: raise it");
  return dc_needs_band(r, node);
}

static bool read_port(dc_reader *r, const dc_node *node, dc_port *port) {
  enum { INTO, CURVE, LINE, MODES, SHIFT, KEYS };
  const dc_node *v[KEYS];
  *port = (dc_port){.modes = 1,
                    .first_mode = r->c->mode_count,
                    .choices = {.tolerance = r->c->accuracy, .measures_ahead = true}};
  if (!dc_read_key(r, node, &port->name) ||
      !dc_read_keys(r, node, DC_NAMES("into", "curve", "line", "modes", "shift"), 1, v) ||
      !read_direction(r, v[INTO], port->into) ||
      !dc_read_curve(r, node, v[CURVE], v[LINE], &port->curve) ||
      !dc_read_integer(r, v[MODES], 1, DC_MAX_MODES, &port->modes))
    return false;
  if (!dc_read_number(r, v[SHIFT], &port->shift)) return false;
  if (strpbrk(port->name.name, ",@"))
    return dc_refuse_node(node, r->error,
                          "the results use ',' and '@' to join the names of ports and modes: "
                          "choose a name without them");
  r->c->mode_count += port->modes;
  return add_spectrum(r, port->name);
}

int dc_mode_number(const dc_case *c, const dc_port *port, int order) {
  if (order < port->modes) return port->first_mode + order;
  return c->mode_count + (order - port->modes) * c->port_count + (int)(port - c->ports);
}

const dc_port *dc_port_of(const dc_case *c, int mode) {
  if (mode >= c->mode_count) return &c->ports[(mode - c->mode_count) % c->port_count];
  const dc_port *port = c->ports;
  while (mode >= port->first_mode + port->modes)
    port++;
  return port;
}

int dc_order_of(const dc_case *c, int mode) {
  const dc_port *port = dc_port_of(c, mode);
  if (mode < c->mode_count) return mode - port->first_mode;
  return port->modes + (mode - c->mode_count) / c->port_count;
}

const char *dc_mode_name(const dc_case *c, int mode, dc_pool *pool) {
  const char *port = dc_port_of(c, mode)->name.name;
  int order = dc_order_of(c, mode);
  const char *name = order ? dc_pool_print(pool, "%s@%d", port, order + 1) : NULL;
  return name ? name : port;
}

static bool add_excitation(dc_reader *r, const dc_node *item, const char **names) {
  dc_case *c = r->c;
  int mode = dc_find_name(item->text, names, c->mode_count, sizeof *names);
  if (mode < 0)
    return dc_refuse_node(item, r->error,
                          "there is no port '%.80s'%s: list some of those under 'ports', with @2 "
                          "for a second mode, or write 'all'",
                          item->text, dc_typography_hint(item->text));
  for (int k = 0; k < c->excitation_count; k++)
    if (c->excitations[k] == mode)
      return dc_refuse_node(item, r->error, "'%.80s' is listed twice: keep one", item->text);
  c->excitations[c->excitation_count++] = mode;
  return true;
}

static bool read_excitations(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const char **names = DC_NEW(r->pool, const char *, c->mode_count);
  c->excitations = DC_NEW(r->pool, int, c->mode_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int mode = 0; mode < c->mode_count; mode++)
    names[mode] = dc_mode_name(c, mode, r->pool);
  if (!node || dc_same_name(node->text, "all")) {
    for (; c->excitation_count < (node ? c->mode_count : 1); c->excitation_count++)
      c->excitations[c->excitation_count] = c->excitation_count;
    return true;
  }
  bool listed = node->type == DC_LIST && node->count > 0, ok = true;
  for (int k = 0; ok && k < (listed ? node->count : 1); k++)
    ok = add_excitation(r, listed ? &node->items[k] : node, names);
  c->launched = c->excitations[0];
  return ok;
}

bool dc_read_ports(dc_reader *r, const dc_node *node, const dc_node *excite) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_PORTS, &c->port_count)) return false;
  if (c->port_count == 0)
    return !excite ||
           dc_refuse_node(excite, r->error,
                          "there are no ports to excite: add 'ports', or remove this key");
  if (c->bloch.place)
    return dc_refuse_node(
        node, r->error,
        "ports and 'bloch' cannot work together: between periodic walls, use 'scattering'");
  c->ports = DC_NEW(r->pool, dc_port, c->port_count);
  bool ok = dc_pool_ok(r->pool, r->error) && check_alone(r, node);
  for (int k = 0; ok && k < c->port_count; k++)
    ok = read_port(r, &node->items[k], &c->ports[k]);
  return ok && read_excitations(r, excite);
}

bool dc_read_scattering(dc_reader *r, const dc_node *node) {
  enum { MOST_ANGLES = 36000, MOST_VALUES = 10000000 };
  dc_case *c = r->c;
  const dc_node *v[2];
  if (!node) return true;
  if (c->port_count)
    return dc_refuse_node(node, r->error,
                          "'scattering' and 'ports' cannot work together: keep one of them");
  dc_name name = {"scattering", c->scattering.place = dc_node_place(node, r->pool)};
  c->scattering.periodic = dc_find_boundary(c, DC_PERIODIC_BOUNDARY) != NULL;
  if (!check_alone(r, node) || !dc_read_keys(r, node, DC_NAMES("direction", "far_field"), 1, v) ||
      !read_direction(r, v[0], c->scattering.direction) ||
      !dc_read_integer(r, v[1], 0, MOST_ANGLES, &c->scattering.angles))
    return false;
  if ((double)c->scattering.angles * c->band.count > MOST_VALUES)
    return dc_refuse_node(v[1], r->error,
                          "the far field would have more values than the limit of %d: use fewer "
                          "angles or frequencies",
                          MOST_VALUES);
  if (!c->scattering.periodic) return add_spectrum(r, name);
  if (c->scattering.angles)
    return dc_refuse_node(v[1], r->error,
                          "a periodic row has no far field, but only its orders: remove this key");
  if (c->scattering.direction[0] != 0 && c->scattering.direction[1] != 0)
    return dc_refuse_node(v[0], r->error,
                          "between periodic walls this is the side to go towards: give +x, -x, +y "
                          "or -y, and the tilt as 'bloch'");
  return add_spectrum(r, name) && add_spectrum(r, (dc_name){"transmitted", name.place});
}

bool dc_add_watch(dc_reader *r) {
  dc_case *c = r->c;
  if (!add_spectrum(r, (dc_name){"maps", c->source})) return false;
  c->fluxes[c->spectrum_count - 1].count = c->maps.count ? c->maps.count : 1;
  c->fluxes[c->spectrum_count - 1].frequencies =
      c->maps.count ? c->maps.frequencies : c->fluxes[0].frequencies;
  return true;
}

bool dc_read_maps(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  const dc_node *v[2];
  if (!node) return true;
  if (!dc_read_keys(r, node, DC_NAMES("frequencies", "wavelengths"), 0, v)) return false;
  if (!v[0] == !v[1])
    return dc_refuse_node(node, r->error, "give exactly one of 'frequencies' and 'wavelengths'");
  if (!dc_read_frequencies(r, v[0] ? v[0] : v[1], !v[0], &c->maps.frequencies, &c->maps.count))
    return false;
  if (c->maps.count > DC_MAX_MAPS)
    return dc_refuse_node(node, r->error, "%d maps are more than the limit of %d", c->maps.count,
                          DC_MAX_MAPS);
  for (int k = 0; (dc_launches_wave(c) || c->band.pulsed) && k < c->maps.count; k++)
    if (c->maps.frequencies[k] < c->band.low * (1 - 1e-9) ||
        c->maps.frequencies[k] > c->band.high * (1 + 1e-9))
      return dc_refuse_node(
          node, r->error,
          "the frequency %g lies outside the band, %g to %g, that the pulse covers: widen the band",
          c->maps.frequencies[k], c->band.low, c->band.high);
  return true;
}
