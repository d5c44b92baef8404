// The square [-1, 1]² less one quadrant, graded towards the inner corner.
quadrants = 3;
Include "quadrants.geo";
