#include "ports.h"

#include "case/waves.h"
#include "plan/port_modes.h"
#include "spectra.h"

// By Lorentz's reciprocity, ∫ (H e - E h) of a field and a mode holds only the field's part that
// runs against that mode. There are no conjugates, so this is true of lossy guides too.
static void split(const dc_gate *gate, const dc_flux_fields *fields, size_t count, size_t f,
                  const dc_mode *mode, double complex *incoming, double complex *outgoing) {
  const double complex *scalar = (const double complex *)fields->scalar + f,
                       *vector = (const double complex *)fields->vector + f;
  double complex products[2] = {0, 0}, norm = 0;
  for (size_t k = 0; k < (size_t)gate->point_count; k++) {
    dc_mode_fields m = dc_mode_at(mode, &gate->modes->sites[k]);
    double length = gate->points[k].length;
    for (int way = 0; way < 2; way++)
      products[way] += length * scalar[k * count] * m.e[way] - vector[k * count] * m.h[way];
    norm += length * (m.h[DC_LEAVING] * m.e[DC_ENTERING] - m.h[DC_ENTERING] * m.e[DC_LEAVING]);
  }
  *incoming = -products[DC_LEAVING] / norm;
  *outgoing = products[DC_ENTERING] / norm;
}

static bool split_port(const dc_monitors *m, const dc_basis *basis, int port, dc_pool *pool,
                       double complex *incoming, double complex *outgoing, dc_error *error) {
  const dc_case *c = m->c;
  const dc_gate *gate = &m->instruments->gates[port];
  const dc_mode_table *table = &gate->modes->table;
  size_t count = (size_t)c->band.count;
  double complex *row = DC_NEW(pool, double complex, table->row_length);
  dc_flux_fields fields;
  if (!dc_flux_fields_of(m, basis, c->flux_count + port, pool, &fields, error)) return false;
  for (int order = 0; order < gate->mode_count; order++) {
    size_t first = (size_t)dc_mode_number(c, &c->ports[port], order) * count;
    for (size_t f = 0; f < count; f++) {
      dc_interpolate_mode(table, order, (int)f, table->row_length, row);
      dc_mode mode = dc_mode_of(row, c->band.ascending[f]);
      if (mode.number != 0)
        split(gate, &fields, count, f, &mode, &incoming[first + f], &outgoing[first + f]);
    }
  }
  return true;
}

bool dc_split_modes(const dc_monitors *m, const dc_basis *basis, double complex *incoming,
                    double complex *outgoing, dc_error *error) {
  bool ok = true;
  for (int k = 0; ok && k < m->c->port_count; k++) {
    dc_pool pool = {0};
    ok = split_port(m, basis, k, &pool, incoming, outgoing, error);
    dc_pool_free(&pool);
  }
  return ok;
}
