// The cell of cases/crystal.yaml in few triangles, which is enough for its lowest bands to 1e-4.
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.5, -0.5, 0, 1, 1};
Disk(2) = {0, 0, 0, 0.2};
BooleanFragments{Surface{1}; Delete;}{Surface{2}; Delete;}
Physical Surface("rod") = {2};
Physical Surface("air") = {3};
Transfinite Curve{:} = 3;
Transfinite Curve{Abs(Boundary{Surface{2};})} = 9;
