/* Written by scripts/calibrate. */
3.132, 0.06181, 3.306, 0.3568, 0.5775, 0.6536, 0.9821
