/* Turns a reply into libmicrohttpd's response. The exchange keeps owning the bytes. */
#include <string.h>

#include "http/clock.h"
#include "http/exchange.h"

static const char PAGE_POLICY[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/* libmicrohttpd may ask for less than a block, so what is left over waits in the body. */
static ssize_t read_stream(void *data, uint64_t position, char *to, size_t room)
{
    (void)position;
    exchange *e = data;
    buffer *block = &e->output.body;
    if (e->streamed == block->size) {
        const char *cut = NULL;
        if (e->server->out_of_time)
            cut = "shutdown";
        else if (clock_now() - e->started > e->server->settings.request_timeout)
            cut = "request_timeout";
        e->streamed = block->size = 0;
        if (!buffer_reserve(block, STREAM_BLOCK))
            return MHD_CONTENT_READER_END_WITH_ERROR;
        block->size = e->output.lines.read(e->output.lines.state, block->data, cut);
    }
    size_t size = block->size - e->streamed < room ? block->size - e->streamed : room;
    memcpy(to, block->data + e->streamed, size);
    e->streamed += size;
    return size > 0 ? (ssize_t)size : MHD_CONTENT_READER_END_OF_STREAM;
}

static struct MHD_Response *make_response(exchange *e)
{
    const reply *out = &e->output;
    /* HEAD on a response of unknown size would send stray bytes. */
    if (out->lines.read && strcmp(e->method, "HEAD") != 0)
        return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, e,
                                                 NULL);
    return MHD_create_response_from_buffer(out->fixed ? out->fixed_size : out->body.size,
                                           out->fixed ? (void *)out->fixed : out->body.data,
                                           MHD_RESPMEM_PERSISTENT);
}

static void add_headers(const exchange *e, struct MHD_Response *response)
{
    const reply *out = &e->output;
    MHD_add_response_header(response, "Content-Type", out->type);
    MHD_add_response_header(response, "X-Request-Id", e->id);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cache-Control", out->fixed ? "no-cache" : "no-store");
    if (out->fixed)
        MHD_add_response_header(response, "Content-Security-Policy", PAGE_POLICY);
    if (out->status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    if (out->status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, "Allow", route_methods(e->route));
    if (out->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        MHD_add_response_header(response, "Retry-After", "1");
    if (e->server->draining || e->link->surplus)
        MHD_add_response_header(response, "Connection", "close");
}

enum MHD_Result exchange_respond(exchange *e)
{
    e->link->phase = PHASE_ANSWERING;
    buffer_release(&e->body);
    exchange_hold(e, e->output.body.size + e->output.lines.memory);
    struct MHD_Response *response = make_response(e);
    if (!response)
        return MHD_NO;
    add_headers(e, response);
    enum MHD_Result queued = MHD_queue_response(e->handle, e->output.status, response);
    MHD_destroy_response(response);
    return queued;
}
