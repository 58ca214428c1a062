#ifndef APUFD_SERVER_H
#define APUFD_SERVER_H

#include "http/options.h"

/* Serves until SIGTERM or SIGINT, and then drains. False if it could not start. */
bool server_run(const options *settings);

#endif
