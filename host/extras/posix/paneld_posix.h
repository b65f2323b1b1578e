/* Stands in for a microcontroller's UART and timer on a PC. */
#ifndef PANELD_POSIX_H
#define PANELD_POSIX_H

#include "paneld.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    paneld panel;
    int fd;
    bool closed;
    uint8_t buffer[PANELD_BUFFER_FOR(PANELD_MAX_BODY)];
} paneld_posix;

/* Opens a serial port at 115200 baud, or the link of `paneld --pty`, and sets the panel up for
 * waiting. The handler's `user` is `port`. On failure it returns NULL and sets errno. */
paneld *paneld_posix_open(paneld_posix *port, const char *path, paneld_message_fn *on_message);

/* Feeds whatever arrives for this long. Returns false once the port has gone. */
bool paneld_posix_run(paneld_posix *port, uint32_t duration_ms);

#ifdef __cplusplus
}
#endif

#endif
