/* Steps the system's clock for one process, as NTP would for all.
 *
 * The clock is ahead by as many days as the file named in CLOCK_STEP_FILE has bytes. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

int clock_gettime(clockid_t clock, struct timespec *time)
{
    int (*real)(clockid_t, struct timespec *) = dlsym(RTLD_NEXT, "clock_gettime");
    const char *path = getenv("CLOCK_STEP_FILE");
    struct stat file;
    int result = real(clock, time);

    if (result == 0 && clock == CLOCK_REALTIME && path && stat(path, &file) == 0) {
        time->tv_sec += file.st_size * 86400;
    }
    return result;
}
