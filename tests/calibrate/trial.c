#include "calibrate/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "calibrate/ladder.h"

enum { TRIES = 20, LISTED = 256 };
enum { MOST_CONTROL = 60000 }; /* CRPs */
#define MOST_ACCURACY 0.55

static double attack(const xor_life *life, size_t seen, double tries)
{
    return xor_attack_accuracy(&life->held, life->crps, seen, life->crps + seen, XOR_UNSEEN,
                               tries * TRY_EFFORT);
}

/* An attacker who could never learn such a device would prove nothing. So it gets more and more
 * CRPs, unless that would take too many. */
static bool attacker_can_win(const xor_life *life)
{
    for (size_t times = 4; times <= 32; times *= 2) {
        if (times * life->exposed > MOST_CONTROL)
            return true;
        double accuracy = attack(life, times * life->exposed, 2);
        printf("  from %zu times as many, attacker %.3f\n", times, accuracy);
        if (accuracy > LEARNED)
            return true;
    }
    return false;
}

bool budget_holds(const xor_story *story, unsigned devices)
{
    bool holds = true;
    for (unsigned device = 0; device < devices; device++) {
        xor_life life = xor_live(story, LISTED, device ? 0 : MOST_CONTROL);
        double accuracy = life.exposed ? attack(&life, life.exposed, TRIES) : NAN;
        printf("  %u logins, %u warned, %zu CRPs, attacker %.3f, false rejects %.2g (on its own "
               "sets %.2g, claimed %.2g)\n",
               life.logins, life.warned, life.exposed, accuracy, life.pool_rejects, life.rejects,
               life.claimed_rejects);
        holds &= accuracy < MOST_ACCURACY &&
                 life.pool_rejects <= story->protocol.max_false_reject_probability &&
                 (device > 0 || attacker_can_win(&life));
        fflush(stdout);
        free(life.crps);
    }
    return holds;
}
