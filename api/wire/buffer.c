#include "wire/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *buffer_reserve(buffer *b, size_t more)
{
    if (b->failed || more > b->max - b->size) {
        b->failed = true;
        return NULL;
    }
    if (more > b->capacity - b->size || !b->data) {
        size_t capacity = b->capacity < b->max / 2 ? 2 * b->capacity : b->max;
        capacity = capacity > b->size + more ? capacity : b->size + more;
        capacity = capacity > 512 ? capacity : 512;
        char *data = realloc(b->data, capacity);
        if (!data) {
            b->failed = true;
            return NULL;
        }
        b->data = data;
        b->capacity = capacity;
    }
    return b->data + b->size;
}

void buffer_append(buffer *b, const void *bytes, size_t size)
{
    char *end = buffer_reserve(b, size);
    if (end && size > 0) {
        memcpy(end, bytes, size);
        b->size += size;
    }
}

void buffer_text(buffer *b, const char *text)
{
    buffer_append(b, text, strlen(text));
}

void buffer_printf(buffer *b, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (size < 0 || (size_t)size >= sizeof line)
        b->failed = true;
    else
        buffer_append(b, line, (size_t)size);
}

void buffer_release(buffer *b)
{
    free(b->data);
    *b = (buffer){.max = b->max};
}

void *scoped_alloc(size_t size)
{
    return calloc(1, size);
}

void free_pointer(void *pointer)
{
    free(*(void **)pointer);
}
