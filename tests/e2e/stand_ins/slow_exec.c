/* Each program that paneld starts leaves a child that is stuck between fork and exec.
 *
 * That child has copies of paneld's descriptors, and outlives it. It ends once the file named in
 * SLOW_EXEC_FILE is gone. It closes only the sockets, so that the next paneld gets the bus name. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int posix_spawnp(pid_t *pid, const char *program, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])
{
    __typeof__(posix_spawnp) *real = dlsym(RTLD_NEXT, "posix_spawnp");
    const char *path = getenv("SLOW_EXEC_FILE");
    struct stat file;

    if (fork() == 0) {
        for (int descriptor = 0; descriptor < 1024; descriptor++) {
            if (fstat(descriptor, &file) == 0 && S_ISSOCK(file.st_mode)) {
                close(descriptor);
            }
        }
        dprintf(STDERR_FILENO, "a child waits before exec\n");
        while (access(path, F_OK) == 0) {
            usleep(20000);
        }
        _exit(0);
    }
    return real(pid, program, actions, attributes, argv, envp);
}
