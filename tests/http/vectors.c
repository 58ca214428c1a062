/* Cases that were computed independently of the product, over HTTP. */
#include <string.h>

#include "support/daemon.h"

static const struct {
    const char *name;
    size_t cases;
} FILES[] = {{"paper.jsonl", 84}, {"beyond.jsonl", 41}};

START_TEST(every_vector_passes)
{
    daemon_process d = daemon_start("--deadline 600 --request-timeout 600");
    char *rest = keep_memory(read_file(SOURCE_DIR "/tests/vectors", FILES[_i].name, NULL));
    size_t count = 0;
    for (char *line; (line = strsep(&rest, "\n")) && *line; count++) {
        json_t *vector = keep_json(json_loads(line, 0, NULL)), *wanted;
        answer a = http_post(&d, json_string_value(at(vector, "route")),
                             keep_memory(json_dumps(at(vector, "request"), 0)));
        const char *name;
        json_object_foreach (at(vector, "expect"), name, wanted)
            expect_near_at(FILES[_i].name, (int)count + 1, name, number_at(a, name),
                           json_number_value(wanted), json_number_value(at(vector, "tolerance")));
    }
    expect(count == FILES[_i].cases);
    daemon_stop(&d);
}
END_TEST

TESTS("vectors", EACH(every_vector_passes, FILES))
