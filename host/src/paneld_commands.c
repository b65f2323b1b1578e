/* The body of each command. */
#include "paneld_private.h"

#define HIGH(word) ((uint8_t)((word) >> 8))
#define LOW(word) ((uint8_t)(word))
#define WORD(word) HIGH(word), LOW(word)
#define COLOR(color) (uint8_t)((color) >> 16), WORD(color)

#define REPEAT 0x80

/* The opcode of a record whose id fits a byte. Otherwise 0, which no function takes. */
static uint8_t kind_of(paneld_record record)
{
    return record & UINT32_C(0xFF00FF00) ? 0 : PANELD_OPCODE(record);
}

static bool is_among(uint8_t opcode, const uint8_t *list, size_t count)
{
    while (count--) {
        if (*list++ == opcode) return true;
    }
    return false;
}

static bool takes_text(paneld_record record)
{
    static const uint8_t opcodes[] = {
        0xC0, 0xC1, 0xC2, 0xC3, 0xD0, 0xD1, 0xD2, 0xD3, 0xFC, /* text */
        0x90, 0x91, 0x9F,                                     /* glyph text */
        OP_QR};
    return is_among(kind_of(record), opcodes, sizeof opcodes);
}

/* It stops counting at a length that is too long for any body. */
static size_t length_of(const char *text)
{
    size_t length = 0;
    while (text && length <= PANELD_MAX_BODY && text[length]) length++;
    return length;
}

static paneld_status send_parts(paneld *panel, const uint8_t *head, size_t head_length,
                                const void *rest, size_t rest_length)
{
    paneld_frame_ frame;
    if (!rest && rest_length > 0) return PANELD_BAD_CALL;
    if (head_length > PANELD_MAX_BODY || rest_length > PANELD_MAX_BODY - head_length) {
        return PANELD_TOO_LONG;
    }
    paneld_begin_(&frame, panel, head, head_length);
    paneld_append_(&frame, (const uint8_t *)rest, rest_length);
    return paneld_end_(&frame);
}

paneld_status paneld_send(paneld *panel, const uint8_t *body, size_t length)
{
    return body && length > 0 ? send_parts(panel, body, length, NULL, 0) : PANELD_BAD_CALL;
}

static paneld_status send_one(paneld *panel, uint8_t opcode)
{
    return paneld_send(panel, &opcode, 1);
}

static paneld_status send_two(paneld *panel, uint8_t opcode, uint8_t second)
{
    const uint8_t body[] = {opcode, second};
    return paneld_send(panel, body, sizeof body);
}

/* Sends a record of the kind `opcode` with the first `words` of two values. */
static paneld_status send_words(paneld *panel, uint8_t opcode, paneld_record record, size_t words,
                                uint16_t first, uint16_t second)
{
    const uint8_t body[] = {opcode, LOW(record), WORD(first), WORD(second)};
    if (kind_of(record) != opcode) return PANELD_WRONG_RECORD;
    return paneld_send(panel, body, 2 + 2 * words);
}

paneld_status paneld_show(paneld *panel, paneld_record record)
{
    static const uint8_t opcodes[] = {
        OP_PICTURE, OP_SECOND_PICTURE, OP_TRANSLUCENT, OP_GIF, OP_SLIDESHOW, OP_SLIDE_IN, OP_SCROLL,
        OP_CURVE, OP_BUTTON, OP_AREA, OP_SLIDER, OP_RING_SLIDER, OP_PAGER, OP_GALLERY, OP_SWIPE,
        OP_DIGITAL_CLOCK, OP_ANALOG_CLOCK, OP_WEEKDAY, OP_KEYPAD, OP_KEYBOARD, OP_MACRO, OP_VIDEO,
        OP_CAMERA};
    uint8_t opcode = kind_of(record);
    bool is_shape = opcode >= OP_POINT && opcode <= OP_TABLE;
    if (is_shape || is_among(opcode, opcodes, sizeof opcodes)) {
        return send_two(panel, opcode, LOW(record));
    }
    return paneld_play(panel, record, false);
}

paneld_status paneld_hide(paneld *panel, paneld_record record)
{
    static const uint8_t undone_by_next[] = {OP_GIF,         OP_BUTTON, OP_AREA,     OP_SLIDER,
                                             OP_RING_SLIDER, OP_KEYPAD, OP_KEYBOARD, OP_CAMERA};
    uint8_t opcode = kind_of(record), id = LOW(record);
    if (opcode == OP_PICTURE) return send_two(panel, OP_ERASE_PICTURE, id);
    if (opcode == OP_SLIDESHOW) return send_two(panel, OP_STOP_SLIDESHOW, id);
    if (opcode == OP_SCROLL) return send_two(panel, OP_STOP_SCROLL, id);
    if (is_among(opcode, undone_by_next, sizeof undone_by_next)) {
        return send_two(panel, (uint8_t)(opcode + 1), id);
    }
    return paneld_text_bytes(panel, record, NULL, 0);
}

paneld_status paneld_stop_all(paneld *panel, paneld_record like)
{
    return kind_of(like) ? send_two(panel, OP_STOP_ALL, kind_of(like)) : PANELD_WRONG_RECORD;
}

paneld_status paneld_text_bytes(paneld *panel, paneld_record record, const void *bytes,
                                size_t count)
{
    const uint8_t head[] = {kind_of(record), LOW(record)};
    if (!takes_text(record)) return PANELD_WRONG_RECORD;
    return send_parts(panel, head, sizeof head, bytes, count);
}

paneld_status paneld_text(paneld *panel, paneld_record record, const char *text)
{
    return paneld_text_bytes(panel, record, text, length_of(text));
}

paneld_status paneld_number(paneld *panel, paneld_record record, int32_t value, uint8_t decimals,
                            const char *unit)
{
    uint8_t head[14]; /* filled from its end: ten digits, a point, a sign, the id and the opcode */
    size_t at = sizeof head;
    uint32_t rest = value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
    uint8_t digits = 0;
    if (!takes_text(record)) return PANELD_WRONG_RECORD;
    if (decimals > 9) return PANELD_BAD_CALL;
    while (rest > 0 || digits <= decimals) {
        head[--at] = (uint8_t)('0' + rest % 10);
        rest /= 10;
        if (++digits == decimals) head[--at] = '.';
    }
    if (value < 0) head[--at] = '-';
    head[--at] = LOW(record);
    head[--at] = kind_of(record);
    return send_parts(panel, head + at, sizeof head - at, unit, length_of(unit));
}

paneld_status paneld_text_box(paneld *panel, const paneld_box *box, const char *text)
{
    const uint8_t head[] = {OP_TEXT_BOX,       LOW(box->font),         WORD(box->left),
                            WORD(box->top),    WORD(box->right),       WORD(box->bottom),
                            COLOR(box->color), COLOR(box->background), box->size,
                            LOW(box->align),   LOW(box->valign),       box->transparent};
    if (box->font != 0 && kind_of(box->font) != OP_TEXT_BOX) return PANELD_WRONG_RECORD;
    return send_parts(panel, head, sizeof head, text, length_of(text));
}

paneld_status paneld_image(paneld *panel, paneld_record image, uint16_t x, uint16_t y, bool keyed)
{
    const uint8_t body[] = {OP_IMAGE, LOW(image), WORD(x), WORD(y), keyed, WORD(image)};
    if (image >> 16 != OP_IMAGE) return PANELD_WRONG_RECORD;
    return paneld_send(panel, body, sizeof body);
}

paneld_status paneld_point(paneld *panel, paneld_record point, uint16_t x, uint16_t y)
{
    return send_words(panel, OP_POINT, point, 2, x, y);
}

paneld_status paneld_bar(paneld *panel, paneld_record bar, uint16_t value)
{
    return send_words(panel, OP_BAR, bar, 1, value, 0);
}

paneld_status paneld_needle(paneld *panel, paneld_record needle, uint16_t angle)
{
    return send_words(panel, OP_NEEDLE, needle, 1, angle, 0);
}

paneld_status paneld_ring(paneld *panel, paneld_record ring, uint16_t start, uint16_t sweep)
{
    return send_words(panel, OP_RING, ring, 2, start, sweep);
}

paneld_status paneld_samples(paneld *panel, uint8_t channel, const uint16_t *samples, size_t count)
{
    const uint8_t head[] = {OP_SAMPLES, channel};
    paneld_frame_ frame;
    if (!samples && count > 0) return PANELD_BAD_CALL;
    if (count > (PANELD_MAX_BODY - sizeof head) / 2) return PANELD_TOO_LONG;
    paneld_begin_(&frame, panel, head, sizeof head);
    for (; count > 0; count--, samples++) {
        const uint8_t sample[] = {WORD(*samples)};
        paneld_append_(&frame, sample, sizeof sample);
    }
    return paneld_end_(&frame);
}

static paneld_status send_to_register(paneld *panel, uint8_t number, uint8_t opcode, uint8_t second)
{
    paneld_status status = send_two(panel, OP_SELECT_REGISTER, number);
    return status == PANELD_OK ? send_two(panel, opcode, second) : status;
}

paneld_status paneld_set_register(paneld *panel, uint8_t number, uint8_t value)
{
    return send_to_register(panel, number, OP_WRITE_REGISTER, value);
}

paneld_status paneld_read_register(paneld *panel, uint8_t number)
{
    return send_to_register(panel, number, OP_READ_REGISTER, 0);
}

paneld_status paneld_increment_register(paneld *panel, uint8_t number)
{
    return send_two(panel, OP_INCREMENT, number);
}

paneld_status paneld_decrement_register(paneld *panel, uint8_t number)
{
    return send_two(panel, OP_DECREMENT, number);
}

paneld_status paneld_run_register(paneld *panel, uint8_t number)
{
    return send_two(panel, OP_RUN_REGISTER, number);
}

paneld_status paneld_set_clock(paneld *panel, const paneld_time *time)
{
    const uint8_t body[] = {OP_SET_CLOCK, LOW(time->year - 2000u), time->month,  time->day,
                            time->hour,   time->minute,            time->second, time->weekday};
    if (time->year < 2000 || time->year > 2255) return PANELD_BAD_CALL;
    return paneld_send(panel, body, sizeof body);
}

paneld_status paneld_read_clock(paneld *panel)
{
    return send_one(panel, OP_READ_CLOCK);
}

paneld_status paneld_play(paneld *panel, paneld_record clip, bool repeat)
{
    uint8_t opcode = kind_of(clip);
    if ((opcode != OP_SOUND && opcode != OP_MUSIC) || clip & REPEAT) return PANELD_WRONG_RECORD;
    return send_two(panel, opcode, LOW(repeat ? clip | REPEAT : clip));
}

paneld_status paneld_video(paneld *panel, paneld_record video, uint16_t x, uint16_t y,
                           uint16_t width, uint16_t height, bool repeat)
{
    const uint8_t body[] = {OP_VIDEO_WINDOW, LOW(video),   WORD(x), WORD(y),
                            WORD(width),     WORD(height), repeat};
    if (kind_of(video) != OP_VIDEO) return PANELD_WRONG_RECORD;
    return paneld_send(panel, body, sizeof body);
}

paneld_status paneld_stop_sound(paneld *panel)
{
    return send_one(panel, OP_STOP_SOUND);
}

paneld_status paneld_track(paneld *panel, paneld_track_action action)
{
    return send_two(panel, OP_TRACK, LOW(action));
}

paneld_status paneld_volume(paneld *panel, uint8_t level)
{
    return send_two(panel, OP_VOLUME, level);
}

paneld_status paneld_brightness(paneld *panel, uint8_t level)
{
    return send_two(panel, OP_BRIGHTNESS, level);
}

paneld_status paneld_power(paneld *panel, paneld_power_state state)
{
    return send_two(panel, OP_POWER, LOW(state));
}

paneld_status paneld_hold(paneld *panel, bool frozen)
{
    return send_two(panel, OP_HOLD, frozen);
}

paneld_status paneld_calibrate(paneld *panel)
{
    return send_one(panel, OP_CALIBRATE);
}

paneld_status paneld_reset(paneld *panel)
{
    return send_one(panel, OP_RESET);
}

paneld_status paneld_ping(paneld *panel)
{
    return send_one(panel, OP_PING);
}

paneld_status paneld_read_version(paneld *panel)
{
    return send_one(panel, OP_VERSION);
}
