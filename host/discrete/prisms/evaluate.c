#include "evaluate.h"

#include "discrete/discretisation.h"

#include <math.h>
#include <string.h>

dc_component_home dc_home_of(const dc_problem *problem, int component) {
  const dc_physics *physics = problem->physics;
  dc_column_shape shape = dc_shape_in(problem);
  dc_field field = dc_field_of(physics, component);
  int axis = shape.acoustic ? component - 1 : component % 3, plane = 0;
  bool is_flat = axis == 0 || axis == 1;
  while (dc_components_on(shape, field, plane) != (is_flat ? 2 : 1))
    plane++;
  return (dc_component_home){
      field,
      plane == 1,
      dc_is_dual(shape, field, plane),
      is_flat ? 2 : 1,
      {is_flat ? physics->turn[0][axis] : 1, is_flat ? physics->turn[1][axis] : 0}};
}

void dc_component_factors(const dc_component_home *home, const dc_frame *f, double factors[2]) {
  const double *d = home->direction;
  factors[0] = home->components == 1
                   ? d[0]
                   : (d[0] * f->tangent[1][1] - d[1] * f->tangent[1][0]) / f->jacobian;
  factors[1] = (d[1] * f->tangent[0][0] - d[0] * f->tangent[0][1]) / f->jacobian;
}

void dc_set_lattice_axis(dc_prism_lattice *lattice, const dc_problem *problem, int axis, int size,
                         const double *places) {
  const dc_rule *along_z = dc_z_basis_of(problem->mesh.domain.layers->degree)->rules;
  lattice->sizes[axis] = size;
  for (int k = 0; k < size; k++) {
    lattice->places[axis][k] = places[k];
    for (int kind = 0; kind < 2; kind++)
      dc_lagrange(axis == 2 ? &along_z[kind]
                  : kind    ? &problem->basis.dual
                            : &problem->basis.primal,
                  places[k], lattice->values[axis][kind][k]);
  }
}

void dc_lattice_frames(const dc_prism_lattice *lattice, const dc_domain *domain, int32_t cell,
                       dc_frame *frames) {
  for (int i = 0; i < lattice->sizes[0]; i++)
    for (int j = 0; j < lattice->sizes[1]; j++)
      *frames++ = dc_cell_frame(domain, cell, lattice->places[0][i], lattice->places[1][j]);
}

// From the nodes of a micro-cell to the lattice's points, [ξ][η].
static void interpolate(const dc_prism_lattice *l, int n, bool dual, const double *nodes,
                        double *points) {
  for (int i = 0; i < l->sizes[0]; i++) {
    double line[DC_MAX_PRISM_LINE] = {0};
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++)
        line[b] += l->values[0][dual][i][a] * nodes[a * n + b];
    for (int j = 0; j < l->sizes[1]; j++, points++) {
      *points = 0;
      for (int b = 0; b < n; b++)
        *points += l->values[1][dual][j][b] * line[b];
    }
  }
}

// The two components of a vector follow each other, and are taken together.
void dc_fields_in_prism(const dc_problem *problem, const double *record, int32_t cell, int layer,
                        const dc_prism_lattice *l, const dc_frame *frames, double *values) {
  dc_column_shape shape = dc_shape_in(problem);
  int count = problem->physics->component_count, points = l->sizes[0] * l->sizes[1], n = shape.n;
  memset(values, 0, (size_t)(l->sizes[2] * points * count) * sizeof *values);
  for (int first = 0, together; first < count; first += together) {
    const dc_component_home homes[2] = {dc_home_of(problem, first),
                                        dc_home_of(problem, (first + 1) % count)};
    together = homes[0].components;
    for (int k = 0; k < shape.degree + !homes[0].on_b_planes; k++) {
      int plane = 2 * (layer * shape.degree + k) + homes[0].on_b_planes;
      const double *nodes = record + dc_record_row(shape, homes[0].field, plane, cell % 3);
      double own[2][DC_MOST_ON_A_LINE * DC_MOST_ON_A_LINE] = {{0}}, factors[2];
      for (int c = 0; c < together; c++)
        interpolate(l, n, homes[0].dual, nodes + c * n * n, own[c]);
      for (int item = 0; item < points * together; item++) {
        int point = item / together, c = item % together;
        dc_component_factors(&homes[c], &frames[point], factors);
        double value =
            factors[0] * own[0][point] + (together == 2 ? factors[1] * own[1][point] : 0);
        for (int z = 0; z < l->sizes[2]; z++)
          values[(z * points + point) * count + first + c] +=
              l->values[2][homes[0].on_b_planes][z][k] * value;
      }
    }
  }
}

void dc_column_at_point(const dc_problem *problem, const double *record, dc_hit point,
                        double *values) {
  dc_height_place place = dc_place_height(problem->mesh.domain.layers, point.z);
  dc_frame frame = dc_cell_frame(&problem->mesh.domain, point.cell, point.xi, point.eta);
  dc_prism_lattice lattice;
  int count = problem->physics->component_count;
  dc_set_lattice_axis(&lattice, problem, 0, 1, &point.xi);
  dc_set_lattice_axis(&lattice, problem, 1, 1, &point.eta);
  memset(values, 0, (size_t)count * sizeof *values);
  for (int side = 0; side < place.count; side++) {
    double own[DC_MAX_COMPONENTS];
    dc_set_lattice_axis(&lattice, problem, 2, 1, &place.places[side]);
    dc_fields_in_prism(problem, record, point.cell, place.layers[side], &lattice, &frame, own);
    for (int k = 0; k < count; k++)
      values[k] += own[k] / place.count;
  }
}

// The nodes of the first so many components at one height, as if they were a plane's.
typedef struct {
  double z;
  double nodes[3][DC_MAX_PRISM_CELL];
} level;

static void cut_level(const dc_problem *problem, const dc_component_home *homes, int count,
                      const double *record, int cell, level *l) {
  const dc_layers *layers = problem->mesh.domain.layers;
  dc_column_shape shape = dc_shape_in(problem);
  dc_height_place place = dc_place_height(
      layers, fmax(dc_inner_height(layers, 0), fmin(l->z, dc_inner_height(layers, 1))));
  memset(l->nodes, 0, sizeof l->nodes);
  for (int c = 0; c < count; c++) {
    const dc_rule *rule = &dc_z_basis_of(shape.degree)->rules[homes[c].on_b_planes];
    double weights[DC_MAX_LINE];
    dc_lagrange(rule, place.places[0], weights);
    for (int k = 0; k < rule->n; k++) {
      int plane = dc_plane_of(layers, place.layers[0], 2 * k + homes[c].on_b_planes);
      const double *own =
          record + dc_record_row(shape, homes[c].field, plane, cell) + c % 2 * shape.n * shape.n;
      for (int node = 0; node < shape.n * shape.n; node++)
        l->nodes[c][node] += weights[k] * own[node];
    }
  }
}

void dc_column_at_pixels(const dc_problem *problem, const double *record, int32_t cell,
                         const double *places, double *values) {
  enum { RUN = DC_PIXELS_AT_ONCE };
  int count = dc_shown_components(problem->physics), n = problem->basis.n;
  const dc_component_home homes[3] = {dc_home_of(problem, 0), dc_home_of(problem, 1),
                                      dc_home_of(problem, 2)};
  const dc_rule *rule = homes[0].dual ? &problem->basis.dual : &problem->basis.primal;
  level l = {.z = NAN};
  for (int k = 0; k < RUN; k++, values += count) {
    if (places[2 * RUN + k] != l.z) {
      l.z = places[2 * RUN + k];
      cut_level(problem, homes, count, record, cell % 3, &l);
    }
    double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], own[3] = {0, 0, 0};
    dc_lagrange(rule, places[k], along_xi);
    dc_lagrange(rule, places[RUN + k], along_eta);
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        for (int c = 0; c < 3; c++)
          own[c] += along_xi[i] * along_eta[j] * l.nodes[c][i * n + j];
    values[count - 1] = own[count - 1];
    if (count == 1) continue;
    dc_frame frame = dc_cell_frame(&problem->mesh.domain, cell, places[k], places[RUN + k]);
    dc_frame_push(&frame, own, values);
  }
}
