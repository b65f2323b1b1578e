/* SPDX-License-Identifier: MIT OR GPL-2.0 */
/* The buses of wires.c, for overlay.c to put devices on. */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/spi/spi.h>

/* Each SPI chip has two selects, so that a driver of Linux's need not displace spidev. */
enum chip_select { SPIDEV_PANEL, SPIDEV_TOUCH, DRIVER_PANEL, DRIVER_TOUCH, CHIP_SELECTS };

extern struct spi_controller *wires_spi;
extern struct i2c_adapter wires_i2c;
extern struct gpio_chip wires_gpio;
