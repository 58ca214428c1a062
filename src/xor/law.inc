/* Written by scripts/calibrate. */
3.104, 0.06458, 3.298, 0.3531, 0.5721, 0.6456, 0.9608
