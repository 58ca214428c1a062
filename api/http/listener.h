/* The listening socket. The service accepts for itself and hands connections to libmicrohttpd,
 * whose own way to stop accepting can abort under load. */
#ifndef APUFD_LISTENER_H
#define APUFD_LISTENER_H

#include "http/options.h"

typedef struct {
    int socket;
    bool loopback;
    char url[128];
} listener;

/* Prints what is wrong, if anything. */
bool listener_open(const options *settings, listener *out);

/* Lets no new handshake begin. Those that are complete can still be accepted, so that closing the
 * socket afterwards resets no client that believes itself connected. */
void listener_seal(const listener *l);

/* For --health-check: asks a running server for /healthz. Under TLS it only connects. */
bool listener_probe(const options *settings);

#endif
