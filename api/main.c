#include <cblas.h>
#include <jansson.h>
#include <malloc.h>

#include "http/listener.h"
#include "http/server.h"
#include "wire/arena.h"

#ifdef __GLIBC__
#include <printf.h>

/* OpenBLAS brings in libquadmath, which teaches printf a 128-bit type as it loads. Any such
 * extension puts every printf in the process, jansson's too, on glibc's slow path. Nothing here
 * prints that type, so this takes the place of glibc's function and declines. */
int register_printf_type(printf_va_arg_function fct)
{
    (void)fct;
    return -1;
}
#endif

int main(int argc, char **argv)
{
    options settings;
    switch (options_parse(argc, argv, &settings)) {
    case ACTION_DONE:
        return 0;
    case ACTION_MISUSED:
        return 2;
    case ACTION_HEALTH_CHECK:
        return listener_probe(&settings) ? 0 : 1;
    case ACTION_SERVE:
        break;
    }
    openblas_set_num_threads(1); /* requests already run side by side */
    arena_install();
    json_object_seed(0); /* before any thread can race to do it */
    /* Fixed, or they would grow with the largest request, and freed memory would stay. */
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
    return server_run(&settings) ? 0 : 1;
}
