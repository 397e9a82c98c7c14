// A flange of 1000 x 100 on a web of 300 x 400, whose soffit sags in a parabola by 30. Each surface is in two groups,
// and the flange is reversed in one. Gmsh 4.15 wrote the files beside this one, with the options that their names give.
Point(1) = {-500, 0, 0}; Point(2) = {500, 0, 0}; Point(3) = {500, -100, 0}; Point(4) = {150, -100, 0};
Point(5) = {-150, -100, 0}; Point(6) = {-500, -100, 0}; Point(7) = {150, -500, 0}; Point(8) = {-150, -500, 0};
Point(9) = {0, -560, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {4, 7}; Bezier(8) = {7, 9, 8}; Line(9) = {8, 5};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Curve Loop(2) = {-4, 7, 8, 9}; Plane Surface(2) = {2};
Transfinite Curve{1:9} = 2;
Physical Surface("all", 1) = {-1, 2};
Physical Surface("Steg außen", 2) = {2};
Physical Surface(7) = {1};
Physical Curve("all", 7) = {8};
