/* JSON lines on standard error. A thread of its own writes them, so a slow reader delays no
 * request; what does not fit in its buffer is dropped and counted. Nothing that a client wrote is
 * ever passed in, except a request id that has been checked. */
#ifndef APUFD_LOG_H
#define APUFD_LOG_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { LOG_DEBUG, LOG_INFO, LOG_WARN, LOG_ERROR, LOG_OFF } log_level;
extern const char *const LOG_LEVELS[];

bool log_start(log_level threshold);
void log_stop(void);

/* `members` is a format for the rest of the object: "\"event\":\"%s\"". */
void log_line(log_level level, const char *members, ...) __attribute__((format(printf, 2, 3)));
size_t log_dropped(void);

#endif
