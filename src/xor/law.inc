/* Written by scripts/calibrate. */
2.952, 0.07613, 3.288, 0.362, 0.5594, 1.463, 2.459
