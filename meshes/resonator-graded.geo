// The paper's resonator, with small triangles only in and along the wire, where waves are short.
// `mesh.size` in the case file is then the size in the air.
Include "resonator.geo";
MeshSize{PointsOf{Surface{3:5};}} = 0.02;
