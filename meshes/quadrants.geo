// The square [-1, 1]² in four quadrants, graded towards the origin, where fields are singular.
If (!Exists(quadrants)) quadrants = 4; EndIf
x() = {1, 1, 0, -1, -1, -1, 0, 1};
y() = {0, 1, 1, 1, 0, -1, -1, -1};
Point(100) = {0, 0, 0};
For k In {0:7}
  Point(1 + k) = {x(k), y(k), 0};
EndFor
For k In {0:2 * quadrants - 1}
  Line(1 + k) = {1 + k, 1 + (k + 1) % 8};
EndFor
For k In {0:3}
  Line(11 + k) = {100, 1 + 2 * k};
EndFor
For k In {0:quadrants - 1}
  Curve Loop(1 + k) = {11 + k, 1 + 2 * k, 2 + 2 * k, -(11 + (k + 1) % 4)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Physical Surface("odd") = {1, 3};
Physical Surface("even") = {2:quadrants:2};

Field[1] = MathEval;
Field[1].F = "1e-4 + 0.6 * Sqrt(x^2 + y^2)";
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
