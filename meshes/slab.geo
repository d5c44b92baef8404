// A strip, cut at five places: air, a source line, air, the slab, air, a monitor line, air.
x() = {-1.5, -1, -0.25, 0.25, 1, 1.5};
height = 0.25;
For k In {0:5}
  Point(10 + k) = {x(k), 0, 0};
  Point(20 + k) = {x(k), height, 0};
  Line(10 + k) = {10 + k, 20 + k};
EndFor
For k In {0:4}
  Line(20 + k) = {10 + k, 11 + k};
  Line(30 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {20 + k, 11 + k, -(30 + k), -(10 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor

Physical Surface("slab") = {3};
Physical Surface("air") = {1, 2, 4, 5};
Physical Curve("ends") = {10, 15};
Physical Curve("source") = {11};
Physical Curve("behind") = {14};
