// A script gives the problem that Gmsh would save from it, and a mesh file has the same groups in
// any form.
#include "support/harness.h"

static recipe fault(const char *name, const char *file) {
  const char *folder = source_path(TEXT("tests/data/faults/%s", name));
  return (recipe){.path = TEXT("%s/case.yaml", folder),
                  .sets = {file ? TEXT("mesh='%s/%s'", folder, file) : NULL}};
}

// The lowest after the static one.
static double eigenvalue_of(recipe r) {
  double values[2];
  dualcell_simulation *s = create(r);
  CHECK_OK(dualcell_eigs(s, 2, 0, values, NULL, NULL, &last_error));
  CHECK(s->warnings.count == 0);
  dualcell_free(s);
  return values[1];
}

static void groups_of_a_binary_file(void) {
  CHECK_NEAR(eigenvalue_of(fault("binary-msh2-groups", "binary.msh")), 3.650519, 1e-6);
  CHECK_NEAR(eigenvalue_of(fault("binary-msh2-groups", "text.msh")), 3.650519, 1e-6);
}

static void ungrouped_surface_is_left_out(void) {
  CHECK_NEAR(eigenvalue_of(fault("geo-ungrouped-surface", NULL)), 0.45878, 1e-4);
  CHECK_TEXT(notices, "in no Physical Surface are left out");
}

static void scripts_mesh_for_themselves(void) {
  CHECK_NEAR(eigenvalue_of(fault("geo-own-mesh-commands", NULL)), 3.38998, 2e-5);
  CHECK_NEAR(eigenvalue_of(fault("geo-own-mesh-commands", "crack.geo")), 1.0339, 2e-4);
  recipe r = fault("geo-own-mesh-commands", "meshed.geo");
  r.sets[1] = "mesh.size=0.05";
  dualcell_free(create(r));
  CHECK_TEXT(notices, "mesh.size is not applied");
}

static void who_decides_the_order(void) {
  static const struct {
    const char *script, *set;
    int order;
  } rows[] = {{"", NULL, 4},
              {"Mesh.ElementOrder = 1;", NULL, 1},
              {"Mesh.ElementOrder = 3;", NULL, 3},
              {"Mesh.ElementOrder = 3;", "mesh.order=2", 2},
              {"Mesh 2; SetOrder 2;", NULL, 2},
              {"Mesh 2; SetOrder 2;", "mesh.order=5", 5},
              {"Mesh 2;", NULL, 4}};
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s", rows[k].script);
    write_text("disk.geo",
               TEXT("SetFactory(\"OpenCASCADE\"); // with CR alone\rDisk(1) = {0, 0, 0, 1};\r%s\r",
                    rows[k].script));
    dualcell_simulation *s = create(
        (recipe){.yaml = "{mesh: disk.geo, physics: acoustic, degree: 1}", .sets = {rows[k].set}});
    const dc_domain *domain = &s->problem.mesh.domain;
    int order = 1;
    for (int32_t t = 0; t < domain->count; t++)
      if (domain->triangles[t].bend >= 0) order = domain->bends[domain->triangles[t].bend].order;
    CHECK(order == rows[k].order);
    dualcell_free(s);
  }
}

static void messages_name_the_cause(void) {
  dualcell_simulation *s;
  write_text("newer.geo",
             "Point(1) = {0, 0, 0};\nField[1] = Distance;\nField[1].OptionOfALaterGmsh = 50;\n");
  CHECK(try_create((recipe){.yaml = "{mesh: newer.geo, physics: acoustic, degree: 1}"}, &s) ==
        DUALCELL_BAD_INPUT);
  CHECK(strstr(last_error.message, "Gmsh 4.") || strstr(last_error.message, "Gmsh 5."));
  recipe r = fault("newer-gmsh-message", NULL);
  r.sets[1] = "materials.air.mu=2";
  CHECK(try_create(r, &s) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "Mesh.SaveAll");
  dualcell_free(create(fault("opencascade-metres", NULL)));
  CHECK_TEXT(notices, "OpenCASCADE, whose tolerance is 1e-7");
  r = fault("geo-own-mesh-commands", NULL);
  r.sets[0] = "materials.air.n=2";
  CHECK(try_create(r, &s) == DUALCELL_BAD_INPUT && !strstr(last_error.message, "did you mean"));
}

TEST_MAIN(TEST(groups_of_a_binary_file), TEST(ungrouped_surface_is_left_out),
          TEST(scripts_mesh_for_themselves), TEST(who_decides_the_order),
          TEST(messages_name_the_cause))
