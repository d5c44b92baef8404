// For `dev run`: takes the program's own arguments, and prints the degrees that it would run at.
// For a case that the program will refuse it prints "none", and leaves it to the program to say
// why.
#include "api/guard.h"
#include "case/defaults.h"
#include "cli/arguments.h"
#include "instruments/rack.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void print_degrees(const dualcell_case *description, bool verify) {
  dc_pool pool = {0};
  dc_case c;
  dc_error error;
  if (dc_read_case(&description->root, &description->functions, false, &pool, &c, &error) &&
      dc_choose_defaults(&c, &pool, &error))
    for (int degree = c.model.degree;
         degree <= c.model.degree + verify &&
         degree <= (c.model.z.place ? DC_MAX_PRISM_DEGREE : DC_MAX_DEGREE);
         degree++)
      printf(c.model.z.place ? ",p%d" : ",%d", degree);
  dc_pool_free(&pool);
}

static void print_for_file(const arguments *a) {
  dualcell_case *description = NULL;
  dualcell_error error;
  bool ok = dualcell_case_read(a->path, &description, &error) == DUALCELL_OK;
  for (int k = 0; ok && k < a->set_count; k++)
    ok = dualcell_case_set(description, a->sets[k], &error) == DUALCELL_OK;
  if (ok) print_degrees(description, a->verify);
  dualcell_case_free(description);
}

int main(int count, char **words) {
  arguments a = {.sets = calloc((size_t)count + 1, sizeof *a.sets)};
  dualcell_error error;
  struct stat file;
  printf("none");
  if (a.sets && parse_arguments(count, words, &a, &error) && a.path && !stat(a.path, &file)) {
    if (S_ISFIFO(file.st_mode)) // A pipe can be read only once, and that is left to the program.
      printf(",usual");
    else
      print_for_file(&a);
  }
  printf("\n");
  free(a.sets);
  return 0;
}
