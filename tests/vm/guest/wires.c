// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A board whose wires end in the test: an SPI controller, a GPIO chip with
 * interrupts, an I2C adapter and a multitouch screen. It is for the guest only.
 *
 * It knows no chip. Traffic is read from /dev/wires in the order it happened,
 * and the test's answers are written there. wires.rs is the other end.
 */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/input/mt.h>
#include <linux/irq.h>
#include <linux/kfifo.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/uaccess.h>

#define LINES 32
#define BUS 9
#define PATIENCE (60 * HZ)

/* To the test, followed by `length` bytes. */
struct report {
	u8 kind;
	u8 unit;
	u16 length;
	u32 value;
	u64 microseconds;
} __packed;

enum {
	REPORT_SPI = 'S',     /* unit: mode; value: Hz; the bytes sent */
	REPORT_OUTPUT = 'O',  /* unit: line; value: level */
	REPORT_RELEASE = 'R', /* unit: a line that is now an input */
	REPORT_I2C = 'I',     /* unit: address; value: bytes to read; the bytes written */
};

/* From the test. One size for all keeps the parsing short. */
struct order {
	u8 kind;
	u8 unit;
	u16 code;
	s32 value;
	u8 bytes[248];
} __packed;

enum {
	ORDER_ANSWER = 'A', /* value: whether the I2C chip answers; the bytes read */
	ORDER_LEVEL = 'L',  /* unit: line; value: the level that a chip drives it to */
	ORDER_EVENT = 'E',  /* unit, code, value: an input event */
};

static DEFINE_KFIFO(reports, u8, 1 << 17);
static DEFINE_MUTEX(reporting);
static DECLARE_WAIT_QUEUE_HEAD(reports_changed);
static DECLARE_COMPLETION(answered);
static struct order answer;
static struct input_dev *screen;

static void report(u8 kind, u8 unit, u32 value, const void *bytes, u16 length)
{
	struct report head = { kind, unit, length, value };

	mutex_lock(&reporting);
	wait_event(reports_changed, kfifo_avail(&reports) >= sizeof(head) + length);
	head.microseconds = ktime_to_us(ktime_get());
	kfifo_in(&reports, (u8 *)&head, sizeof(head));
	kfifo_in(&reports, (const u8 *)bytes, length);
	mutex_unlock(&reporting);
	wake_up(&reports_changed);
}

/* SPI: write-only, as most panels are wired. */

static int spi_send(struct spi_controller *controller, struct spi_device *chip,
		    struct spi_transfer *transfer)
{
	if (!transfer->tx_buf || transfer->len > U16_MAX)
		return -EINVAL;
	report(REPORT_SPI, chip->mode & SPI_MODE_X_MASK, transfer->speed_hz,
	       transfer->tx_buf, transfer->len);
	return 0;
}

static int add_spi(struct device *parent)
{
	/* spidev binds only to the names of a few real chips. */
	struct spi_board_info chip = { .modalias = "dh2228fv", .max_speed_hz = 500000 };
	struct spi_controller *controller = spi_alloc_master(parent, 0);

	if (!controller)
		return -ENOMEM;
	controller->bus_num = BUS;
	controller->num_chipselect = 1;
	controller->mode_bits = SPI_MODE_X_MASK;
	controller->transfer_one = spi_send;
	return spi_register_controller(controller) ?:
	       spi_new_device(controller, &chip) ? 0 : -ENODEV;
}

/* I2C: a write, a read, or both with a repeated start. */

static int i2c_exchange(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct i2c_msg none = {}, *last = &messages[count - 1];
	struct i2c_msg *write = messages->flags & I2C_M_RD ? &none : messages;
	struct i2c_msg *read = last->flags & I2C_M_RD ? last : &none;

	if (count != (write != &none) + (read != &none) || read->len > sizeof(answer.bytes))
		return -EOPNOTSUPP;
	reinit_completion(&answered);
	report(REPORT_I2C, messages->addr, read->len, write->buf, write->len);
	if (!wait_for_completion_timeout(&answered, PATIENCE))
		return -ETIMEDOUT;
	if (!answer.value)
		return -ENXIO;
	memcpy(read->buf, answer.bytes, read->len);
	return count;
}

static u32 i2c_abilities(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = i2c_exchange,
	.functionality = i2c_abilities,
};

static struct i2c_adapter adapter = { .name = "wires", .algo = &algorithm, .nr = BUS };

/* GPIO: inputs are high until the test says otherwise. */

static unsigned long outputs, driven, sensed = ~0UL, unmasked;
static unsigned int triggers[LINES];

static void line_set(struct gpio_chip *chip, unsigned int line, int level)
{
	assign_bit(line, &driven, level);
	report(REPORT_OUTPUT, line, !!level, NULL, 0);
}

static int line_get(struct gpio_chip *chip, unsigned int line)
{
	return test_bit(line, test_bit(line, &outputs) ? &driven : &sensed);
}

static int line_drive(struct gpio_chip *chip, unsigned int line, int level)
{
	set_bit(line, &outputs);
	line_set(chip, line, level);
	return 0;
}

static int line_release(struct gpio_chip *chip, unsigned int line)
{
	if (test_and_clear_bit(line, &outputs))
		report(REPORT_RELEASE, line, 0, NULL, 0);
	return 0;
}

static void edge_mask(struct irq_data *data)
{
	clear_bit(irqd_to_hwirq(data), &unmasked);
}

static void edge_unmask(struct irq_data *data)
{
	set_bit(irqd_to_hwirq(data), &unmasked);
}

static int edge_choose(struct irq_data *data, unsigned int type)
{
	triggers[irqd_to_hwirq(data)] = type;
	return 0;
}

static const struct irq_chip edges = {
	.name = "wires",
	.irq_mask = edge_mask,
	.irq_unmask = edge_unmask,
	.irq_set_type = edge_choose,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct gpio_chip lines = {
	.label = "wires",
	.base = -1,
	.ngpio = LINES,
	.can_sleep = true,
	.get = line_get,
	.set = line_set,
	.direction_input = line_release,
	.direction_output = line_drive,
	.irq = { .chip = (struct irq_chip *)&edges, .handler = handle_simple_irq, .threaded = true },
};

static void line_sense(unsigned int line, bool level)
{
	unsigned int edge = level ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

	if (line >= LINES || test_bit(line, &sensed) == level)
		return;
	assign_bit(line, &sensed, level);
	if (test_bit(line, &unmasked) && triggers[line] & edge)
		handle_nested_irq(irq_find_mapping(lines.irq.domain, line));
}

static int add_screen(void)
{
	screen = input_allocate_device();
	if (!screen)
		return -ENOMEM;
	screen->name = "wires";
	input_set_abs_params(screen, ABS_MT_POSITION_X, 0, 4095, 0, 0);
	input_set_abs_params(screen, ABS_MT_POSITION_Y, 0, 4095, 0, 0);
	return input_mt_init_slots(screen, 5, INPUT_MT_DIRECT) ?: input_register_device(screen);
}

/* /dev/wires, for one reader and one writer. */

static ssize_t wires_read(struct file *file, char __user *to, size_t room, loff_t *place)
{
	unsigned int count;
	int error = wait_event_interruptible(reports_changed, !kfifo_is_empty(&reports)) ?:
		    kfifo_to_user(&reports, to, room, &count);

	wake_up(&reports_changed);
	return error ? error : (ssize_t)count;
}

static ssize_t wires_write(struct file *file, const char __user *from, size_t count, loff_t *place)
{
	static struct order order;
	static size_t filled;

	count = min(count, sizeof(order) - filled);
	if (copy_from_user((u8 *)&order + filled, from, count))
		return -EFAULT;
	filled = (filled + count) % sizeof(order);
	if (filled || !count)
		return count;
	switch (order.kind) {
	case ORDER_ANSWER:
		answer = order;
		complete(&answered);
		return count;
	case ORDER_LEVEL:
		line_sense(order.unit, order.value);
		return count;
	case ORDER_EVENT:
		input_event(screen, order.unit, order.code, order.value);
		return count;
	}
	return -EINVAL;
}

static const struct file_operations operations = { .read = wires_read, .write = wires_write };
static struct miscdevice node = { .minor = MISC_DYNAMIC_MINOR, .name = "wires", .fops = &operations };

/* There is no undoing: a guest that fails here is thrown away. */
static int __init wires_start(void)
{
	struct platform_device *board = platform_device_register_simple("wires", -1, NULL, 0);

	if (IS_ERR(board))
		return PTR_ERR(board);
	lines.parent = &board->dev;
	return add_spi(&board->dev) ?: i2c_add_numbered_adapter(&adapter) ?:
	       gpiochip_add_data(&lines, NULL) ?: add_screen() ?: misc_register(&node);
}
module_init(wires_start);

MODULE_DESCRIPTION("Buses that end in a test");
MODULE_LICENSE("Dual MIT/GPL");
