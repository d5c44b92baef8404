// A square metre of air around a cylinder of radius 10 cm.
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.5, -0.5, 0, 1, 1};
Disk(2) = {0, 0, 0, 0.1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

rim() = Curve In BoundingBox{-0.11, -0.11, -1, 0.11, 0.11, 1};
outline() = Curve{:};
outline() -= rim();
Physical Surface("air") = {3};
Physical Curve("cylinder") = rim();
Physical Curve("outline") = outline();
