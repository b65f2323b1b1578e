/*
 * Times commands on the terminal that is its standard input.
 *
 *   host COUNT REQUEST REPLY [REQUEST REPLY]...
 *
 * It sends the requests, which are frames in hex, in turn until it has sent COUNT. For each it
 * prints the nanoseconds from just before the write to the last byte of the reply.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST = 64, PATIENCE_S = 30 };

/* About what a short frame takes at 115200 baud. The other side is asleep again by then. */
static const struct timespec PAUSE = {.tv_nsec = 1000000};

static void die(const char *message)
{
    fprintf(stderr, "host: %s\n", message);
    exit(1);
}

static size_t from_hex(const char *hex, unsigned char *bytes)
{
    size_t count = 0;
    while (count < LONGEST && sscanf(hex + 2 * count, "%2hhx", &bytes[count]) == 1)
        count++;
    return count;
}

static long long now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static long long exchange(const char *request_hex, const char *reply_hex)
{
    unsigned char request[LONGEST], reply[LONGEST], heard[LONGEST];
    size_t length = from_hex(request_hex, request), wanted = from_hex(reply_hex, reply);
    alarm(PATIENCE_S);
    nanosleep(&PAUSE, NULL);

    long long began = now();
    if (write(STDIN_FILENO, request, length) != (ssize_t)length)
        die("cannot write to the terminal");
    for (size_t have = 0; have < wanted;) {
        ssize_t count = read(STDIN_FILENO, heard + have, wanted - have);
        if (count <= 0)
            die("the terminal closed");
        have += (size_t)count;
    }
    long long taken = now() - began;

    if (memcmp(heard, reply, wanted) != 0)
        die("the reply was not the expected one");
    return taken;
}

int main(int argc, char **argv)
{
    if (argc < 4 || argc % 2 != 0)
        die("usage: host COUNT REQUEST REPLY [REQUEST REPLY]...");
    int count = atoi(argv[1]), pairs = argc / 2 - 1;
    long long *times = calloc((size_t)count, sizeof *times);
    if (!times)
        die("COUNT is too large");
    for (int n = 0; n < count; n++)
        times[n] = exchange(argv[2 + n % pairs * 2], argv[3 + n % pairs * 2]);
    /* Only now, so that no reader of the output competes for a processor. */
    for (int n = 0; n < count; n++)
        printf("%lld\n", times[n]);
    free(times);
    return 0;
}
