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
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>
#include <linux/uaccess.h>

#include "wires.h"

#define LINES 32
#define BUS 9
#define LONGEST_TRANSFER SZ_32K
#define PATIENCE (60 * HZ)

/* To the test, followed by `length` bytes. */
struct report {
	u8 kind;
	u8 unit;
	u16 length;
	u32 value;
	u8 spi_mode;
	u8 spi_bits;
	u64 microseconds;
} __packed;

enum {
	REPORT_SPI = 'S',      /* unit: chip select; value: Hz; the words sent, as they are in memory */
	REPORT_DESELECT = 'D', /* unit: chip select; value: whether an answer is awaited */
	REPORT_OUTPUT = 'O',   /* unit: line; value: level */
	REPORT_RELEASE = 'R',  /* unit: a line that is now an input */
	REPORT_BIAS = 'B',     /* unit: line; value: 'U' for up, 'D' for down or 'N' for none */
	REPORT_I2C = 'I',      /* unit: address; value: bytes to read; the bytes written */
	REPORT_MARK = 'M',     /* the test has written to the parameter `mark` */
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
	ORDER_ANSWER = 'A', /* value: whether the chip answers; the bytes read */
	ORDER_LEVEL = 'L',  /* unit: line; value: the level that a chip drives it to */
	ORDER_EVENT = 'E',  /* unit, code, value: an input event */
};

static DEFINE_KFIFO(reports, u8, SZ_128K);
static DEFINE_MUTEX(reporting);
static DECLARE_WAIT_QUEUE_HEAD(reports_changed);
static DEFINE_MUTEX(asking);
static DECLARE_COMPLETION(answered);
static struct order answer;
static struct input_dev *screen;

static void report(struct report head, const void *bytes)
{
	mutex_lock(&reporting);
	wait_event(reports_changed, kfifo_avail(&reports) >= sizeof(head) + head.length);
	head.microseconds = ktime_to_us(ktime_get());
	kfifo_in(&reports, (u8 *)&head, sizeof(head));
	kfifo_in(&reports, (const u8 *)bytes, head.length);
	mutex_unlock(&reporting);
	wake_up(&reports_changed);
}

static void report_value(u8 kind, u8 unit, u32 value)
{
	report((struct report){ .kind = kind, .unit = unit, .value = value }, NULL);
}

static int report_mark(const char *text, const struct kernel_param *parameter)
{
	report_value(REPORT_MARK, 0, 0);
	return 0;
}
module_param_call(mark, report_mark, NULL, NULL, 0200);

/* Reports, and waits for the bytes that the chip sends back. */
static int ask(struct report head, const void *bytes, void *read, size_t length)
{
	int error = 0;

	if (length > sizeof(answer.bytes))
		return -EOPNOTSUPP;
	mutex_lock(&asking);
	reinit_completion(&answered);
	report(head, bytes);
	if (!wait_for_completion_timeout(&answered, PATIENCE))
		error = -ETIMEDOUT;
	else if (!answer.value)
		error = -ENXIO;
	else
		memcpy(read, answer.bytes, length);
	mutex_unlock(&asking);
	return error;
}

/* SPI: a message is one chip select. Only one that reads waits for the test. */

struct spi_controller *wires_spi;
EXPORT_SYMBOL_GPL(wires_spi);

static int spi_exchange(struct spi_message *message)
{
	static const u8 zeros[LONGEST_TRANSFER];
	struct report end = { .kind = REPORT_DESELECT, .unit = message->spi->chip_select };
	u8 read[sizeof(answer.bytes)], *next = read;
	struct spi_transfer *transfer;
	int error;

	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		if (transfer->len > LONGEST_TRANSFER || transfer->cs_change)
			return -EINVAL;
		end.value |= !!transfer->rx_buf;
	}
	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		report((struct report){
			.kind = REPORT_SPI,
			.unit = end.unit,
			.length = transfer->len,
			.value = transfer->speed_hz,
			.spi_mode = message->spi->mode & SPI_MODE_X_MASK,
			.spi_bits = transfer->bits_per_word,
		}, transfer->tx_buf ?: zeros);
		message->actual_length += transfer->len;
	}
	if (!end.value) {
		report(end, NULL);
		return 0;
	}
	error = ask(end, NULL, read, message->actual_length);
	if (error)
		return error;
	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		if (transfer->rx_buf)
			memcpy(transfer->rx_buf, next, transfer->len);
		next += transfer->len;
	}
	return 0;
}

static int spi_run(struct spi_controller *controller, struct spi_message *message)
{
	int error = message->status = spi_exchange(message);

	spi_finalize_current_message(controller);
	return error;
}

static size_t spi_longest(struct spi_device *chip)
{
	return LONGEST_TRANSFER;
}

static int add_spidev(enum chip_select select)
{
	/* spidev binds only to the names of a few real chips. */
	struct spi_board_info chip = {
		.modalias = "dh2228fv",
		.max_speed_hz = 500000,
		.chip_select = select,
	};

	return spi_new_device(wires_spi, &chip) ? 0 : -ENODEV;
}

static int add_spi(struct device *parent)
{
	wires_spi = spi_alloc_master(parent, 0);
	if (!wires_spi)
		return -ENOMEM;
	wires_spi->bus_num = BUS;
	wires_spi->num_chipselect = CHIP_SELECTS;
	wires_spi->mode_bits = SPI_MODE_X_MASK;
	wires_spi->bits_per_word_mask = SPI_BPW_MASK(8) | SPI_BPW_MASK(16);
	wires_spi->max_transfer_size = spi_longest;
	wires_spi->transfer_one_message = spi_run;
	return spi_register_controller(wires_spi) ?: add_spidev(SPIDEV_PANEL) ?:
	       add_spidev(SPIDEV_TOUCH);
}

/* I2C: a write, a read, or both with a repeated start. */

static int i2c_exchange(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct i2c_msg none = {}, *last = &messages[count - 1];
	struct i2c_msg *write = messages->flags & I2C_M_RD ? &none : messages;
	struct i2c_msg *read = last->flags & I2C_M_RD ? last : &none;
	struct report head = {
		.kind = REPORT_I2C,
		.unit = messages->addr,
		.length = write->len,
		.value = read->len,
	};

	if (count != (write != &none) + (read != &none))
		return -EOPNOTSUPP;
	return ask(head, write->buf, read->buf, read->len) ?: count;
}

static u32 i2c_abilities(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = i2c_exchange,
	.functionality = i2c_abilities,
};

struct i2c_adapter wires_i2c = { .name = "wires", .algo = &algorithm, .nr = BUS };
EXPORT_SYMBOL_GPL(wires_i2c);

/* GPIO: inputs are high until the test says otherwise. */

static unsigned long outputs, driven, sensed = ~0UL, unmasked;
static unsigned int triggers[LINES];

static void line_set(struct gpio_chip *chip, unsigned int line, int level)
{
	assign_bit(line, &driven, level);
	report_value(REPORT_OUTPUT, line, !!level);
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
		report_value(REPORT_RELEASE, line, 0);
	return 0;
}

/* Linux before 5.5 fails any request for a bias. */
static bool refuse_bias;
module_param(refuse_bias, bool, 0644);

static int line_configure(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	char bias;

	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_BIAS_PULL_UP:
		bias = 'U';
		break;
	case PIN_CONFIG_BIAS_PULL_DOWN:
		bias = 'D';
		break;
	case PIN_CONFIG_BIAS_DISABLE:
		bias = 'N';
		break;
	default:
		return -ENOTSUPP;
	}
	if (refuse_bias)
		return -EINVAL;
	report_value(REPORT_BIAS, line, bias);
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

/*
 * Setting a line can sleep, but `can_sleep` would make fbtft and ads7846 warn at every use. Neither
 * sets a line where sleeping is forbidden.
 */
struct gpio_chip wires_gpio = {
	.label = "wires",
	.base = -1,
	.ngpio = LINES,
	.get = line_get,
	.set = line_set,
	.direction_input = line_release,
	.direction_output = line_drive,
	.set_config = line_configure,
	.irq = { .chip = (struct irq_chip *)&edges, .handler = handle_simple_irq },
};
EXPORT_SYMBOL_GPL(wires_gpio);

static void line_sense(unsigned int line, bool level)
{
	unsigned int edge = level ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

	if (line >= LINES || test_bit(line, &sensed) == level)
		return;
	assign_bit(line, &sensed, level);
	if (test_bit(line, &unmasked) && triggers[line] & edge)
		generic_handle_domain_irq_safe(wires_gpio.irq.domain, line);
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
	wires_gpio.parent = &board->dev;
	return add_spi(&board->dev) ?: i2c_add_numbered_adapter(&wires_i2c) ?:
	       gpiochip_add_data(&wires_gpio, NULL) ?: add_screen() ?: misc_register(&node);
}
module_init(wires_start);

MODULE_DESCRIPTION("Buses that end in a test");
MODULE_LICENSE("Dual MIT/GPL");
