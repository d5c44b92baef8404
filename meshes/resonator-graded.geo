// The paper's resonator, with small triangles only in and along the wire, where waves are short.
// `mesh.size` in the case file is then the size in the air.
Include "resonator.geo";

// The size is 0.02 in the ring and in the guides, and grows by the distance from them.
Field[1] = MathEval;
Field[1].F = Sprintf("0.02 + max(0, min(abs(sqrt(x^2 + y^2) - %g), abs(abs(y) - %g)) - %g)",
                     radius - width / 2, radius + gap + width / 2, width / 2);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
