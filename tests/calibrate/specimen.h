/* One simulated device with the CRPs of its pool, and an attacker who holds its design exactly. */
#ifndef CALIBRATE_SPECIMEN_H
#define CALIBRATE_SPECIMEN_H

#include "model/device.h"
#include "support/xor_life.h"
#include "xor/attack.h"

#define LEARNED 0.7      /* on unseen challenges of the pool, whatever the attack itself believes */
#define DESIGN_SHARE 0.9 /* of a device that has a design */

typedef struct {
    apuf_model model;
    double siblings; /* that its design was measured on; 0 for a device without one */
    double stable_share;
    pool_kind pool; /* enrolled, of copies whose design was measured once, or of an LFSR */
} specimen_plan;

typedef struct {
    bool learned;
    double residual_share, effort;
} attack_outcome;

/* Attacks a new device that has exposed `count` CRPs, again and again until it falls or both the
 * effort and the processor time are spent. */
attack_outcome attack_specimen(apuf_context *context, const specimen_plan *plan, size_t count,
                               double effort, double seconds);

/* Ends the program unless the status is APUF_OK. */
void must(apuf_status status);

#endif
