#ifndef CALIBRATE_LADDER_H
#define CALIBRATE_LADDER_H

#include "calibrate/specimen.h"

#define TRY_SECONDS 3.0
#define TRY_EFFORT 500.0 /* a try lasts for both, so a slow machine makes no weaker attacker */

/* Prints the row of the table for such devices: the fewest CRPs from which any is learned. */
void measure_cell(apuf_context *context, const specimen_plan *plan);

#endif
