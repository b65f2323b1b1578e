#define _DEFAULT_SOURCE /* for cfmakeraw under -std=c99 */

#include "paneld_posix.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

/* How long a read sleeps for a byte, so that waiting does not spin. */
#define NAP_MS 10

static bool write_bytes(void *user, const uint8_t *bytes, size_t count)
{
    const paneld_posix *port = user;
    while (count > 0) {
        ssize_t written = write(port->fd, bytes, count);
        if (written < 0 && errno == EINTR) continue;
        if (written <= 0) return false;
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

static int read_byte(void *user)
{
    paneld_posix *port = user;
    struct pollfd wanted = {port->closed ? -1 : port->fd, POLLIN, 0};
    uint8_t byte;
    ssize_t count;
    if (poll(&wanted, 1, NAP_MS) <= 0) return -1;
    count = read(port->fd, &byte, 1);
    if (count == 1) return byte;
    port->closed = count == 0 || errno != EINTR;
    return -1;
}

static uint32_t milliseconds(void *user)
{
    struct timespec now;
    (void)user;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000u + (uint32_t)(now.tv_nsec / 1000000);
}

static bool set_up_line(int fd)
{
    struct termios line;
    if (tcgetattr(fd, &line) != 0) return false;
    cfmakeraw(&line);
    line.c_cflag = (line.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CSTOPB | CRTSCTS);
    line.c_iflag &= ~(tcflag_t)IXOFF;
    /* The flush keeps touches from before this program out of it. */
    return cfsetspeed(&line, B115200) == 0 && tcsetattr(fd, TCSANOW, &line) == 0 &&
           tcflush(fd, TCIFLUSH) == 0 && fcntl(fd, F_SETFL, 0) == 0;
}

paneld *paneld_posix_open(paneld_posix *port, const char *path, paneld_message_fn *on_message)
{
    /* Without O_NONBLOCK, opening a real port may wait for a carrier. */
    port->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (port->fd < 0) return NULL;
    if (!set_up_line(port->fd)) {
        int cause = errno;
        close(port->fd);
        errno = cause;
        return NULL;
    }
    port->closed = false;
    paneld_init(&port->panel, write_bytes, on_message, port, port->buffer, sizeof port->buffer);
    paneld_init_waiting(&port->panel, read_byte, milliseconds);
    return &port->panel;
}

bool paneld_posix_run(paneld_posix *port, uint32_t duration_ms)
{
    uint32_t start = milliseconds(port);
    while (!port->closed && milliseconds(port) - start < duration_ms) {
        int byte = read_byte(port);
        if (byte >= 0) paneld_feed(&port->panel, (uint8_t)byte);
    }
    return !port->closed;
}
