#ifndef APUFD_REQUEST_LIMITS_H
#define APUFD_REQUEST_LIMITS_H

#include <stddef.h>

/* What one request may ask for. Each is the option of the same name, with max- before it. */
typedef struct {
    size_t body, json_values, json_depth, batch, work, rows, unpacked;
} request_limits;

#endif
