/* Preloaded, it gives FFmpeg two habits of other builds.
 *
 * - As before 5.1 on 32-bit ARM, it opens a file when it is first asked what the processor has. It
 *   prints whether it could.
 * - As a vendor's might, it lists a hardware decoder first for every codec. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

int av_get_cpu_flags(void)
{
    static int has_looked;
    int (*real)(void) = dlsym(RTLD_NEXT, "av_get_cpu_flags");
    if (!has_looked++) {
        FILE *file = fopen("/proc/self/auxv", "r");
        fprintf(stderr, "the processor is %s\n", file ? "known" : "unknown");
        if (file) fclose(file);
    }
    return real();
}

/* An AVCodec begins with its name. This is larger than any version's, private fields included. */
struct codec {
    const char *name;
    char rest[320];
};

const struct codec *avcodec_find_decoder(int id)
{
    static __thread struct codec first;
    const struct codec *(*real)(int) = dlsym(RTLD_NEXT, "avcodec_find_decoder");
    const struct codec *software = real(id);
    if (!software) return NULL;
    memcpy(&first, software, sizeof first);
    first.name = "vendor_hardware";
    return &first;
}
