// A square drum in its lowest mode, from arrays and a callback, against the exact solution.
//
//   cc drum.c $(pkg-config --cflags --libs dualcell) -lm
#include <dualcell.h>

#include <math.h>
#include <stdio.h>

static const double pi = 3.14159265358979323846;

static double mode(double x, double y, double t, void *user) {
  (void)user;
  return sin(pi * x) * sin(pi * y) * cos(sqrt(2) * pi * t);
}

static dualcell_status create(dualcell_simulation **drum, dualcell_error *error) {
  static const double nodes[] = {0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0.5};
  static const int32_t triangles[] = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  const dualcell_mesh mesh = {
      .node_count = 5, .nodes = nodes, .triangle_count = 4, .triangles = triangles};
  dualcell_case *description = NULL;
  dualcell_status status = dualcell_case_parse("physics: acoustic\n"
                                               "degree: 6\n"
                                               "boundaries: {default: soft}\n"
                                               "initial: {p: mode}\n",
                                               &description, error);
  if (!status) status = dualcell_case_set_mesh(description, &mesh, error);
  if (!status) status = dualcell_case_define(description, "mode", mode, NULL, error);
  if (!status) status = dualcell_create(description, NULL, drum, error);
  dualcell_case_free(description);
  return status;
}

int main(void) {
  dualcell_simulation *drum = NULL;
  dualcell_error error;
  dualcell_status status = create(&drum, &error);
  for (int k = 0; k < 5 && !status; k++) {
    double point[2] = {0.3, 0.6}, fields[3];
    status = dualcell_step(drum, 50, &error);
    if (!status) status = dualcell_sample(drum, 1, point, fields, &error);
    dualcell_info info = dualcell_get_info(drum);
    double t = (double)info.step * info.dt;
    if (!status)
      printf("t %.4f  p %+.6f  exact %+.6f\n", t, fields[0], mode(point[0], point[1], t, NULL));
  }
  if (status) fprintf(stderr, "%s\n", error.message);
  dualcell_free(drum);
  return (int)status;
}
