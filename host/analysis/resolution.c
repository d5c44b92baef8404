#include "resolution.h"

#include "engine/losses.h"

#include <complex.h>
#include <math.h>

typedef struct {
  int32_t triangle;
  double frequency; // at which it has one node a wavelength
} coarsest;

static double mean_side(const dc_triangle *t) {
  return (dc_side_length(t, 0) + dc_side_length(t, 1) + dc_side_length(t, 2)) / 3;
}

static double coarsest_in_stack(const dc_layers *layers, int stack) {
  double least = INFINITY;
  for (int k = layers->inner[0]; k < layers->inner[1]; k++) {
    const dc_filling *f = dc_filling_of(layers, stack, k);
    if (f->is_block) continue;
    least = fmin(least, (2 * layers->degree + 1) / sqrt(f->weights[0] * f->weights[1]) /
                            (layers->heights[k + 1] - layers->heights[k]));
  }
  return least;
}

static coarsest find_coarsest(const dc_problem *problem) {
  const dc_domain *domain = &problem->mesh.domain;
  coarsest worst = {0, INFINITY};
  for (int32_t k = 0; k < domain->inner_count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    double stretch = t->medium ? sqrt(dc_least_eigenvalue(domain->media[t->medium - 1].shape)) : 1;
    double frequency = stretch * dc_wave_speed(t) / mean_side(t) * (2 * problem->basis.degree + 1);
    if (domain->layers && (k == 0 || t->stack != t[-1].stack))
      frequency = fmin(frequency, coarsest_in_stack(domain->layers, t->stack));
    if (frequency < worst.frequency) worst = (coarsest){k, frequency};
  }
  return worst;
}

static double nodes_needed(const dc_problem *problem) { // in a wavelength
  return problem->basis.degree < 2 ? 12 : 6;
}

void dc_check_frequency(const dc_problem *problem, double frequency, const dc_log *log) {
  coarsest worst = find_coarsest(problem);
  if (worst.frequency < nodes_needed(problem) * frequency)
    dc_warn(log,
            "the mesh is too coarse for the frequency %g: %s has %.2g nodes a wavelength, and "
            "needs %g or more. Lower mesh.size or raise the degree",
            frequency, dc_mesh_element_name(&problem->mesh, worst.triangle).text,
            worst.frequency / frequency, nodes_needed(problem));
}

static void check_excitation(const dc_problem *problem, const dc_band *band, const dc_log *log) {
  coarsest worst = find_coarsest(problem);
  double needed = nodes_needed(problem);
  dc_element_name name = dc_mesh_element_name(&problem->mesh, worst.triangle);
  if (worst.frequency < needed * band->signal)
    dc_warn(log,
            "%s: the mesh is too coarse for this signal, which reaches the frequency %.3g: %s has "
            "%.2g nodes a wavelength there, and needs %g or more. Lower mesh.size, raise the "
            "degree, or use a smoother signal",
            problem->experiment.sources[band->source].signal.place, band->signal, name.text,
            worst.frequency / band->signal, needed);
  if (band->initial_error > 0.03)
    dc_warn(log,
            "%s: initial: the mesh holds this data only to about %.0f%%, and worst in %s. Lower "
            "mesh.size, raise the degree, or use smoother data",
            problem->source, fmin(100, 100 * band->initial_error),
            dc_mesh_element_name(&problem->mesh, band->roughest).text);
  else if (worst.frequency < needed * DC_PULSE_REACH * band->initial)
    dc_warn(log,
            "%s: initial: the mesh is too coarse for the waves of this data, whose mean frequency "
            "is %.3g: %s has %.2g nodes a wavelength there, and needs %g or more. Lower mesh.size, "
            "raise the degree, or use smoother data",
            problem->source, band->initial, name.text, worst.frequency / band->initial,
            DC_PULSE_REACH * needed);
}

static double complex wave_number(const dc_domain *domain, const dc_triangle *t, double frequency) {
  double w[2][2];
  dc_weight_at(domain, t, DC_SCALAR, frequency, w[0]);
  dc_weight_at(domain, t, DC_VECTOR, frequency, w[1]);
  return 2 * M_PI * frequency *
         csqrt((w[0][0] + w[0][1] * (double complex)I) * (w[1][0] + w[1][1] * (double complex)I));
}

static bool is_at_a_surface(const dc_domain *domain, const dc_triangle *t) {
  for (int k = 0; k < 3; k++)
    if (t->across[k] >= 0 && !dc_same_material(t, &domain->triangles[t->across[k] / 3]))
      return true;
  return false;
}

// Of a triangle with a conductivity or poles. A wave that dies within it needs no nodes beyond the
// skin. Gives whether it warned.
static bool check_medium(const dc_problem *problem, int32_t triangle, double frequency,
                         const dc_log *log) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_triangle *t = &domain->triangles[triangle];
  double complex k = wave_number(domain, t, frequency);
  double spacing = mean_side(t) / (2 * problem->basis.degree + 1), skin = 1 / fabs(cimag(k)),
         nodes = 2 * M_PI / fabs(creal(k)) / spacing;
  const char *place = dc_material_in(problem, t)->group.place;
  if (is_at_a_surface(domain, t) && skin < spacing)
    dc_warn(log,
            "%s: the skin depth is %.3g at the frequency %.3g, and %s does not resolve it, so the "
            "surface is misplaced and its loss is wrong: make the triangles there smaller than "
            "%.3g, or cut the material out and make its outline a wall, such as '%s'",
            place, skin, frequency, dc_mesh_element_name(&problem->mesh, triangle).text,
            skin * (2 * problem->basis.degree + 1),
            problem->physics->kind == DC_ACOUSTIC ? "hard" : "pec");
  else if (skin > mean_side(t) && nodes < nodes_needed(problem))
    dc_warn(log,
            "%s: the mesh is too coarse for this material at the frequency %.3g: %s has %.2g nodes "
            "a wavelength, and needs %g or more. Lower mesh.size or raise the degree",
            place, frequency, dc_mesh_element_name(&problem->mesh, triangle).text, nodes,
            nodes_needed(problem));
  else
    return false;
  return true;
}

// A run of triangles of one material gets one warning, and is judged by its largest ones.
static void check_media(const dc_problem *problem, const dc_band *band, const dc_log *log) {
  const dc_domain *domain = &problem->mesh.domain;
  double frequencies[DC_SAMPLED_FREQUENCIES], largest[2] = {0, 0};
  int count = domain->media ? dc_sample_frequencies(problem, band, frequencies) : 0;
  for (int32_t k = 0, medium = 0; count && k < domain->inner_count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (!dc_is_dispersive(domain, t, DC_SCALAR) && !dc_is_dispersive(domain, t, DC_VECTOR))
      continue;
    if (t->medium != medium) largest[0] = largest[1] = 0;
    medium = t->medium;
    double *record = &largest[is_at_a_surface(domain, t)];
    if (mean_side(t) <= *record) continue;
    *record = mean_side(t);
    for (int f = count - 1; f >= 0 && isfinite(*record); f--)
      if (check_medium(problem, k, frequencies[f], log)) largest[0] = largest[1] = INFINITY;
  }
}

// Resonances do not suffer from the errors that concern a probe's own values.
static bool is_read(const dc_problem *problem, int probe) {
  return !problem->experiment.resonances.place || problem->experiment.resonances.probe != probe;
}

// Leapfrog's phase is off by ω³ dt² t / 24.
static void check_step(const dc_problem *problem, const dc_timing *timing, const dc_log *log) {
  enum { FEWEST_STEPS = 8 }; // in a period
  double frequency = dc_band_edge(&timing->band), omega = 2 * M_PI * frequency;
  double lag = pow(omega * timing->dt, 2) * omega * problem->time.end / 24;
  bool has_waveform = problem->experiment.probe_count > 1 ||
                      (problem->experiment.probe_count == 1 && is_read(problem, 0));
  if (frequency * timing->dt * FEWEST_STEPS > 1)
    dc_warn(log,
            "%s: the step %.3g is too long for the frequency %.3g, which the case holds: set "
            "time.step to %.3g or less, on a mesh that is fine enough",
            problem->time.place, timing->dt, frequency, 1 / (2 * FEWEST_STEPS * frequency));
  else if (!timing->paces && problem->basis.degree > 0 && has_waveform && lag > 0.3)
    dc_warn(log,
            "%s: by the end, the plain scheme shifts the phase at the frequency %.3g by %.2g "
            "radians, so the probes' late values are wrong: set 'scheme: auto', which is of fourth "
            "order in time, or a step of %.2g",
            problem->time.place, frequency, lag, timing->dt * sqrt(0.01 / lag));
}

// The field of a point source is infinite at the point, and no polynomial follows it there.
static bool check_near_field(const dc_problem *problem, const dc_coupling *load,
                             const dc_log *log) {
  const dc_source *source = &problem->experiment.sources[load->channel];
  const dc_triangle *t = &problem->mesh.domain.triangles[load->triangle / problem->parts];
  for (int k = 0; source->support == DC_AT_POINT && k < problem->experiment.probe_count; k++) {
    const double *point = problem->experiment.probes[k].point;
    double distance = hypot(hypot(point[0] - source->point[0], point[1] - source->point[1]),
                            point[2] - source->point[2]);
    if (!is_read(problem, k) || distance > 0.3 * mean_side(t)) continue;
    dc_warn(log,
            "%s: the probe '%.100s' is only %.3g from a point source, among triangles of size "
            "%.3g, so its values are wrong while that source is on: move it a triangle away, or "
            "refine the mesh there",
            problem->experiment.probes[k].name.place, problem->experiment.probes[k].name.name,
            distance, mean_side(t));
    return true;
  }
  return false;
}

static void check_probes(const dc_problem *problem, const dc_wiring *wiring, const dc_log *log) {
  for (int field = 0; field < 2; field++) {
    const dc_couplings *loads = &wiring->loads[field];
    for (int64_t k = 0; k < loads->count; k++) {
      bool first_of_source = k == 0 || loads->items[k].channel != loads->items[k - 1].channel;
      if (first_of_source && loads->items[k].channel < problem->experiment.source_count &&
          check_near_field(problem, &loads->items[k], log))
        return;
    }
  }
}

void dc_check_mesh(const dc_problem *problem, const dc_wiring *wiring, const dc_band *band,
                   const dc_log *log) {
  dc_check_frequency(problem, band->monitored, log);
  check_excitation(problem, band, log);
  check_media(problem, band, log);
  check_probes(problem, wiring, log);
}

void dc_check_resolution(const dc_problem *problem, const dc_wiring *wiring,
                         const dc_timing *timing, const dc_log *log) {
  dc_check_mesh(problem, wiring, &timing->band, log);
  check_step(problem, timing, log);
}
