// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * What a device tree overlay does on a real board: tells Linux's own drivers of a panel and a
 * touch chip on the buses of wires.c. Unloading it removes them. overlay.rs gives the parameters.
 */
#include <linux/gpio.h>
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/ads7846.h>

#include "wires.h"

/* The names that the drivers bind to. Either may be left out. */
static char *panel, *touch;
module_param(panel, charp, 0);
module_param(touch, charp, 0);

/* Lines. */
static uint panel_dc, panel_reset, touch_interrupt, touch_reset;
module_param(panel_dc, uint, 0);
module_param(panel_reset, uint, 0);
module_param(touch_interrupt, uint, 0);
module_param(touch_reset, uint, 0);

/* Reset is always low on the wire, but some drivers call that level 1. */
static bool panel_reset_inverted, touch_reset_inverted;
module_param(panel_reset_inverted, bool, 0);
module_param(touch_reset_inverted, bool, 0);

static uint hz, rotation;
module_param(hz, uint, 0);
module_param(rotation, uint, 0);

/* For fbtft, which uses its own for 0. */
static bool bgr;
static uint regwidth, width, height;
module_param(bgr, bool, 0);
module_param(regwidth, uint, 0);
module_param(width, uint, 0);
module_param(height, uint, 0);

/* The touch chip's address on I2C, or 0 for SPI, and the steps along its axes. */
static ushort address, steps_x, steps_y;
module_param(address, ushort, 0);
module_param(steps_x, ushort, 0);
module_param(steps_y, ushort, 0);

static struct spi_device *panel_device, *spi_touch;
static struct i2c_client *i2c_touch;
static struct gpiod_lookup_table *panel_lines, *touch_lines;
static struct fwnode_handle *panel_node, *touch_node;

static struct gpiod_lookup line(const char *name, uint number, bool inverted)
{
	return GPIO_LOOKUP(wires_gpio.label, number, name, inverted ? GPIO_ACTIVE_LOW : 0);
}

static struct gpiod_lookup_table *add_lines(char *device, struct gpiod_lookup *lines, size_t count)
{
	struct gpiod_lookup_table *table;

	table = kzalloc(struct_size(table, table, count + 1), GFP_KERNEL | __GFP_NOFAIL);
	table->dev_id = device;
	memcpy(table->table, lines, count * sizeof(*lines));
	gpiod_add_lookup_table(table);
	return table;
}

static int add_panel(void)
{
	static char name[16];
	struct gpiod_lookup lines[] = {
		line("dc", panel_dc, false),
		line("rs", panel_dc, false),
		line("reset", panel_reset, panel_reset_inverted),
	};
	struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("rotation", rotation),
		PROPERTY_ENTRY_U32("rotate", rotation),
		PROPERTY_ENTRY_U32("buswidth", 8),
		PROPERTY_ENTRY_U32("regwidth", regwidth),
		PROPERTY_ENTRY_U32("width", width),
		PROPERTY_ENTRY_U32("height", height),
		PROPERTY_ENTRY_BOOL(bgr ? "bgr" : NULL),
		{}
	};
	struct spi_board_info chip = { .max_speed_hz = hz, .chip_select = DRIVER_PANEL };

	snprintf(name, sizeof(name), "spi%d.%d", wires_spi->bus_num, DRIVER_PANEL);
	panel_lines = add_lines(name, lines, ARRAY_SIZE(lines));
	panel_node = fwnode_create_software_node(properties, NULL);
	if (IS_ERR(panel_node))
		return PTR_ERR(panel_node);
	chip.swnode = to_software_node(panel_node);
	strscpy(chip.modalias, panel, sizeof(chip.modalias));
	panel_device = spi_new_device(wires_spi, &chip);
	return panel_device ? 0 : -ENODEV;
}

static int add_i2c_touch(void)
{
	static char name[16];
	struct gpiod_lookup lines[] = {
		line("irq", touch_interrupt, false),
		line("reset", touch_reset, touch_reset_inverted),
	};
	struct property_entry size[] = {
		PROPERTY_ENTRY_U32("touchscreen-size-x", steps_x),
		PROPERTY_ENTRY_U32("touchscreen-size-y", steps_y),
		{}
	};
	struct i2c_board_info chip = {
		.addr = address,
		.irq = gpio_to_irq(wires_gpio.base + touch_interrupt),
	};

	snprintf(name, sizeof(name), "%d-%04x", wires_i2c.nr, address);
	touch_lines = add_lines(name, lines, ARRAY_SIZE(lines));
	/* Without a size, the driver asks the chip. */
	touch_node = fwnode_create_software_node(steps_x ? size : NULL, NULL);
	if (IS_ERR(touch_node))
		return PTR_ERR(touch_node);
	chip.swnode = to_software_node(touch_node);
	strscpy(chip.type, touch, sizeof(chip.type));
	i2c_touch = i2c_new_client_device(&wires_i2c, &chip);
	return PTR_ERR_OR_ZERO(i2c_touch);
}

static int add_spi_touch(void)
{
	static struct ads7846_platform_data data = { .x_plate_ohms = 400, .pressure_max = 4095 };
	struct spi_board_info chip = {
		.max_speed_hz = 2000000,
		.chip_select = DRIVER_TOUCH,
		.irq = gpio_to_irq(wires_gpio.base + touch_interrupt),
		.platform_data = &data,
	};

	data.gpio_pendown = wires_gpio.base + touch_interrupt;
	strscpy(chip.modalias, touch, sizeof(chip.modalias));
	spi_touch = spi_new_device(wires_spi, &chip);
	return spi_touch ? 0 : -ENODEV;
}

/* A guest that fails here is thrown away. */
static int __init overlay_apply(void)
{
	int error = panel ? add_panel() : 0;

	if (error || !touch)
		return error;
	return address ? add_i2c_touch() : add_spi_touch();
}
module_init(overlay_apply);

static void __exit overlay_remove(void)
{
	spi_unregister_device(panel_device);
	spi_unregister_device(spi_touch);
	i2c_unregister_device(i2c_touch);
	fwnode_remove_software_node(panel_node);
	fwnode_remove_software_node(touch_node);
	gpiod_remove_lookup_table(panel_lines);
	gpiod_remove_lookup_table(touch_lines);
	kfree(panel_lines);
	kfree(touch_lines);
}
module_exit(overlay_remove);

MODULE_DESCRIPTION("Devices on the buses of the wires module");
MODULE_LICENSE("Dual MIT/GPL");
