#include "modes.h"

#include "axis.h"
#include "guide_search.h"
#include "mass.h"

#include <math.h>
#include <string.h>

// One port's work, which shares nothing that is written with the others'.
typedef struct {
  const dc_port *port;
  dc_section_of_guide section;
  dc_mode_table table;
  int travelling; // the modes that do at the top of the band
  dc_pool pool;
  dc_error error;
  bool ok;
} port_job;

static bool is_closed(const dc_guide *g) {
  return !dc_is_open(g, 0) && !dc_is_open(g, 1);
}

// Modes that a port does not list matter where they can echo, which is between walls, and where
// they count for the transmission loss.
static bool tabulate(const dc_problem *problem, port_job *job) {
  const double finer = 0.01; // than `accuracy`
  const dc_guide *g = &job->section.guide;
  dc_mode_solver solver;
  if (!dc_search_modes(&solver, g, problem->band.high, &job->pool, &job->error)) return false;
  job->travelling = 0;
  while (job->travelling < solver.count &&
         creal(dc_row_of(&solver, job->travelling)[DC_SQUARE]) > 0)
    job->travelling++;
  if (job->travelling < job->port->modes) return true;
  if (!is_closed(g) && problem->physics->kind != DC_ACOUSTIC) solver.count = job->port->modes;
  double tolerance = fmax(1e-6, finer * fmin(problem->accuracy, DC_USUAL_ACCURACY));
  return dc_tabulate_modes(dc_source_of_line(&solver, tolerance), problem->band.ascending,
                           problem->band.count, &job->pool, &job->table, &job->error);
}

static bool has_its_modes(const port_job *job) {
  return job->travelling >= job->port->modes &&
         dc_sample_of(&job->table, job->table.sample_count - 1, 0)[DC_SQUARE] != 0;
}

static bool refuse_missing_mode(const dc_coupler *b, port_job *job) {
  const char *place = job->port->name.place;
  double frequency = b->problem->band.high;
  if (job->travelling > 0)
    return dc_refuse(&job->error,
                     "%s: the port has no guided mode %d, even at the frequency %g: lower 'modes'",
                     place, job->travelling + 1, frequency);
  if (job->section.dense_end.triangle < 0)
    return dc_refuse(&job->error,
                     "%s: the port has no guided mode 1, even at the frequency %g: draw its line "
                     "across a guide, or from wall to wall, and reach above the cut-off",
                     place, frequency);
  return dc_refuse(&job->error,
                   "%s: %s, so it holds no guided mode: draw the line across the whole guide, and "
                   "end it in the cladding",
                   place, dc_describe_dense_end(b, &job->section, &job->pool));
}

// A wafer or a neighbouring guide at an open end binds no mode. So the line is cut back to the
// cladding before it, until the modes are there.
static bool solve_port(const dc_coupler *b, port_job *job) {
  if (!dc_cut_section(b, job->port, &job->section, &job->pool, &job->error)) return false;
  do {
    if (!tabulate(b->problem, job)) return false;
  } while (!has_its_modes(job) && dc_trim_section(b, &job->section));
  return job->travelling >= job->port->modes || refuse_missing_mode(b, job);
}

static bool keep_modes(dc_coupler *b, const port_job *job, dc_line_modes *m) {
  const dc_section_of_guide *s = &job->section;
  *m = (dc_line_modes){.section = *s, .table = job->table};
  m->section.line.sides =
      dc_kept_copy(b->kept, s->line.sides, (size_t)s->line.count, sizeof *s->line.sides);
  m->section.inside = NULL;
  m->section.guide.elements = dc_kept_copy(
      b->kept, s->guide.elements, (size_t)s->guide.element_count, sizeof(dc_guide_element));
  dc_keep_table(&m->table, b->problem->band.count, b->kept);
  return dc_pool_ok(b->kept, b->error);
}

bool dc_solve_ports(dc_coupler *b, const dc_ports *ports, dc_line_modes *modes) {
  int count = ports->count;
  port_job *jobs = DC_NEW(&b->scratch, port_job, count);
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
#pragma omp parallel for schedule(dynamic) num_threads((int)fmax(1, fmin(b->threads, count)))
  for (int k = 0; k < count; k++) {
    jobs[k].port = &ports->items[k];
    jobs[k].ok = dc_is_beam(jobs[k].port) || solve_port(b, &jobs[k]);
  }
  bool ok = true;
  for (int k = 0; k < count; k++) {
    if (ok && !jobs[k].ok) *b->error = jobs[k].error;
    ok = ok && jobs[k].ok && (dc_is_beam(jobs[k].port) || keep_modes(b, &jobs[k], &modes[k]));
    dc_pool_free(&jobs[k].pool);
  }
  return ok;
}

// A point on an interface belongs to the material of its own triangle.
static dc_mode_site site_of(const dc_coupler *b, const dc_section_of_guide *s,
                            const dc_contour_point *p) {
  const double inwards = 0.02; // of the way to the centroid
  const dc_triangle *t = &b->domain->triangles[p->cell / 3];
  double here = dc_dot(p->x, s->line.along),
         centroid = dc_dot(dc_cell_frame(b->domain, p->cell, 1, 1).x, s->line.along);
  int element = dc_element_at(&s->guide, here + inwards * (centroid - here));
  dc_symmetric grade = dc_vector_grade(b->domain, b->basis->n, p->cell, p->half ? 0 : p->along,
                                       p->half ? p->along : 0);
  return (dc_mode_site){
      .place = dc_place_in_guide(&s->guide, element, here),
      .ahead = dc_dot(p->x, s->line.normal) - s->line.level,
      .facing = dc_dot(p->normal, s->line.normal),
      .sideways = dc_dot(p->normal, s->line.along),
      .along = t->vector_weight * dc_between(grade, s->line.along, s->line.along),
      .across = t->vector_weight * dc_between(grade, s->line.normal, s->line.normal),
      .factor =
          dc_is_on_axis(b->domain, p->cell / 3, p->x[1]) ? 0 : dc_guide_factor(&s->guide, here),
      .medium = dc_medium_of(b->domain, t)};
}

dc_mode_site *dc_find_sites(const dc_coupler *b, const dc_section_of_guide *s,
                            const dc_contour *contour, dc_pool *pool) {
  dc_mode_site *sites = DC_NEW(pool, dc_mode_site, contour->point_count);
  for (int32_t k = 0; sites && k < contour->point_count; k++)
    sites[k] = site_of(b, s, &contour->points[k]);
  return sites;
}

dc_mode dc_mode_of(const double complex *row, double frequency) {
  double complex number = dc_wave_number(row);
  return (dc_mode){frequency, number, number == 0 ? 0 : csqrt(2 * M_PI * frequency / number),
                   row + DC_UNKNOWNS};
}

// The power's flow is h times ∇h / (iωW), and e is that vector's part along the contour's normal.
dc_mode_fields dc_mode_at(const dc_mode *m, const dc_mode_site *site) {
  const double complex i = (double complex)I;
  double omega = 2 * M_PI * m->frequency;
  double complex added = dc_added_weight(site->medium, DC_VECTOR, m->frequency),
                 h = m->scale * dc_value_at(&site->place, m->unknowns),
                 slope = m->scale * dc_slope_at(&site->place, m->unknowns),
                 forwards =
                     h * m->number * (site->factor * site->facing / omega) / (site->along + added),
                 sideways =
                     -i * slope * (site->factor * site->sideways / omega) / (site->across + added),
                 turn = cexp(i * m->number * site->ahead), back = 1 / turn;
  return (dc_mode_fields){{h * turn, h * back},
                          {(sideways + forwards) * turn, (sideways - forwards) * back}};
}
