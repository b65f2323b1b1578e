/* What a received body means. */
#include "paneld_private.h"

#define READY 0x5A
#define PRESS 0x31
#define RELEASE 0x30
#define ENTER 0x0D
#define NO_ACTIONS 0x02

/* These opcodes have events with the very bytes of a reply: `94 00 00` is both "slider 0 is shown"
 * and "slider 0 is at 0". Such a body is a reply only while one is owed. */
static const uint8_t twins[] = {OP_SLIDER,       OP_RING_SLIDER, OP_PAGER,
                                OP_CLOSE_KEYPAD, OP_KEYBOARD,    OP_CLOSE_KEYBOARD};

static size_t find_twin(uint8_t opcode)
{
    size_t index = 0;
    while (index < sizeof twins && twins[index] != opcode) index++;
    return index;
}

/* A list of the ids that are owed could overflow, so they share eight bits. */
static uint8_t id_bit(uint8_t id)
{
    return (uint8_t)(1u << (id & 7));
}

void paneld_expect_(paneld *panel, uint8_t opcode, uint8_t second)
{
    size_t twin = find_twin(opcode);
    panel->last[0] = opcode;
    panel->last[1] = second;
    if (paneld_is_counted_(opcode, second) && panel->owed < UINT16_MAX) panel->owed++;
    if (twin < sizeof twins && panel->twins[twin].count < UINT8_MAX) {
        panel->twins[twin].count++;
        panel->twins[twin].ids |= id_bit(second);
    }
}

/* A panel that starts may have missed the commands so far, or be about to answer them. Replies come
 * in order, so that of a ping settles it. */
static void doubt_what_is_owed(paneld *panel)
{
    bool any = false;
    size_t twin;
    panel->owed = 0;
    for (twin = 0; twin < sizeof twins; twin++) {
        panel->twins[twin].doubtful = panel->twins[twin].count;
        if (panel->twins[twin].count > 0) any = true;
    }
    if (any) paneld_ping(panel);
}

static void write_off(paneld *panel, size_t twin, uint8_t count)
{
    uint8_t doubtful = panel->twins[twin].doubtful;
    panel->twins[twin].doubtful = (uint8_t)(doubtful > count ? doubtful - count : 0);
    panel->twins[twin].count = (uint8_t)(panel->twins[twin].count - count);
    if (panel->twins[twin].count == 0) panel->twins[twin].ids = 0;
}

static void write_off_doubtful(paneld *panel)
{
    size_t twin;
    for (twin = 0; twin < sizeof twins; twin++) write_off(panel, twin, panel->twins[twin].doubtful);
}

/* Whether `opcode id status` is a reply. If so, it is no longer owed. */
static bool claim_reply(paneld *panel, uint8_t opcode, uint8_t id, uint8_t status)
{
    size_t twin = find_twin(opcode);
    if (status > PANELD_NO_FILE) return false;
    if (twin == sizeof twins) return true;
    if (!(panel->twins[twin].ids & id_bit(id))) {
        return status != 0 && opcode != OP_SLIDER && opcode != OP_RING_SLIDER;
    }
    write_off(panel, twin, 1);
    return true;
}

static uint16_t word(const uint8_t *bytes)
{
    return (uint16_t)((unsigned)bytes[0] << 8 | bytes[1]);
}

static void decode_time(const uint8_t *fields, paneld_time *time)
{
    time->year = (uint16_t)(2000u + fields[0]);
    time->month = fields[1];
    time->day = fields[2];
    time->hour = fields[3];
    time->minute = fields[4];
    time->second = fields[5];
    time->weekday = fields[6];
}

static void decode_version(const uint8_t *fields, paneld_version *version)
{
    const uint8_t *info = fields + 5;
    version->year = word(fields);
    version->month = fields[2];
    version->day = fields[3];
    version->baud = (uint32_t)info[2] << 16 | word(info + 3);
    version->width = word(info + 10);
    version->height = word(info + 12);
}

static bool decode_reply(paneld *panel, paneld_message *message)
{
    const uint8_t *body = message->body;
    size_t length = message->body_length;
    if (length == 10 && body[0] == OP_READ_CLOCK) {
        decode_time(body + 2, &message->time);
    } else if (length == 49 && body[0] == OP_VERSION) {
        decode_version(body + 1, &message->version);
        message->record = PANELD_RECORD(OP_VERSION, 0);
    } else if (length != 3) {
        return false;
    } else if (body[0] == OP_PING && (body[2] == READY || body[2] == PANELD_NOT_READY)) {
        message->status = body[2] == READY ? PANELD_OK : PANELD_NOT_READY;
        write_off_doubtful(panel);
    } else if (body[0] == OP_READ_REGISTER && body[2] == 0) {
        message->value = body[1];
        message->record = PANELD_RECORD(OP_READ_REGISTER, 0);
    } else if (claim_reply(panel, body[0], body[1], body[2])) {
        message->status = (paneld_status)body[2];
    } else {
        return false;
    }
    if (paneld_is_counted_(body[0], body[1]) && panel->owed > 0) panel->owed--;
    return true;
}

static paneld_kind entry(paneld_message *message, size_t offset)
{
    message->text = (const char *)message->body + offset;
    message->text_length = message->body_length - offset;
    return PANELD_ENTERED;
}

/* The body has at least three bytes. */
static paneld_kind decode_event(paneld_message *message)
{
    const uint8_t *body = message->body;
    size_t length = message->body_length;
    switch (body[0]) {
    case OP_BUTTON:
    case OP_AREA:
    case OP_ICON:
        if (length != 3 || (body[2] != PRESS && body[2] != RELEASE)) break;
        return body[2] == PRESS ? PANELD_PRESSED : PANELD_RELEASED;
    case OP_SLIDER:
    case OP_RING_SLIDER:
        if (length != 3 || body[2] > 100) break;
        message->value = body[2];
        return PANELD_SLID;
    case OP_PAGER:
        if (length != 3 || body[2] != 0) break;
        message->record = 0;
        message->value = body[1];
        return PANELD_PAGED;
    case OP_SWIPE:
        if (length != 4 || body[2] > PANELD_RIGHT) break;
        message->value = body[2];
        message->armed = body[3] == NO_ACTIONS;
        return PANELD_SWIPED;
    case OP_KEYPAD:
        if (length < 4 || body[3] != 0) break;
        if (body[2] == ENTER) return entry(message, 4);
        if (length != 4) break;
        message->value = body[2];
        return PANELD_KEY;
    case OP_KEYBOARD:
        if (body[2] != 0) break;
        return entry(message, 3);
    case OP_CLOSE_KEYPAD:
    case OP_CLOSE_KEYBOARD:
        if (length != 3 || body[2] != 0) break;
        message->record = PANELD_RECORD(body[0] - 1u, body[1]);
        return PANELD_CANCELLED;
    default:
        break;
    }
    message->record = 0;
    return PANELD_OTHER;
}

void paneld_decode_(paneld *panel, paneld_message *message)
{
    const uint8_t *body = message->body;
    if (message->body_length < 3) {
        message->kind = PANELD_OTHER;
        return;
    }
    message->record = PANELD_RECORD(body[0], body[1]);
    if (message->body_length == 3 && body[0] == OP_MACRO && word(body + 1) == 0) {
        doubt_what_is_owed(panel);
        message->kind = PANELD_STARTED;
    } else {
        message->kind = decode_reply(panel, message) ? PANELD_REPLY : decode_event(message);
    }
}
