/* The least that can answer a host: it writes back whatever it reads. */
#include <unistd.h>

int main(void)
{
    char bytes[1024];
    ssize_t count;
    while ((count = read(STDIN_FILENO, bytes, sizeof bytes)) > 0)
        if (write(STDOUT_FILENO, bytes, (size_t)count) != count)
            return 1;
    return 0;
}
