/* Preloaded into paneld, it leaks what LEAK names, to show that the soak notices. */
#define _GNU_SOURCE
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

static void *rest(void *unused) {
    for (;;) pause();
    return unused;
}

int epoll_wait(int poller, struct epoll_event *events, int count, int timeout) {
    static unsigned calls;
    static void *volatile kept;
    const char *what = getenv("LEAK");
    pthread_t thread;
    if (what && ++calls % 16 == 0) {
        if (!strcmp(what, "memory") && (kept = malloc(1 << 18))) memset(kept, 1, 1 << 18);
        if (!strcmp(what, "descriptors") && dup(poller) < 0) abort();
        if (!strcmp(what, "threads")) pthread_create(&thread, NULL, rest, NULL);
    }
    return epoll_pwait(poller, events, count, timeout, NULL);
}
