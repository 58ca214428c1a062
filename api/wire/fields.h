/* Typed readers for a request's fields. Each leaves its output alone if the field is absent, and
 * returns false with a problem if it is wrong. A null is wrong, not absent. */
#ifndef APUFD_FIELDS_H
#define APUFD_FIELDS_H

#include "wire/request.h"

/* Lists of names and choices end with NULL. */
int name_index(const char *const *names, const char *name);

/* Writes the names as "a, b or c". */
void join_names(const char *const *names, char *text, size_t size);

/* Refuses any field that is in neither list. No field may be added afterwards. */
bool fields_check(request *req, const char *const *own, const char *const *common, reply *out);

json_t *field(const request *req, const char *name);
bool field_required(const request *req, const char *name, const char *purpose, reply *out);

/* Refuses a request that has both. */
bool fields_exclusive(const request *req, const char *one, const char *other, reply *out);

/* Whether a value is a whole number in the range, even if written as 3.0. */
bool whole_number(const json_t *value, size_t min, size_t max, size_t *number);

bool field_count(const request *req, const char *name, size_t min, size_t max, size_t *value,
                 reply *out);
bool field_unsigned(const request *req, const char *name, unsigned min, unsigned max,
                    unsigned *value, reply *out);
bool field_real(const request *req, const char *name, double min, double max, double *value,
                reply *out);
bool field_flag(const request *req, const char *name, bool *value, reply *out);
bool field_choice(const request *req, const char *name, const char *const *choices, int *value,
                  reply *out);

/* A whole number of any size up to 2^1024, as a JSON number or a decimal string. */
bool field_decimal(const request *req, const char *name, char value[APUF_COUNT_SIZE], reply *out);
bool field_seed(const request *req, const char *name, uint64_t *value, reply *out);

#endif
