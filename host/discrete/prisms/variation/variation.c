// The device ends at the ports' planes. Elsewhere the overlap goes on through the PML, so a guide
// that leaves without a port, a cladding and a substrate need no modes.
#include "variation.h"

#include "discrete/guides/back.h"
#include "ends.h"
#include "tapped_planes.h"

typedef struct {
  const dc_problem *problem;
  const dc_changes *changes;
  bool *is_behind; // [triangle][plane]: a port that has only its guide there
  dc_tapped_planes tapped;
  int port_count;
  dc_section_end *ends; // [port]; one that no constant changes has no modes
} survey;

static bool *behind_flag(const survey *s, int32_t triangle, int plane) {
  return s->is_behind + (int64_t)triangle * dc_plane_count(dc_shape_in(s->problem)) + plane;
}

// Says whether the back is plain.
static bool mark_back(dc_coupler *b, const survey *s, const dc_port_section *section) {
  dc_back back = dc_find_back(b->domain, &section->aperture.line, &b->scratch);
  for (int32_t k = 0; back.is_plain && k < back.count; k++)
    for (int plane = 0; plane < dc_profile_planes(section); plane++)
      *behind_flag(s, back.triangles[k], dc_first_plane(section) + plane) = true;
  return back.is_plain;
}

static bool add_ends(dc_coupler *b, const survey *s, int port, const dc_section_modes *modes,
                     dc_study *study) {
  const dc_changes *changes = s->changes;
  bool is_plain = mark_back(b, s, &modes->section);
  const dc_variation **of = DC_NEW(&b->scratch, const dc_variation *, b->domain->count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int constant = 0; constant < changes->nudges->count; constant++) {
    for (int32_t t = 0; t < b->domain->count; t++)
      of[t] = NULL;
    for (int32_t k = changes->starts[constant]; k < changes->starts[constant + 1]; k++)
      of[changes->variations[k].triangle] = &changes->variations[k];
    dc_step_of_constant step = {of, changes->layers[constant]};
    int32_t cell = dc_find_changed_cell(b->problem, &modes->section, step);
    if (cell < 0) continue;
    if (!is_plain) return dc_refuse_back(b, &changes->nudges->items[constant].name, cell);
    dc_changed_end changed;
    s->ends[port].modes = modes;
    if (!dc_change_section(b, &s->ends[port], step, &changed)) return false;
    changed.constant = constant;
    changed.port = port;
    DC_APPEND(b->kept, study->ends, study->end_count, changed);
  }
  return dc_pool_ok(b->kept, b->error);
}

static bool changes_plane(const survey *s, int constant, const dc_variation *v, dc_field field,
                          int plane) {
  if (*behind_flag(s, v->triangle, plane)) return false;
  return v->displacement || dc_layers_change_plane(s->problem, s->changes->layers[constant],
                                                   v->triangle, field, plane);
}

static void want_planes(survey *s, int constant) {
  const dc_changes *changes = s->changes;
  for (int32_t k = changes->starts[constant]; k < changes->starts[constant + 1]; k++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      for (int plane = 0; plane < dc_plane_count(dc_shape_in(s->problem)); plane++)
        if (changes_plane(s, constant, &changes->variations[k], field, plane))
          dc_want_plane(&s->tapped,
                        (dc_column_plane){changes->variations[k].triangle, field, plane});
}

// Each field has the taps of its planes, and then those of the ends.
static void count_taps(const survey *s, dc_study *study) {
  int64_t next = 0;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    int64_t first = next;
    next += s->tapped.counts[field];
    for (dc_section_end *end = s->ends; end < s->ends + s->port_count; end++) {
      end->first_taps[field] = next;
      if (end->modes) next += dc_profile_size(&end->modes->section);
    }
    study->tap_counts[field] = next - first;
  }
}

static bool make_study(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                       dc_changes *changes, dc_study *study) {
  int64_t planes = (int64_t)b->domain->count * dc_plane_count(dc_shape_in(b->problem));
  survey *s = DC_NEW(b->kept, survey, 1);
  if (s)
    *s = (survey){.problem = b->problem,
                  .changes = changes,
                  .is_behind = DC_NEW(b->kept, bool, planes),
                  .tapped = dc_open_tapped_planes(b->problem, b->kept),
                  .port_count = ports->count,
                  .ends = DC_NEW(b->kept, dc_section_end, ports->count)};
  if (!s || b->kept->refused != 0) return dc_pool_ok(b->kept, b->error);
  for (int port = 0; port < ports->count; port++)
    if (!add_ends(b, s, port, modes[port].shapes, study)) return false;
  for (int constant = 0; constant < changes->nudges->count; constant++)
    want_planes(s, constant);
  count_taps(s, study);
  study->own = s;
  return true;
}

static void tap(dc_coupler *b, const dc_study *study) {
  const survey *s = study->own;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    dc_tap_planes(b, &s->tapped, field);
    for (const dc_section_end *end = s->ends; end < s->ends + s->port_count; end++)
      if (end->modes) dc_tap_profile(b, &end->modes->section, field);
  }
}

static void add_plane(const dc_study *study, const dc_changed_column *column, dc_column_plane own,
                      dc_field_pair fields, double complex *sums) {
  const survey *s = study->own;
  const dc_frequency_band *band = &s->problem->band;
  int32_t taps[DC_MOST_ON_A_PLANE];
  int rows = dc_find_plane_taps(&s->tapped, own, taps);
  int64_t first = own.field == DC_VECTOR ? study->tap_counts[DC_SCALAR] : 0;
  double sign = (own.field == DC_SCALAR) == column->domains->layers->acoustic ? 1 : -1;
  dc_plane_pair pair = {.field = own.field, .plane = own.plane};
  for (int f = 0; f < band->count; f++) {
    pair.frequency = band->ascending[f];
    for (int k = 0; k < 2; k++)
      for (int row = 0; row < rows; row++)
        pair.values[k][row] = fields.taps[k][(first + taps[row]) * band->count + f];
    sums[f] += sign * (dc_plane_product(column, 1, &pair) - dc_plane_product(column, 0, &pair));
  }
}

static void add_overlap(const dc_study *study, int constant, dc_field_pair fields,
                        double complex *sums) {
  const survey *s = study->own;
  const dc_changes *changes = s->changes;
  dc_changed_column column;
  for (int32_t k = changes->starts[constant]; k < changes->starts[constant + 1]; k++) {
    const dc_variation *v = &changes->variations[k];
    dc_change_column(s->problem, changes->layers[constant], *v, &column);
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      for (int plane = 0; plane < dc_plane_count(dc_shape_in(s->problem)); plane++)
        if (changes_plane(s, constant, v, field, plane))
          add_plane(study, &column, (dc_column_plane){v->triangle, field, plane}, fields, sums);
  }
}

const dc_variation_methods dc_prism_variations = {
    .study = make_study, .tap = tap, .add_overlap = add_overlap};
