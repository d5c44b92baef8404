// A ring of radii 1 and 2 in the middle of a square of side 6.
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Circle(2) = {0, 0, 0, 2};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};
Rectangle(3) = {-3, -3, 0, 6, 6};
Delete { Surface{3}; } // keeps its four sides
Curve Loop(10) = {3:6};
Plane Surface(3) = {10, 2};

Physical Surface("ring") = {2};
Physical Surface("air") = {1, 3};
Mesh.MeshSizeFromPoints = 0;
