/* A growing byte buffer with a maximum. A failed append is remembered, so check once at the end. */
#ifndef APUFD_BUFFER_H
#define APUFD_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char *data;
    size_t size, capacity, max;
    bool failed;
} buffer;

/* Makes room for `more` bytes after the end, and returns where they go, or NULL. */
char *buffer_reserve(buffer *b, size_t more);
void buffer_append(buffer *b, const void *bytes, size_t size);
void buffer_text(buffer *b, const char *text);
void buffer_printf(buffer *b, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Frees the bytes and keeps the maximum. */
void buffer_release(buffer *b);
#define AUTO_BUFFER __attribute__((cleanup(buffer_release)))

/* Zeroed memory, for a variable that is declared AUTO_FREE. It is not malloc to clang's analyser,
 * which does not see the clean-up and would report a leak. */
void *scoped_alloc(size_t size);
void free_pointer(void *pointer);
#define AUTO_FREE __attribute__((cleanup(free_pointer)))

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
