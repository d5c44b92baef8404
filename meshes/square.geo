// The unit square. `mesh.size` in the case file sets the size of its triangles.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Physical Surface("inside") = {1};
Physical Curve("walls") = {1:4};
Mesh.MeshSizeFromPoints = 0;
