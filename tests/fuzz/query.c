/* Input: a path, a line end, and a query string. */
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AUTO_FREE char *path = fuzz_first_line(&data, &size);
    AUTO_FREE char *query = fuzz_first_line(&data, &size);
    request req = fuzz_request();
    req.query = query;
    fuzz_route(path, &req);
    return 0;
}
