/*
 * For LD_PRELOAD: lets two regular files stand for a spidev node and a GPIO chip.
 *
 * A transfer sleeps for as long as its bits take at its speed, as it does on a
 * controller with DMA. The node's file holds the nanoseconds of all transfers so far.
 */
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static const uint64_t SECOND = 1000000000;

static uint64_t busy;

static int spi(int fd, unsigned long request, void *argument)
{
    if (request != SPI_IOC_MESSAGE(1))
        return 0;
    const struct spi_ioc_transfer *transfer = argument;
    uint64_t time = transfer->len * 8 * SECOND / transfer->speed_hz;
    nanosleep(&(struct timespec){time / SECOND, time % SECOND}, NULL);
    busy += time;
    return pwrite(fd, &busy, sizeof busy, 0) < 0 ? -1 : (int)transfer->len;
}

static int gpio(int fd, unsigned long request, void *argument)
{
    if (request == GPIO_GET_CHIPINFO_IOCTL)
        *(struct gpiochip_info *)argument = (struct gpiochip_info){.name = "stand-in", .lines = 8};
    if (request == GPIO_V2_GET_LINE_IOCTL)
        ((struct gpio_v2_line_request *)argument)->fd = dup(fd);
    return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);

    int is_spi = _IOC_TYPE(request) == SPI_IOC_MAGIC;
    int is_gpio = _IOC_TYPE(request) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL);
    struct stat file;
    if ((is_spi || is_gpio) && fstat(fd, &file) == 0 && S_ISREG(file.st_mode))
        return (is_spi ? spi : gpio)(fd, request, argument);
    return (int)syscall(SYS_ioctl, fd, request, argument);
}
