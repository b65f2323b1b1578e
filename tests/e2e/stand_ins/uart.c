/* Preloaded, it gives every terminal two habits of real serial drivers.
 *
 * - As in Linux's serial core, a rate above the UART's highest leaves 9600 in force, and the call
 *   still succeeds.
 * - It has the settings of TIOCGSERIAL, for a UART of the kind TYPE, and prints what is set. */
#define _GNU_SOURCE
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <dlfcn.h>
#include <linux/serial.h>
#include <stdio.h>

#define HIGHEST_RATE 460800

int ioctl(int fd, unsigned long request, void *argument)
{
    int (*real)(int, unsigned long, void *) = dlsym(RTLD_NEXT, "ioctl");
    struct termios2 *line = argument;
    struct serial_struct *port = argument;

    switch ((unsigned)request) {
    case TCSETS2:
        if (line->c_ospeed > HIGHEST_RATE) {
            struct termios2 kept = *line;
            kept.c_cflag = (kept.c_cflag & ~(CBAUD | CIBAUD)) | B9600;
            return real(fd, request, &kept);
        }
        break;
    case TIOCGSERIAL:
        *port = (struct serial_struct){.type = TYPE, .flags = ASYNC_SKIP_TEST, .baud_base = 24000000};
        return 0;
    case TIOCSSERIAL:
        fprintf(stderr, "driver: flags %#x, base %d\n", port->flags, port->baud_base);
        return 0;
    }
    return real(fd, request, argument);
}
