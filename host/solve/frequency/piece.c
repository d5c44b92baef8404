// The model learns at a few frequencies, and each step solves for the largest residual among them.
// That solve also measures how much field a residual makes, which turns residuals into errors. Once
// the few are right, all frequencies are checked, and the worst of those that fail join them.
#include "piece.h"

#include <math.h>
#include <omp.h>

enum { FIRST_TEACHERS = 9, SECTORS = 8, MOST_TEACHERS = 64, REMEMBERED = 3 };

typedef struct {
  dc_reduced *model;
  dc_piece *piece;
  int teacher_count, joined; // the second counts those that came later
  int teachers[MOST_TEACHERS];
  double reference;         // the least size of the field: that between resonances
  double gains[REMEMBERED]; // the field that the last residuals made, over the reference
} learner;

static double residual_of(const learner *l, const dc_answer *a) {
  return a->left[0] + (a->left[1] > 0 ? a->left[1] / l->reference : 0);
}

static double error_of(const learner *l, const dc_answer *a) {
  double gain = 0;
  for (int k = 0; k < REMEMBERED; k++)
    gain = fmax(gain, l->gains[k]);
  return isfinite(a->size) ? gain * residual_of(l, a) : (double)INFINITY;
}

// They crowd towards the ends, as Chebyshev's points do. The first is in the middle.
static void choose_teachers(learner *l) {
  int count = l->piece->count;
  l->teacher_count = count < FIRST_TEACHERS ? count : FIRST_TEACHERS;
  for (int k = 0; k < l->teacher_count; k++) {
    int turn = (k + l->teacher_count / 2) % l->teacher_count;
    l->teachers[k] =
        count <= FIRST_TEACHERS
            ? turn
            : (int)lround((count - 1) * (1 - cos(M_PI * turn / (FIRST_TEACHERS - 1))) / 2);
  }
}

static void answer(const learner *l, int thread, int place) {
  dc_answer_at(l->model, thread, l->piece->indices[place], 1, &l->piece->answers[place]);
}

// Gives the place of the worst. A frequency at which the model is singular has nothing to teach.
static int ask_teachers(learner *l) {
  const dc_answer *answers = l->piece->answers;
  int worst = l->teachers[0];
  l->reference = INFINITY;
  for (int k = 0; k < l->teacher_count; k++) {
    answer(l, 0, l->teachers[k]);
    if (answers[l->teachers[k]].size > 0)
      l->reference = fmin(l->reference, answers[l->teachers[k]].size);
  }
  for (int k = 0; k < l->teacher_count; k++) {
    const dc_answer *own = &answers[l->teachers[k]];
    if (isfinite(own->size) &&
        !(isfinite(answers[worst].size) && residual_of(l, own) <= residual_of(l, &answers[worst])))
      worst = l->teachers[k];
  }
  return worst;
}

static void answer_all(const learner *l) {
#pragma omp parallel for num_threads(l->model->vectors.threads) if (l->piece->count >              \
                                                                    FIRST_TEACHERS)
  for (int place = 0; place < l->piece->count; place++)
    answer(l, omp_get_thread_num(), place);
}

// Gives whether any has failed.
static bool add_teachers(learner *l) {
  bool added = false;
  for (int sector = 0, place = 0; sector < SECTORS; sector++) {
    int worst = -1;
    double most = l->piece->tolerance;
    for (; place < l->piece->count * (sector + 1) / SECTORS; place++) {
      double own = error_of(l, &l->piece->answers[place]);
      if (own <= most || !isfinite(own)) continue;
      most = own;
      worst = place;
    }
    if (worst < 0) continue;
    l->teachers[FIRST_TEACHERS + l->joined++ % (MOST_TEACHERS - FIRST_TEACHERS)] = worst;
    l->teacher_count += l->teacher_count < MOST_TEACHERS;
    added = true;
  }
  return added;
}

// Where a residual's two parts cancel, what it makes is only rounding. Taps that read a faint
// field are to be right for their own size, unless they read next to nothing.
static void learn_at(learner *l, int place, int step) {
  const double rounding = 1e-10, faintest = 1e-4;
  const dc_answer *own = &l->piece->answers[place];
  double *gain = &l->gains[step % REMEMBERED];
  answer(l, 0, place);
  *gain = 0;
  if (residual_of(l, own) == 0) return;
  double size = dc_extend_reduced(l->model, 1 / residual_of(l, own), rounding * l->reference);
  if (step == 0) {
    *gain = size > 0;
    return;
  }
  *gain = size / l->reference;
  *gain = fmax(*gain, fmin(*gain / faintest, dc_newest_over(l->model, own)));
}

static void keep_right_answers(const learner *l) {
  dc_piece *p = l->piece;
  int count = p->count;
  p->count = 0;
  for (int place = 0; place < count; place++) {
    if (!(error_of(l, &p->answers[place]) <= p->tolerance)) continue;
    p->indices[p->count] = p->indices[place];
    p->answers[p->count++] = p->answers[place];
  }
}

bool dc_solve_piece(dc_reduced *model, dc_piece *piece, dc_error *error) {
  learner l = {.model = model, .piece = piece};
  choose_teachers(&l);
  bool holds = false;
  for (int step = 0, worst = l.teachers[0]; !holds && step < DC_MOST_VECTORS; step++) {
    learn_at(&l, worst, step);
    worst = ask_teachers(&l);
    double left = error_of(&l, &piece->answers[worst]);
    if (!isfinite(left)) break;
    if (!piece->go_on(piece->context, fmax(0, fmin(1, log(left) / log(piece->tolerance))), error))
      return false;
    if (left > piece->tolerance) continue;
    answer_all(&l);
    holds = !add_teachers(&l);
    if (!holds) worst = ask_teachers(&l);
  }
  if (!holds) answer_all(&l);
  keep_right_answers(&l);
  return true;
}
