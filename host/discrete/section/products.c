#include "products.h"

#include "masses.h"

#include <math.h>
#include <string.h>

static void apply_cell(const dc_form *form, dc_matrix m, unsigned components, int32_t cell,
                       const dc_complex *fields, dc_complex *out) {
  const dc_complex *in = fields + (size_t)cell * dc_cell_size(form);
  memset(out, 0, dc_cell_size(form) * sizeof *out);
  dc_add_curls(form, m.curls, components, in, out);
  if (m.masses)
    dc_add_masses(form, m.masses + (size_t)cell * dc_cell_masses_size(form), components, m.factor,
                  in, out);
}

void dc_apply(const dc_form *form, dc_matrix matrix, unsigned components, const dc_complex *fields,
              dc_complex *load) {
#pragma omp parallel for num_threads(form->threads)
  for (int32_t cell = 0; cell < 3 * form->domain->count; cell++)
    apply_cell(form, matrix, components, cell, fields, load + (size_t)cell * dc_cell_size(form));
}

dc_complex dc_product(const dc_form *form, dc_matrix matrix, dc_pairing pairing, int32_t end,
                      const dc_complex *left, const dc_complex *right) {
  size_t size = dc_cell_size(form);
  dc_complex sum = 0, load[DC_COMPONENTS * DC_MAX_CELL];
  for (int32_t cell = 0; cell < 3 * end; cell++, left += size) {
    dc_complex own = 0;
    apply_cell(form, matrix, dc_all_components(form), cell, right, load);
    for (size_t k = 0; k < size; k++)
      own += dc_times(pairing == DC_CONJUGATE ? conj(left[k]) : left[k], load[k]);
    sum += own;
  }
  return sum;
}

void dc_combine(const dc_form *form, dc_complex a, dc_complex *to, dc_complex b,
                const dc_complex *from) {
  for (size_t k = 0, size = dc_fields_size(form); k < size; k++)
    to[k] = dc_times(a, to[k]) + dc_times(b, from[k]);
}

double dc_triangle_energy(const dc_form *form, const dc_complex *masses, const dc_complex *fields,
                          int32_t triangle) {
  dc_complex load[DC_COMPONENTS * DC_MAX_CELL];
  double energy = 0;
  for (int32_t cell = 3 * triangle; cell < 3 * triangle + 3; cell++) {
    const dc_complex *x = fields + (size_t)cell * dc_cell_size(form);
    dc_complex sum = 0;
    apply_cell(form, (dc_matrix){.masses = masses, .factor = 1}, dc_kept_components(form), cell,
               fields, load);
    for (size_t k = 0; k < dc_cell_size(form); k++)
      sum += dc_times(conj(x[k]), load[k]);
    energy += cabs(sum);
  }
  return energy;
}

double dc_pml_share(const dc_form *form, const dc_complex *masses, const dc_complex *fields) {
  double sums[2] = {0, 0};
  for (int32_t t = 0; t < form->domain->count; t++)
    sums[form->domain->triangles[t].zone == DC_ABSORBING] +=
        dc_triangle_energy(form, masses, fields, t);
  return sums[1] / (sums[0] + sums[1]);
}
