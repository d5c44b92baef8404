#include "split.h"

#include "analysis/spectra.h"
#include "discrete/plane/edge_fields.h"

// By Lorentz's reciprocity, ∫ (H e - E h) of a field and a mode holds only the field's part that
// runs against that mode. There are no conjugates, so this is true of lossy guides too.
void dc_split_field(const dc_contour *contour, const dc_curve_fields *fields, size_t count,
                    size_t f, const dc_mode_fields *mode, dc_port_waves waves) {
  const double complex *scalar = (const double complex *)fields->scalar + f,
                       *vector = (const double complex *)fields->vector + f;
  double complex products[2] = {0, 0}, norm = 0;
  for (size_t k = 0; k < (size_t)contour->point_count; k++) {
    dc_mode_fields m = mode[k];
    double length = contour->points[k].length;
    for (int way = 0; way < 2; way++)
      products[way] += length * scalar[k * count] * m.e[way] - vector[k * count] * m.h[way];
    norm += length * (m.h[DC_LEAVING] * m.e[DC_ENTERING] - m.h[DC_ENTERING] * m.e[DC_LEAVING]);
  }
  waves.incoming[f] = -products[DC_LEAVING] / norm;
  waves.outgoing[f] = products[DC_ENTERING] / norm;
}

// An open guide's line need not span the modes that the port does not list. What seems to come in
// by those is then the others' light, and no echo.
bool dc_split_modes(const dc_monitors *m, const dc_ports *ports, int port,
                    const dc_line_modes *modes, const dc_port_taps *taps, dc_port_waves waves,
                    dc_error *error) {
  const dc_frequency_band *band = &m->problem->band;
  const dc_mode_table *table = &modes->table;
  bool is_open = dc_is_open(&modes->section.guide, 0) || dc_is_open(&modes->section.guide, 1);
  size_t count = (size_t)band->count;
  dc_pool pool = {0};
  double complex *row = DC_NEW(&pool, double complex, table->row_length);
  dc_mode_fields *own = DC_NEW(&pool, dc_mode_fields, taps->contour.point_count);
  dc_curve_fields fields;
  bool ok = dc_curve_fields_of(m, taps->spectrum, &pool, &fields, error);
  for (int order = 0; ok && order < table->mode_count; order++) {
    size_t first = (size_t)dc_mode_number(ports, &ports->items[port], order) * count;
    for (size_t f = 0; f < count; f++) {
      dc_interpolate_mode(table, order, (int)f, table->row_length, row);
      dc_mode mode = dc_mode_of(row, band->ascending[f]);
      if (mode.number == 0) continue;
      for (int32_t k = 0; k < taps->contour.point_count; k++)
        own[k] = dc_mode_at(&mode, &taps->sites[k]);
      dc_split_field(&taps->contour, &fields, count, f, own,
                     (dc_port_waves){waves.incoming + first, waves.outgoing + first});
      if (is_open && order >= ports->items[port].modes) waves.incoming[first + f] = 0;
    }
  }
  dc_pool_free(&pool);
  return ok;
}
