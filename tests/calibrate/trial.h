#ifndef CALIBRATE_TRIAL_H
#define CALIBRATE_TRIAL_H

#include "support/xor_life.h"

/* Retires that many devices, sets the independent attacker on each, and prints what happened.
 * Returns whether the budget and the false-reject limit held. */
bool budget_holds(const xor_story *story, unsigned devices);

#endif
