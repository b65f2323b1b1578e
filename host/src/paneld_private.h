/* What the library's files share. It is not for applications. */
#ifndef PANELD_PRIVATE_H
#define PANELD_PRIVATE_H

#include "paneld.h"

enum {
    OP_PICTURE = 0x80,
    OP_SLIDESHOW = 0x81,
    OP_TRANSLUCENT = 0x82,
    OP_STOP_SLIDESHOW = 0x84,
    OP_ERASE_PICTURE = 0x85,
    OP_GIF = 0x88,
    OP_SECOND_PICTURE = 0x8A,
    OP_CALIBRATE = 0x8B,
    OP_SET_CLOCK = 0x8C,
    OP_READ_CLOCK = 0x8D,
    OP_HOLD = 0x8E,
    OP_IMAGE = 0x8F,
    OP_DIGITAL_CLOCK = 0x92,
    OP_ANALOG_CLOCK = 0x93,
    OP_SLIDER = 0x94,
    OP_RING_SLIDER = 0x96,
    OP_QR = 0x98,
    OP_MACRO = 0x9A,
    OP_ICON = 0x9B,
    OP_PAGER = 0x9C,
    OP_WEEKDAY = 0x9D,
    OP_STOP_ALL = 0x9E,
    OP_BUTTON = 0xA0,
    OP_AREA = 0xA2,
    OP_KEYPAD = 0xA4,
    OP_CLOSE_KEYPAD = 0xA5,
    OP_KEYBOARD = 0xA6,
    OP_CLOSE_KEYBOARD = 0xA7,
    OP_CAMERA = 0xAE,
    OP_BAR = 0xB0,
    OP_NEEDLE = 0xB1,
    OP_SAMPLES = 0xB2,
    OP_CURVE = 0xB3,
    OP_GALLERY = 0xB4,
    OP_SOUND = 0xB8,
    OP_STOP_SOUND = 0xB9,
    OP_BRIGHTNESS = 0xBA,
    OP_POWER = 0xBC,
    OP_RESET = 0xBD,
    OP_PING = 0xBE,
    OP_VERSION = 0xBF,
    OP_SWIPE = 0xC9,
    OP_RUN_REGISTER = 0xCA,
    OP_SELECT_REGISTER = 0xCB,
    OP_WRITE_REGISTER = 0xCC,
    OP_READ_REGISTER = 0xCD,
    OP_INCREMENT = 0xCE,
    OP_DECREMENT = 0xCF,
    OP_SLIDE_IN = 0xD8,
    OP_SCROLL = 0xD9,
    OP_STOP_SCROLL = 0xDB,
    OP_RING = 0xDC,
    OP_POINT = 0xDF,
    OP_TABLE = 0xF6,
    OP_VOLUME = 0xF7,
    OP_TRACK = 0xF8,
    OP_MUSIC = 0xF9,
    OP_VIDEO_WINDOW = 0xFA,
    OP_VIDEO = 0xFB,
    OP_TEXT_BOX = 0xFD
};

/* A frame goes out as it is made, so that sending needs no buffer. */
typedef struct {
    paneld *panel;
    uint16_t crc;
    uint8_t opcode, second;
    bool ok;
} paneld_frame_;

/* The head is the first part of the body: at least two bytes, if the body has two. */
void paneld_begin_(paneld_frame_ *frame, paneld *panel, const uint8_t *head, size_t count);
void paneld_append_(paneld_frame_ *frame, const uint8_t *bytes, size_t count);
paneld_status paneld_end_(paneld_frame_ *frame);

/* As paneld_feed. Returns whether it has filled `message`. */
bool paneld_receive_(paneld *panel, uint8_t byte, paneld_message *message);

/* Notes a command, so that its reply can be told from an event. */
void paneld_expect_(paneld *panel, uint8_t opcode, uint8_t second);
/* Fills in a message from its body. */
void paneld_decode_(paneld *panel, paneld_message *message);

/* Whether a reply counts in `owed`. That of 8B comes out of turn, that of 9A 00 is an event too,
 * and pings are expected to get lost. */
static inline bool paneld_is_counted_(uint8_t opcode, uint8_t second)
{
    return opcode != OP_CALIBRATE && opcode != OP_PING && (opcode != OP_MACRO || second != 0);
}

#endif
