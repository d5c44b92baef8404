#include "ports.h"

#include "discrete/guides/numbers.h"
#include "ends.h"
#include "launch.h"

enum { MOST_MODES = 80 }; // that a closed section measures

// One port's work, which shares nothing that is written with the others'.
typedef struct port_job {
  const dc_port *port;
  const struct port_job *solver; // the first with the same section, which alone does the work
  dc_aperture drawn;
  dc_trimmings trimmings;
  dc_port_section section;
  dc_mode_table table;
  int travelling; // the most modes that did at the top of the band, on any aperture
  dc_pool pool;
  dc_error error;
  bool ok;
} port_job;

// Modes that a port does not list matter where they can echo, which is between walls.
static bool search_and_follow(const dc_problem *problem, dc_section_solver *solver, port_job *job) {
  const dc_frequency_band *band = &problem->band;
  int listed = job->port->modes, travelling = 0;
  dc_tune_equations(&solver->equations, band->high);
  if (!dc_search_section(solver, band->high, solver->equations.is_open ? listed : MOST_MODES,
                         &job->pool, &job->error))
    return false;
  for (int mode = 0; mode < solver->count; mode++)
    travelling += creal(solver->rows[(size_t)mode * dc_section_row_length(&job->section)]) > 0;
  job->travelling = (int)fmax(job->travelling, travelling);
  return travelling < listed ||
         dc_tabulate_modes(dc_source_of_section(solver, band), band->ascending, band->count,
                           &job->pool, &job->table, &job->error);
}

// The table stays empty if the aperture lacks a listed mode.
static bool tabulate(const dc_problem *problem, port_job *job) {
  dc_section_solver solver = {.accuracy = problem->accuracy};
  bool ok = dc_open_equations(&solver.equations, &job->section, &job->pool, &job->error) &&
            search_and_follow(problem, &solver, job);
  dc_close_equations(&solver.equations);
  return ok;
}

static bool solve_port(const dc_problem *problem, port_job *job) {
  while (tabulate(problem, job)) {
    dc_aperture aperture = job->section.aperture;
    if (job->table.sample_count > 0) return true;
    if (!dc_trim_aperture(&job->section, problem->band.high, &aperture, &job->trimmings))
      return dc_refuse_missing_mode(problem, job->port, job->travelling, &job->trimmings,
                                    &job->error);
    if (!dc_build_section(problem, aperture, &job->section, &job->pool, &job->error)) return false;
  }
  return false;
}

static bool begin_job(dc_coupler *b, const dc_port *port, port_job *jobs, port_job *job) {
  *job = (port_job){.port = port, .solver = job};
  if (!dc_find_aperture(b, port, &job->drawn, b->kept, b->error)) return false;
  if (!dc_build_section(b->problem, job->drawn, &job->section, &b->scratch, b->error)) return false;
  for (const port_job *other = jobs; other < job && job->solver == job; other++)
    if (other->port->modes == port->modes && dc_same_sections(&other->section, &job->section))
      job->solver = other->solver;
  return true;
}

// The port's aperture is trimmed as its solver's was.
static bool keep_modes(dc_coupler *b, const port_job *job, dc_port_modes *modes) {
  const port_job *solver = job->solver;
  if (!solver->ok) {
    *b->error = solver->error;
    return false;
  }
  dc_section_modes *m = DC_NEW(b->kept, dc_section_modes, 1);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  const dc_aperture *trimmed = &solver->section.aperture;
  dc_aperture a = {job->drawn.line, {trimmed->layers[0], trimmed->layers[1]}};
  a.line.sides += trimmed->line.sides - solver->drawn.line.sides;
  a.line.count = trimmed->line.count;
  m->table = solver->table;
  dc_keep_table(&m->table, b->problem->band.count, b->kept);
  if (!dc_build_section(b->problem, a, &m->section, b->kept, b->error)) return false;
  if (!dc_check_tails(b, job->port, &m->section, &m->table, &solver->trimmings)) return false;
  if (solver->travelling == MOST_MODES)
    dc_warn(b->log,
            "%s: the port measures only its first %d modes, and misses the power of the others "
            "that travel: lower the band's top",
            job->port->name.place, MOST_MODES);
  return dc_find_patterns(b, &m->section, &m->table, &m->patterns) &&
         dc_list_modes(b, &m->table, m, modes);
}

bool dc_solve_sections(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes) {
  int count = ports->count;
  port_job *jobs = DC_NEW(&b->scratch, port_job, count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int k = 0; k < count; k++)
    if (!begin_job(b, &ports->items[k], jobs, &jobs[k])) return false;
#pragma omp parallel for schedule(dynamic) num_threads((int)fmax(1, fmin(b->threads, count)))
  for (int k = 0; k < count; k++)
    if (jobs[k].solver == &jobs[k]) jobs[k].ok = solve_port(b->problem, &jobs[k]);
  bool ok = true;
  for (int k = 0; ok && k < count; k++)
    ok = keep_modes(b, &jobs[k], &modes[k]);
  for (int k = 0; k < count; k++)
    dc_pool_free(&jobs[k].pool);
  return ok;
}

const void *dc_tap_section(dc_coupler *b, const dc_port *port, const dc_port_modes *modes,
                           int launched) {
  const dc_section_modes *m = modes->shapes;
  dc_section_taps *taps = DC_NEW(b->kept, dc_section_taps, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  *taps = (dc_section_taps){dc_begin_port_spectrum(b, port, modes), launched,
                            launched >= 0 && dc_goes_one_way(&m->section, &m->table, launched)};
  dc_tap_patterns(b, &m->section, &m->patterns, taps);
  return launched < 0 || dc_launch_section(b, &m->section, &m->table, launched) ? taps : NULL;
}

bool dc_split_on_section(const struct dc_monitors *monitors, const dc_ports *ports, int port,
                         const dc_port_modes *modes, const void *taps, dc_port_waves waves,
                         dc_error *error) {
  const dc_section_modes *m = modes->shapes;
  return dc_split_patterns(monitors, taps, ports, port, &m->patterns, waves, error);
}
