// SPDX-License-Identifier: MIT OR GPL-2.0
// A backlight and a PWM chip that light nothing. Their files in /sys show what they were told.
#include <linux/backlight.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>

static int apply(struct pwm_chip *chip, struct pwm_device *channel, const struct pwm_state *state)
{
	return 0;
}

static int update(struct backlight_device *lamp)
{
	return 0;
}

static const struct pwm_ops pwm_ops = { .apply = apply, .owner = THIS_MODULE };
static struct pwm_chip chip = { .ops = &pwm_ops, .npwm = 1 };
static const struct backlight_ops lamp_ops = { .update_status = update };
static const struct backlight_properties lamp = { .type = BACKLIGHT_RAW, .max_brightness = 15 };

static int __init start(void)
{
	struct platform_device *board = platform_device_register_simple("lamps", -1, NULL, 0);

	if (IS_ERR(board))
		return PTR_ERR(board);
	chip.dev = &board->dev;
	return pwmchip_add(&chip) ?:
		PTR_ERR_OR_ZERO(backlight_device_register("lamp", &board->dev, NULL, &lamp_ops, &lamp));
}

module_init(start);
MODULE_LICENSE("Dual MIT/GPL");
