#include "ends.h"

#include "products.h"

#include <string.h>

// Both arrays are [point]. The ratios make the circulations and fluxes of a changed mode's fields
// read as those of the old section would: [u, q].
typedef struct {
  const dc_section_end *end;
  int frequencies;
  const double *areas;
  double (*ratios)[2];
  double complex *profile; // room for one
} moved_section;

static double move_of(dc_step_of_constant step, int32_t cell) {
  const dc_variation *v = step.variations[cell / 3];
  const double *move = v && v->displacement ? v->displacement->corner[cell % 3] : NULL;
  return move ? hypot(move[0], move[1]) : 0;
}

int32_t dc_find_changed_cell(const dc_problem *problem, const dc_port_section *s,
                             dc_step_of_constant step) {
  for (int k = 0; k < 2 * s->aperture.line.count; k++) {
    int32_t cell = dc_half_edge_of(s->domain, &s->aperture.line, k).cell;
    if (move_of(step, cell) > 0) return cell;
    for (int plane = dc_first_plane(s); plane < dc_first_plane(s) + dc_profile_planes(s); plane++)
      for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
        if (dc_layers_change_plane(problem, step.layers, cell / 3, field, plane)) return cell;
  }
  return -1;
}

static void read_field(const dc_changed_end *changed, const double complex *taps,
                       dc_trace *traces) {
  const moved_section *m = changed->own;
  dc_field u = dc_field_of_x(&m->end->modes->section);
  for (int32_t p = 0; p < changed->point_count; p++)
    traces[p] = (dc_trace){taps[(m->end->first_taps[u] + p) * m->frequencies],
                           taps[(m->end->first_taps[1 - u] + p) * m->frequencies] * m->areas[p]};
}

static bool read_mode(const dc_changed_end *changed, int order, double frequency,
                      double complex *const rows[2], dc_trace *const traces[2]) {
  (void)order;
  const moved_section *m = changed->own;
  const dc_port_section *s = &m->end->modes->section;
  dc_field u = dc_field_of_x(s);
  for (int after = 0; after < 2; after++) {
    double complex scale = dc_mode_scale(rows[after], frequency);
    dc_sample_profile(s, rows[after], u, scale, m->profile);
    for (int32_t p = 0; p < changed->point_count; p++)
      traces[after][p].u = m->profile[p] * (after ? m->ratios[p][0] : 1);
    dc_sample_profile(s, rows[after], 1 - u, 1 / scale, m->profile);
    for (int32_t p = 0; p < changed->point_count; p++)
      traces[after][p].q = m->profile[p] * m->areas[p] * (after ? m->ratios[p][1] : 1);
  }
  return true;
}

// Gives how far a point moves, at most.
static double compare_sections(const dc_port_section *s, const dc_domain *after,
                               dc_step_of_constant step, double (*ratios)[2]) {
  const dc_domain *before = s->domain;
  const dc_port_line *line = &s->aperture.line;
  double farthest = 0;
  for (int p = 0, planes = dc_profile_planes(s); p < dc_profile_size(s); p++) {
    int plane = dc_first_plane(s) + p % planes, index = p / planes / s->basis->n;
    dc_half_edge edge = dc_half_edge_of(before, line, index);
    double along = dc_half_edge_of(after, line, index).rise / edge.rise,
           up = dc_plane_weight(after->layers, plane) / dc_plane_weight(before->layers, plane);
    ratios[p][0] = before->layers->acoustic ? 1 : dc_is_b_plane(plane) ? up : along;
    ratios[p][1] = along * up / ratios[p][0];
    farthest =
        fmax(farthest, hypot(move_of(step, edge.cell), dc_plane_height(after->layers, plane) -
                                                           dc_plane_height(before->layers, plane)));
  }
  return farthest;
}

// Only the corners in front of the line matter to a section.
static bool move_line(const dc_port_line *line, dc_step_of_constant step, dc_pool *pool,
                      dc_domain *domain, dc_error *error) {
  domain->triangles =
      dc_kept_copy(pool, domain->triangles, (size_t)domain->count, sizeof *domain->triangles);
  if (!dc_pool_ok(pool, error)) return false;
  if (step.layers) domain->layers = step.layers;
  for (int32_t k = 0; k < line->count; k++) {
    const dc_variation *v = step.variations[line->sides[k] / 3];
    for (int m = 0; v && v->displacement && m < 6; m++)
      domain->triangles[v->triangle].corner[m / 2][m % 2] += v->displacement->corner[m / 2][m % 2];
  }
  return true;
}

// A mode that the change loses stays as it was.
static bool follow_modes(dc_section_solver *solver, dc_mode_table tables[2], dc_error *error) {
  size_t length = tables->row_length;
  for (int sample = 0; sample < tables->sample_count; sample++) {
    if (!dc_follow_section(solver, &tables[0], 0, tables->frequencies[sample], error)) return false;
    for (int mode = 0; mode < solver->count; mode++) {
      const double complex *row = solver->rows + (size_t)mode * length;
      if (row[DC_SQUARE] != 0)
        memcpy(dc_sample_of(&tables[1], sample, mode), row, length * sizeof *row);
    }
  }
  return true;
}

static bool solve_again(const dc_problem *problem, dc_aperture aperture, dc_mode_table tables[2],
                        dc_pool *pool, dc_error *error) {
  dc_port_section section;
  dc_section_solver solver = {
      .accuracy = problem->accuracy,
      .count = tables->mode_count,
      .rows = DC_NEW(pool, double complex, (size_t)tables->mode_count * tables->row_length)};
  if (!dc_build_section(problem, aperture, &section, pool, error)) return false;
  bool ok = dc_open_equations(&solver.equations, &section, pool, error) &&
            follow_modes(&solver, tables, error);
  dc_close_equations(&solver.equations);
  return ok;
}

bool dc_change_section(dc_coupler *b, const dc_section_end *end, dc_step_of_constant step,
                       dc_changed_end *changed) {
  const dc_port_section *s = &end->modes->section;
  int size = dc_profile_size(s);
  moved_section m = {end, b->problem->band.count, dc_profile_areas(s, b->kept),
                     dc_pool_alloc(b->kept, (size_t)size, sizeof *m.ratios),
                     DC_NEW(b->kept, double complex, size)};
  *changed = (dc_changed_end){.point_count = size,
                              .tables = {end->modes->table, end->modes->table},
                              .read_field = read_field,
                              .read_mode = read_mode,
                              .own = dc_kept_copy(b->kept, &m, 1, sizeof m)};
  dc_keep_table(&changed->tables[1], b->problem->band.count, b->kept);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  dc_pool pool = {0};
  dc_problem after = *b->problem;
  bool ok = move_line(&s->aperture.line, step, &pool, &after.mesh.domain, b->error) &&
            solve_again(&after, s->aperture, changed->tables, &pool, b->error);
  if (ok) changed->farthest = compare_sections(s, &after.mesh.domain, step, m.ratios);
  dc_pool_free(&pool);
  return ok;
}
