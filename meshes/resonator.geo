// The ring resonator of the paper: a ring that nearly touches a straight guide above and below.
SetFactory("OpenCASCADE");
radius = 0.4; width = 0.04; gap = 0.005; // the ring's outer radius; of ring and guides
X = 0.43; Y = 0.48;                      // half the size of the box

Disk(1) = {0, 0, 0, radius};
Disk(2) = {0, 0, 0, radius - width};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Rectangle(4) = {-X, radius + gap, 0, 2 * X, width};
Rectangle(5) = {-X, -radius - gap - width, 0, 2 * X, width};
Rectangle(6) = {-X, -Y, 0, 2 * X, 2 * Y};
air() = BooleanDifference{Surface{6}; Delete;}{Surface{3:5};};
Coherence;
Physical Surface("wire") = {3:5};
Physical Surface("air") = air();

// The ends of the guides.
d = gap / 10; low = radius + gap - d; high = radius + gap + width + d;
Physical Curve("inlet") = Curve In BoundingBox{-X - d, low, -d, -X + d, high, d};
Physical Curve("through") = Curve In BoundingBox{X - d, low, -d, X + d, high, d};
Physical Curve("drop") = Curve In BoundingBox{-X - d, -high, -d, -X + d, -low, d};
