function mpc = demo_grid
% An invented nine-bus grid: generation in the west, load by the lakes, and three corridors between.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
  1 3   0 0 0 0 1 1 0 345 1 1.05 0.95;
  2 2   0 0 0 0 1 1 0 345 1 1.05 0.95;
  3 2   0 0 0 0 1 1 0 230 1 1.05 0.95;
  4 2  80 0 0 0 2 1 0 230 1 1.05 0.95;
  5 1  60 0 0 0 2 1 0 345 1 1.05 0.95;
  6 1 400 0 0 0 3 1 0 345 1 1.05 0.95;
  7 1 250 0 0 0 3 1 0 230 1 1.05 0.95;
  8 1 150 0 0 0 3 1 0 230 1 1.05 0.95;
  9 1   0 0 0 0 4 1 0 345 1 1.05 0.95;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
  1 500 0 300 -300 1 100 1 900 0;
  2 240 0 100 -100 1 100 1 400 0;
  4 200 0 100 -100 1 100 1 300 0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
  1 2 0 0.020 0 700 0 0 0    0 1 -360 360;
  2 3 0 0.030 0 400 0 0 1.02 0 1 -360 360;
  1 4 0 0.060 0 400 0 0 0    0 1 -360 360;
  3 4 0 0.050 0 300 0 0 0    0 1 -360 360;
  2 5 0 0.040 0 700 0 0 0    0 1 -360 360;
  4 5 0 0.045 0 300 0 0 0    0 1 -360 360;
  5 6 0 0.035 0 700 0 0 0    0 1 -360 360;
  4 8 0 0.080 0 300 0 0 0    0 1 -360 360;
  6 7 0 0.025 0 400 0 0 0.98 0 1 -360 360;
  7 8 0 0.030 0 300 0 0 0    0 1 -360 360;
  3 7 0 0.150 0 200 0 0 0    0 1 -360 360;
  6 9 0 0.030 0 500 0 0 0    0 1 -360 360;
];
