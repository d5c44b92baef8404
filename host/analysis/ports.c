#include "ports.h"

#include "case/waves.h"
#include "plan/port_modes.h"
#include "spectra.h"

#include <math.h>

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

// At its cut-on a mode stands still, so no PML absorbs it. What is not yet known of it is a wave
// that comes into the port, and a further run takes that out of S.
double dc_need_to_settle(const dc_monitors *m, int spectrum, int f) {
  const double near = 0.05; // an index's square, over that of the first mode at the band's top
  const dc_case *c = m->c;
  int port = spectrum - c->flux_count, count = c->band.count;
  if (port < 0 || port >= c->port_count || c->ports[port].choices.tolerance >= 1) return 1;
  const dc_gate *gate = &m->instruments->gates[port];
  double need = 1, usual = cabs(gate->numbers[count - 1]) * c->band.ascending[f] / c->band.high;
  for (int mode = 0; mode < gate->mode_count; mode++) {
    double ratio = cabs(gate->numbers[mode * count + f]) / usual;
    if (ratio > 0) need = fmin(need, ratio * ratio / near);
  }
  return need;
}
