/* Frames: start byte, body, CRC and tail, in both directions. */
#include "paneld_private.h"

#define START 0xAA
#define TRAILER 6 /* the CRC and the tail */

static const uint8_t tail[4] = {0xE4, 0x1B, 0x11, 0xEE};

/* CRC-16/XMODEM, a byte at a time with no table. */
static uint16_t add_to_crc(uint16_t crc, const uint8_t *bytes, size_t count)
{
    while (count--) {
        unsigned mixed = (unsigned)(crc >> 8) ^ *bytes++;
        mixed ^= mixed >> 4;
        crc = (uint16_t)((unsigned)crc << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed);
    }
    return crc;
}

/* An initialiser would make some compilers call memset. */
static void clear(void *object, size_t size)
{
    uint8_t *bytes = (uint8_t *)object;
    while (size--) *bytes++ = 0;
}

void paneld_init(paneld *panel, paneld_write_fn *write, paneld_message_fn *on_message, void *user,
                 uint8_t *buffer, size_t size)
{
    clear(panel, sizeof *panel);
    panel->write = write;
    panel->on_message = on_message;
    panel->user = user;
    panel->buffer = buffer;
    panel->size = buffer ? size : 0;
}

static void put(paneld_frame_ *frame, const uint8_t *bytes, size_t count)
{
    if (frame->ok && count) frame->ok = frame->panel->write(frame->panel->user, bytes, count);
}

void paneld_begin_(paneld_frame_ *frame, paneld *panel, const uint8_t *head, size_t count)
{
    const uint8_t start = START;
    frame->panel = panel;
    frame->crc = 0;
    frame->ok = true;
    frame->opcode = head[0];
    frame->second = count > 1 ? head[1] : 0;
    put(frame, &start, 1);
    paneld_append_(frame, head, count);
}

void paneld_append_(paneld_frame_ *frame, const uint8_t *bytes, size_t count)
{
    frame->crc = add_to_crc(frame->crc, bytes, count);
    put(frame, bytes, count);
}

paneld_status paneld_end_(paneld_frame_ *frame)
{
    const uint8_t crc[2] = {(uint8_t)(frame->crc >> 8), (uint8_t)frame->crc};
    put(frame, crc, sizeof crc);
    if (frame->ok) paneld_expect_(frame->panel, frame->opcode, frame->second);
    put(frame, tail, sizeof tail);
    return frame->ok ? PANELD_OK : PANELD_WRITE_FAILED;
}

/* Keeps a byte. The buffer always begins with a start byte, and a full one gives up its oldest. */
static void keep(paneld *panel, uint8_t byte)
{
    if (panel->used > 0 && panel->used == panel->size) {
        size_t next = 1, at;
        while (next < panel->used && panel->buffer[next] != START) next++;
        for (at = next; at < panel->used; at++) panel->buffer[at - next] = panel->buffer[at];
        panel->used -= next;
        panel->discarded += (uint32_t)next;
    }
    if (panel->size > 0 && (panel->used > 0 || byte == START)) {
        panel->buffer[panel->used++] = byte;
    } else {
        panel->discarded++;
    }
}

/* After a tail: takes the body that follows the first start byte whose CRC fits. */
static bool take_body(paneld *panel, paneld_message *message)
{
    size_t start;
    for (start = 0; panel->used - start > 1 + TRAILER; start++) {
        uint8_t *body = panel->buffer + start + 1;
        size_t length = panel->used - start - 1 - TRAILER;
        /* A body and its CRC have the CRC 0. */
        if (panel->buffer[start] != START || add_to_crc(0, body, length + 2) != 0) continue;
        body[length] = 0; /* makes an entry a C string */
        message->body = body;
        message->body_length = length;
        panel->discarded += (uint32_t)start;
        panel->used = 0;
        return true;
    }
    return false;
}

bool paneld_receive_(paneld *panel, uint8_t byte, paneld_message *message)
{
    bool overflowed;
    if (panel->in_handler) { /* the handler is still reading the buffer */
        panel->discarded++;
        return false;
    }
    keep(panel, byte);
    if ((panel->run > 0 || byte == START) && panel->run <= panel->size) panel->run++;
    panel->tail = (uint8_t)(byte == tail[panel->tail] ? panel->tail + 1 : byte == tail[0]);
    if (panel->tail < sizeof tail) return false;

    overflowed = panel->run > panel->size;
    panel->tail = 0;
    panel->run = 0;
    clear(message, sizeof *message);
    if (take_body(panel, message)) {
        paneld_decode_(panel, message);
    } else if (overflowed) {
        message->kind = PANELD_OVERFLOW;
    } else {
        return false; /* this tail may be data, so the bytes stay */
    }
    panel->in_handler = true;
    if (panel->on_message) panel->on_message(panel->user, message);
    panel->in_handler = false;
    return true;
}

void paneld_feed(paneld *panel, uint8_t byte)
{
    paneld_message message;
    paneld_receive_(panel, byte, &message);
}

uint32_t paneld_discarded(const paneld *panel)
{
    return panel->discarded;
}
