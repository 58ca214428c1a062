/* Written by scripts/calibrate. */
2.909, 0.07617, 3.365, 0.3726, 0.5669, 0.8194
