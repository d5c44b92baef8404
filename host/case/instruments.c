#include "instruments.h"

#include "band.h"
#include "geometry.h"

static bool read_signal(dc_reader *r, const dc_node *node, dc_source *source) {
  bool pulse = dc_same_name(node->text, "pulse");
  for (int k = 0; k < r->scope.count; k++)
    pulse &= !dc_same_name(r->scope.symbols[k].name, "pulse");
  if (!pulse) return dc_read_formula(r, node, DC_IN_TIME, &source->signal);
  if (!dc_needs_band(r, node)) return false;
  r->c->band.pulsed = source->is_pulse = true;
  source->signal.place = dc_node_place(node, r->pool);
  return dc_pool_ok(r->pool, r->error);
}

static bool read_source(dc_reader *r, const dc_node *node, dc_source *source) {
  enum { FIELD, SIGNAL, POINT, CURVE, LINE, REGION, PROFILE, EXTEND, KEYS };
  const dc_node *v[KEYS];
  if (!dc_read_keys(
          r, node,
          DC_NAMES("field", "signal", "point", "curve", "line", "region", "profile", "extend"), 2,
          v))
    return false;
  if (!!v[POINT] + !!v[CURVE] + !!v[LINE] + !!v[REGION] != 1)
    return dc_refuse_node(node, r->error,
                          "give a source exactly one of 'point', 'curve', 'line' and 'region'");
  source->support = v[POINT] ? DC_AT_POINT : v[REGION] ? DC_IN_REGION : DC_ON_CURVE;
  source->profile = (dc_formula){.text = "1", .place = ""};
  if (!dc_read_switch(r, v[EXTEND], &source->extends)) return false;
  if (source->extends && source->support != DC_ON_CURVE)
    return dc_refuse_node(
        v[EXTEND], r->error,
        "only a source on a curve or a line can go on through the layers: remove this key");
  bool placed = v[POINT] ? dc_read_key(r, v[POINT], &source->group) &&
                               dc_read_point(r, v[POINT], source->point)
                : v[REGION] ? dc_read_name(r, v[REGION], &source->group)
                            : dc_read_curve(r, node, v[CURVE], v[LINE], &source->group);
  const char *const *names = r->c->physics->components;
  return placed &&
         dc_read_choice(r, v[FIELD], DC_NAMES(names[0], names[1], names[2]), &source->component) &&
         dc_read_formula(r, v[PROFILE], DC_IN_SPACE, &source->profile) &&
         read_signal(r, v[SIGNAL], source);
}

bool dc_read_sources(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_SOURCES, &c->source_count)) return false;
  c->sources = DC_NEW(r->pool, dc_source, c->source_count);
  bool ok = dc_pool_ok(r->pool, r->error);
  for (int k = 0; ok && k < c->source_count; k++)
    ok = read_source(r, &node->items[k], &c->sources[k]);
  return ok;
}

bool dc_read_probes(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_PROBES, &c->probe_count)) return false;
  c->probes = DC_NEW(r->pool, dc_probe, c->probe_count);
  bool ok = dc_pool_ok(r->pool, r->error);
  for (int k = 0; ok && k < c->probe_count; k++)
    ok = dc_read_key(r, &node->items[k], &c->probes[k].name) &&
         dc_read_point(r, &node->items[k], c->probes[k].point);
  return ok;
}

// A monitor's own frequencies, or else the band's.
static bool read_spectrum(dc_reader *r, const dc_node *monitor, const dc_node *frequencies,
                          const dc_node *wavelengths) {
  dc_case *c = r->c;
  if (frequencies && wavelengths)
    return dc_refuse_node(monitor, r->error, "give 'frequencies' or 'wavelengths', and not both");
  if (frequencies || wavelengths)
    return dc_read_frequencies(r, frequencies ? frequencies : wavelengths, !frequencies,
                               &c->frequencies, &c->frequency_count);
  if (!c->band.place)
    return dc_refuse_node(
        monitor, r->error,
        "the key 'frequencies' is missing: add it, here or at the top of the case");
  if (c->frequency_count + c->band.count > DC_MAX_FREQUENCIES)
    return dc_refuse_node(monitor, r->error, "there are more frequencies than the limit of %d",
                          DC_MAX_FREQUENCIES);
  for (int k = 0; k < c->band.count && r->pool->refused == 0; k++)
    if (DC_GROW(r->pool, c->frequencies, c->frequency_count))
      c->frequencies[c->frequency_count++] = c->band.frequencies[k];
  return dc_pool_ok(r->pool, r->error);
}

static bool read_flux(dc_reader *r, const dc_node *node, dc_flux *flux) {
  enum { DIRECTION, CURVE, LINE, FREQUENCIES, WAVELENGTHS, KEYS };
  const dc_node *v[KEYS];
  int direction = 0;
  *flux = (dc_flux){.first = r->c->frequency_count};
  if (!dc_read_key(r, node, &flux->name) ||
      !dc_read_keys(r, node, DC_NAMES("direction", "curve", "line", "frequencies", "wavelengths"),
                    1, v) ||
      !dc_read_curve(r, node, v[CURVE], v[LINE], &flux->curve) ||
      !dc_read_choice(r, v[DIRECTION], DC_NAMES("+x", "+y", "-x", "-y", "outward"), &direction) ||
      !read_spectrum(r, node, v[FREQUENCIES], v[WAVELENGTHS]))
    return false;
  if (direction < 4) flux->direction[direction % 2] = direction < 2 ? 1 : -1;
  flux->count = r->c->frequency_count - flux->first;
  return true;
}

bool dc_read_fluxes(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_KEYS, &c->flux_count)) return false;
  for (int k = 0; k < c->flux_count; k++) {
    if (!DC_GROW(r->pool, c->fluxes, c->spectrum_count)) return dc_pool_ok(r->pool, r->error);
    if (!read_flux(r, &node->items[k], &c->fluxes[c->spectrum_count++])) return false;
  }
  for (int k = 0; k < c->flux_count; k++)
    c->fluxes[k].frequencies = c->frequencies + c->fluxes[k].first;
  return true;
}

bool dc_read_resonances(dc_reader *r, const dc_node *node) {
  enum { PROBE, FROM, TO, AFTER, KEYS };
  const dc_node *v[KEYS];
  dc_case *c = r->c;
  if (!node) return true;
  if (!dc_read_keys(r, node, DC_NAMES("probe", "from", "to", "after"), 3, v) ||
      !dc_read_number(r, v[FROM], &c->resonances.from) ||
      !dc_read_positive(r, v[TO], &c->resonances.to) ||
      !dc_read_number(r, v[AFTER], &c->resonances.after))
    return false;
  c->resonances.probe = dc_find_name(v[PROBE]->text, c->probes, c->probe_count, sizeof *c->probes);
  if (c->resonances.probe < 0)
    return dc_refuse_node(v[PROBE], r->error,
                          "there is no probe '%.80s'%s: name one of those under 'probes'",
                          v[PROBE]->text, dc_typography_hint(v[PROBE]->text));
  if (c->resonances.from < 0 || c->resonances.from >= c->resonances.to)
    return dc_refuse_node(node, r->error, "'from' must be at least 0, and below 'to'");
  if (c->resonances.after < 0 || (c->time.end > 0 && c->resonances.after >= c->time.end))
    return dc_refuse_node(node, r->error, "'after' must be at least 0, and before time.end");
  c->resonances.place = dc_node_place(node, r->pool);
  return true;
}
