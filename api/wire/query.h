#ifndef APUFD_QUERY_H
#define APUFD_QUERY_H

#include "wire/problem.h"

/* Adds the parameters of a raw query string to `fields`, as the values that a JSON body would
 * hold. A plus sign stands for itself, so that +1 and 1e+5 survive. */
bool query_parse(const char *query, json_t *fields, reply *out);

#endif
