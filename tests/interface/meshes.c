// Meshes as users bring them.
#include "support/harness.h"

#include <stdlib.h>
#include <unistd.h>

#define FORMAT "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define SQUARE_NODES "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
#define SQUARE_ELEMENTS "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n"
#define SQUARE_GEO "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 1, 1};\n"

static recipe on_file(const char *path, const char *set) {
  return (recipe){.yaml =
                      TEXT("{mesh: '%s', physics: maxwell-hz, degree: 3, initial: {Hz: 1}}", path),
                  .sets = {set}};
}

// ∫ μ, from the energy of Hz = 1, which must also stay as it is.
static double area_of(recipe r) {
  dualcell_simulation *s = create(r);
  double before, after;
  CHECK_OK(dualcell_energy(s, &before, &last_error));
  CHECK_OK(dualcell_step(s, 30, &last_error));
  CHECK_OK(dualcell_energy(s, &after, &last_error));
  CHECK_NEAR(after / before, 1, 1e-12);
  dualcell_free(s);
  return 2 * before;
}

static void ordinary_files(void) {
  static const struct {
    const char *name, *text, *set, *notice;
    double area;
  } rows[] = {
      {"UPPER.MSH", FORMAT SQUARE_NODES SQUARE_ELEMENTS, NULL, NULL, 1},
      {"windows.msh",
       "\xEF\xBB\xBF$MeshFormat\r\n2.200000 0 8\r\n$EndMeshFormat\r\n" SQUARE_NODES SQUARE_ELEMENTS,
       NULL, NULL, 1},
      {"comments.msh",
       "$Comments\n$Nodes\n$EndComments\n" FORMAT
       "$Other\n1 2\n$EndOther\n" SQUARE_NODES SQUARE_ELEMENTS,
       NULL, NULL, 1},
      {"sparse.msh",
       FORMAT "$Nodes\n5\n900000000 0 0 5\n7 1 0 5\n30 1 1 5\n2 0 1 5\n8 9 9 "
              "9\n$EndNodes\n$Elements\n4\n50 2 0 900000000 30 7\n9 2 0 900000000 30 2\n3 15 0 "
              "7\n4 1 0 7 30\n$EndElements\n",
       NULL, NULL, 1},
      {"tiny.msh",
       FORMAT
       "$Nodes\n4\n1 0 0 0\n2 1e-9 0 0\n3 1e-9 1e-9 0\n4 0 1e-9 0\n$EndNodes\n" SQUARE_ELEMENTS,
       NULL, NULL, 1e-18},
      {"far.msh",
       FORMAT "$Nodes\n4\n1 1e9 0 0\n2 1.001e9 0 0\n3 1.001e9 1e6 0\n4 1e9 1e6 "
              "0\n$EndNodes\n" SQUARE_ELEMENTS,
       NULL, NULL, 1e12},
      {"single.msh", FORMAT SQUARE_NODES "$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n",
       "degree=0", NULL, 0.5},
      {"bowtie.msh",
       FORMAT "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 -1 0 0\n5 -1 -1 "
              "0\n$EndNodes\n$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 4 5\n$EndElements\n",
       NULL, NULL, 1},
      {"twice.msh",
       FORMAT "$PhysicalNames\n2\n2 1 \"all\"\n2 2 \"zone d'été\"\n$EndPhysicalNames\n" SQUARE_NODES
              "$Elements\n3\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n3 2 2 2 1 1 3 4\n$EndElements\n",
       "materials={ZONE D'ÉTÉ: {mu: 3}}", NULL, 2},
      {"latin.msh",
       FORMAT
       "$PhysicalNames\n1\n2 1 \"\xE9t\xE9\"\n$EndPhysicalNames\n" SQUARE_NODES SQUARE_ELEMENTS,
       "materials.été.mu=3", NULL, 3},
      {"quad.msh", FORMAT SQUARE_NODES "$Elements\n1\n1 3 2 1 1 1 2 3 4\n$EndElements\n", NULL,
       "1 quadrilaterals were split", 1},
      {"dart.msh",
       FORMAT "$Nodes\n4\n1 0 0 0\n2 2 -1 0\n3 1 0 0\n4 2 1 0\n$EndNodes\n$Elements\n1\n1 3 0 2 3 "
              "4 1\n$EndElements\n",
       NULL, "split", 1},
      {"periodic.msh",
       FORMAT SQUARE_NODES SQUARE_ELEMENTS "$Periodic\n1\n1 2 4\n2\n2 1\n3 4\n$EndPeriodic\n", NULL,
       "periodicity is not applied", 1},
      {"sliver.msh",
       FORMAT
       "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0.5 0.001 0\n$EndNodes\n$Elements\n4\n7 2 "
       "0 1 2 5\n2 2 0 2 3 5\n3 2 0 3 4 5\n4 2 0 4 1 5\n$EndElements\n",
       NULL, "element 7 at (0.5, 0.000333", 1},
      {"seam.geo", SQUARE_GEO "Rectangle(2) = {1, 0, 0, 1, 1};\n", NULL, NULL, 2},
      {"marked.geo", "\xEF\xBB\xBF" SQUARE_GEO, NULL, NULL, 1},
      {"hole.geo",
       SQUARE_GEO "Rectangle(2) = {0.25, 0.25, 0, 0.5, 0.5};\nBooleanDifference{Surface{1}; "
                  "Delete;}{Surface{2}; Delete;}\nRectangle(9) = {2, 0, 0, 1, 1};\n",
       NULL, NULL, 1.75},
      {"quads.geo", SQUARE_GEO "Mesh.RecombineAll = 1;\n", "mesh.order=3", "split", 1},
  };
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s", rows[k].name);
    write_text(rows[k].name, rows[k].text);
    CHECK_NEAR(area_of(on_file(rows[k].name, rows[k].set)) / rows[k].area, 1, 1e-12);
    if (rows[k].notice) CHECK_TEXT(notices, rows[k].notice);
    if (!rows[k].notice) CHECK(!*notices);
  }
}

static void every_format_and_order(void) {
  for (int order = 1; order <= DC_MAX_ORDER; order++) {
    const char *geometry =
        TEXT("SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, 1};\nPhysical Surface(\"disk\") = "
             "{1};\nMesh.MeshSizeMax = 0.4;\nMesh.ElementOrder = %d;\n",
             order);
    write_text("disk.geo",
               TEXT("%sMesh 2;\nFor k In {0:3}\nMesh.Binary = k %% 2;\nMesh.MshFileVersion = k < 2 "
                    "? 2.2 : 4.1;\nSave Sprintf(\"disk%%g.msh\", k);\nEndFor\n",
                    geometry));
    double area = area_of(on_file("disk.geo", "materials.disk.mu=2"));
    CHECK_NEAR(area / 2, M_PI, order == 1 ? 0.1 : order < 4 ? 3e-4 : 1e-7);
    for (int k = 0; k < 4; k++)
      CHECK_NEAR(area_of(on_file(TEXT("disk%d.msh", k), "materials.disk.mu=2")), area, 1e-12);
  }
}

static void fifty_triangles_at_a_vertex(void) {
  double nodes[51][2] = {{0}};
  int32_t triangles[50][3] = {{0}};
  for (int k = 0; k < 50; k++) {
    nodes[k + 1][0] = cos(k * M_PI / 25);
    nodes[k + 1][1] = sin(k * M_PI / 25);
    triangles[k][1] = k + 1;
    triangles[k][2] = (k + 1) % 50 + 1;
  }
  dualcell_mesh mesh = {
      .node_count = 51, .nodes = nodes[0], .triangle_count = 50, .triangles = triangles[0]};
  recipe r = {.yaml = "{physics: acoustic, degree: 2, initial: {p: 'sin(3*x + y)', vx: y}, probes: "
                      "{hub: [0, 0]}}",
              .mesh = &mesh,
              .backend = &dc_reference_backend};
  outcome expected = simulate(r, 40);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
    r.backend = *backend;
    CHECK_NEAR(difference(simulate(r, 40), expected), 0, 1e-12);
  }
}

static void wall_inside_the_mesh(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 4, .ny = 3, .width = 1, .height = 1, .jitter = 0.2, .seed = 2});
  dualcell_simulation *s =
      create((recipe){.mesh = &mesh,
                      .yaml = "{physics: acoustic, degree: 2, boundaries: {middle: hard, top: "
                              "pml}, pml: {thickness: 1}, initial: {p: 'x < 0.4'}}"});
  double values[2][3];
  CHECK_OK(dualcell_step(s, 300, &last_error));
  CHECK_OK(dualcell_sample(s, 2, (double[]){0.45, 0.9, 0.55, 0.9}, values[0], &last_error));
  CHECK(fabs(values[0][0]) > 1e-3 && values[1][0] == 0);
  dualcell_free(s);
}

static void refusals(void) {
  static const char *const rows[][3] = {
      {"empty.msh", "", "the file is empty"},
      {"script.msh", "System \"touch ran\";\n", "not a Gmsh mesh"},
      {"cut.msh", FORMAT SQUARE_NODES "$Elements\n2\n1 2 2 1 1 1 2 3\n", "$EndElements is missing"},
      {"short.msh", FORMAT SQUARE_NODES "$Elements\n5\n1 2 2 1 1 1 2 3\n$EndElements\n", "damaged"},
      {"long.msh",
       FORMAT SQUARE_NODES "$Elements\n1\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n",
       "damaged"},
      {"node.msh", FORMAT SQUARE_NODES "$Elements\n1\n1 2 2 1 1 1 2 9\n$EndElements\n", "damaged"},
      {"count.msh", FORMAT "$Nodes\n2000000000\n1 0 0 0\n$EndNodes\n" SQUARE_ELEMENTS, "damaged"},
      {"nan.msh",
       FORMAT "$Nodes\n4\n1 0 0 0\n2 nan 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n" SQUARE_ELEMENTS,
       "the coordinate nan"},
      {"packed.msh.gz", "", "not compressed"},
      {"lines.msh", FORMAT SQUARE_NODES "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n",
       "add a Physical Surface"},
      {"volume.msh", FORMAT SQUARE_NODES "$Elements\n1\n8 4 2 1 1 1 2 3 4\n$EndElements\n",
       "element 8 is a volume element"},
      {"tilted.msh",
       FORMAT "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 1\n4 0 1 1\n$EndNodes\n" SQUARE_ELEMENTS,
       "not flat"},
      {"flat.msh",
       FORMAT "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n$EndNodes\n" SQUARE_ELEMENTS,
       "element 1 at (1, 0) has no area"},
      {"three.msh",
       FORMAT "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n$EndNodes\n$Elements\n3\n1 "
              "2 0 1 2 3\n2 2 0 1 3 4\n3 2 0 1 5 3\n$EndElements\n",
       "an edge with three triangles"},
      {"inverted.msh",
       FORMAT "$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0.5 0.8 0\n5 0.5 0.5 0\n6 0 0.5 "
              "0\n$EndNodes\n$Elements\n1\n5 9 0 1 2 3 4 5 6\n$EndElements\n",
       "is inverted"},
      {"exit.geo", SQUARE_GEO "Exit;\n", "remove any 'Exit;'"},
      {"typo.geo", SQUARE_GEO "Rectangel(2) = {};\n", "line 3"},
      {"box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\n",
       "two-dimensional"},
  };
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    dualcell_simulation *s;
    set_context("%s", rows[k][0]);
    write_text(rows[k][0], rows[k][1]);
    CHECK(try_create(on_file(rows[k][0], NULL), &s) == DUALCELL_BAD_INPUT);
    CHECK_TEXT(last_error.message, rows[k][0]);
    CHECK_TEXT(last_error.message, rows[k][2]);
  }
  write_text("safe.msh", FORMAT SQUARE_NODES SQUARE_ELEMENTS "System \"touch ran\";\n");
  write_text("safe.msh.opt", "System \"touch ran\";\n");
  CHECK_NEAR(area_of(on_file("safe.msh", NULL)), 1, 1e-12);
  CHECK(access("ran", F_OK) != 0);
}

// Those of scikit-fem's docs/examples/meshes, which are not part of this project.
static void public_meshes(void) {
  static const struct {
    const char *name;
    double area;
  } rows[] = {{"annulus", 0.7352671039},
              {"cylinder_stokes", 48.45047094},
              {"ex28", 30},
              {"interface", 1},
              {"internal", 1},
              {"mixedtriquad", 0.3864440765},
              {"oriented_squares", 1},
              {"quadratic_tri", 0.7853890707},
              {"square", 1},
              {"tagged_gmsh4", 0.55}};
  const char *folder = getenv("DUALCELL_PUBLIC_MESHES");
  if (!folder) folder = source_path("../shared/meshes");
  if (access(folder, R_OK))
    skip_tests("DUALCELL_PUBLIC_MESHES names no folder of scikit-fem's meshes");
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    set_context("%s", rows[k].name);
    CHECK_NEAR(area_of(on_file(TEXT("%s/%s.msh", folder, rows[k].name), NULL)) / rows[k].area, 1,
               1e-9);
  }
}

TEST_MAIN(TEST(ordinary_files), TEST(every_format_and_order), TEST(fifty_triangles_at_a_vertex),
          TEST(wall_inside_the_mesh), TEST(refusals), TEST(public_meshes))
