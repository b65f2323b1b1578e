/* The host's side of paneld's serial protocol. C99, with no allocation and no dependencies.
 * The manual is docs/host-library.md. SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef PANELD_H
#define PANELD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Records ---- */

/* A record of the project: the opcode that shows it, and its id. `panelctl header` names them. */
typedef uint32_t paneld_record;

#define PANELD_RECORD(opcode, id) ((paneld_record)(opcode) << 16 | (paneld_record)(id))
#define PANELD_OPCODE(record) ((uint8_t)((record) >> 16))
#define PANELD_ID(record) ((uint16_t)(record))

/* The icon of a pager with this id, as its events name it. */
#define PANELD_ICON(id) PANELD_RECORD(0x9B, id)

/* ---- Results and messages ---- */

typedef enum {
    PANELD_OK = 0,

    /* The panel's refusals, with their values on the wire. */
    PANELD_REFUSED = 0x01, /* a wrong length or value, or no such record */
    PANELD_UNSUPPORTED = 0x02,
    PANELD_MACRO_LIMIT = 0x03,
    PANELD_BAD_CRC = 0x04,
    PANELD_NO_FILE = 0x05, /* or no project */
    PANELD_NOT_READY = 0x55,

    /* The library's own errors. After the first three, nothing has been sent. */
    PANELD_WRONG_RECORD = -1, /* the function does not take this kind of record */
    PANELD_TOO_LONG = -2,     /* the body would exceed PANELD_MAX_BODY */
    PANELD_BAD_CALL = -3,     /* an impossible argument, or a wait that is not allowed */
    PANELD_WRITE_FAILED = -4,
    PANELD_TIMEOUT = -5
} paneld_status;

/* Each comment names the fields of paneld_message that the kind fills. */
typedef enum {
    PANELD_REPLY,     /* record, status; and value, time or version if the command reads one */
    PANELD_STARTED,   /* macro 0 has run, as at a cold start: draw your values again */
    PANELD_PRESSED,   /* record: a button, an area or an icon */
    PANELD_RELEASED,  /* record */
    PANELD_SLID,      /* record, value: 0 to 100 */
    PANELD_PAGED,     /* value: the page that a pager rests on */
    PANELD_SWIPED,    /* record, value: a paneld_direction; armed */
    PANELD_KEY,       /* record, value: a key of a keypad in ASCII, with '\b' for backspace */
    PANELD_ENTERED,   /* record, text, text_length: the entry of a keypad or keyboard */
    PANELD_CANCELLED, /* record: a keypad or keyboard */
    PANELD_OVERFLOW,  /* a frame did not fit the buffer, and is lost */
    PANELD_OTHER      /* only body and body_length, such as a frame from SendToHost */
} paneld_kind;

typedef enum { PANELD_UP, PANELD_DOWN, PANELD_LEFT, PANELD_RIGHT } paneld_direction;

typedef struct {
    uint16_t year; /* 2000 to 2255 */
    uint8_t month, day, hour, minute, second;
    uint8_t weekday; /* 1 for Monday to 7 for Sunday; paneld_set_clock ignores it */
} paneld_time;

typedef struct {
    uint16_t year; /* the date of paneld's release */
    uint8_t month, day;
    uint32_t baud;
    uint16_t width, height;
} paneld_version;

/* A reply or an event. Unused fields are 0. The pointers last until the next byte is fed. */
typedef struct {
    paneld_kind kind;
    paneld_record record; /* in a reply, the command's first two bytes */
    paneld_status status;
    uint8_t value;
    bool armed;       /* the swipe had no actions that way, so it need not be shown again */
    const char *text; /* it ends with a 0 byte, which text_length leaves out */
    size_t text_length;
    paneld_time time;
    paneld_version version;
    const uint8_t *body; /* as it came, without start, CRC and tail */
    size_t body_length;
} paneld_message;

/* ---- The link ---- */

#define PANELD_MAX_BODY 4096

/* The buffer that receives a body of this length. An entry's body is its text and 4 bytes. */
#define PANELD_BUFFER_FOR(body_length) ((body_length) + 7)

/* Sends or queues all of the bytes, or returns false. A frame takes several calls. */
typedef bool paneld_write_fn(void *user, const uint8_t *bytes, size_t count);
/* Takes each reply and event. It may send commands, but neither feed nor wait. */
typedef void paneld_message_fn(void *user, const paneld_message *message);
/* Returns the next received byte, or a negative number if there is none yet. */
typedef int paneld_read_fn(void *user);
/* Returns milliseconds since any moment. It may wrap. */
typedef uint32_t paneld_clock_fn(void *user);

/* One panel. Its fields are private. */
typedef struct {
    paneld_write_fn *write;
    paneld_message_fn *on_message;
    paneld_read_fn *read;
    paneld_clock_fn *clock;
    void *user;
    uint8_t *buffer;
    size_t size, used;
    size_t run; /* bytes since the first start byte after the last tail */
    uint32_t discarded;
    uint16_t owed; /* replies to come */
    struct {
        uint8_t count, doubtful, ids;
    } twins[6];      /* replies to come that read like events */
    uint8_t last[2]; /* how the last command started */
    uint8_t tail;    /* how much of a tail has just come */
    bool in_handler;
} paneld;

/* `on_message` may be NULL. `user` is passed to all your functions. The buffer holds one received
 * frame: 64 bytes take every reply, and entries of up to 53 bytes. Sending does not use it. */
void paneld_init(paneld *panel, paneld_write_fn *write, paneld_message_fn *on_message, void *user,
                 uint8_t *buffer, size_t size);

/* Takes a received byte, and calls `on_message` if it completes a frame. */
void paneld_feed(paneld *panel, uint8_t byte);

/* How many received bytes were in no good frame. It wraps. */
uint32_t paneld_discarded(const paneld *panel);

/* ---- Waiting, which is optional ---- */

/* Allows the two functions below. They read and feed, so `on_message` still gets everything. */
void paneld_init_waiting(paneld *panel, paneld_read_fn *read, paneld_clock_fn *clock);

/* Waits for the reply to the command just sent, and returns its status. `reply` may be NULL. */
paneld_status paneld_wait(paneld *panel, uint32_t timeout_ms, paneld_message *reply);

/* Pings every 100 ms until a project runs. Fails with PANELD_NOT_READY if the panel has answered
 * without one, and with PANELD_TIMEOUT if it has not answered. */
paneld_status paneld_wait_ready(paneld *panel, uint32_t timeout_ms);

/* ---- Commands ----
 * Each returns once its frame is written. The panel's verdict comes in the reply. */

/* Draws, starts, opens, plays or runs any record that takes no value. */
paneld_status paneld_show(paneld *panel, paneld_record record);

/* Takes away a picture of opcode 80, GIF, slideshow, scroll, text, glyph text, QR code, button,
 * area, slider, ring slider, keypad, keyboard or camera. */
paneld_status paneld_hide(paneld *panel, paneld_record record);

/* 9E: stops every record of the same kind as this one, and leaves their pixels. */
paneld_status paneld_stop_all(paneld *panel, paneld_record like);

/* These three replace a text, glyph text or QR code. Text is in the project's encoding. */
paneld_status paneld_text(paneld *panel, paneld_record record, const char *text);
paneld_status paneld_text_bytes(paneld *panel, paneld_record record, const void *bytes,
                                size_t count);
/* 215 with 1 decimal and the unit "%" is "21.5%". Up to 9 decimals; `unit` may be NULL. */
paneld_status paneld_number(paneld *panel, paneld_record record, int32_t value, uint8_t decimals,
                            const char *unit);

typedef enum { PANELD_ALIGN_START, PANELD_ALIGN_CENTER, PANELD_ALIGN_END } paneld_align;

typedef struct {
    uint16_t left, top, right, bottom; /* all four are inside the box */
    uint8_t size;                      /* in pixels */
    uint32_t color, background;        /* 0xRRGGBB */
    bool transparent;                  /* leaves out the background */
    paneld_align align, valign;
    paneld_record font; /* 0 is font 0: the built-in face, unless the project defines it */
} paneld_box;

/* FD: text that needs no record. */
paneld_status paneld_text_box(paneld *panel, const paneld_box *box, const char *text);

/* 8F and DF. `keyed` leaves out the picture's transparent parts or, if it has none, black. */
paneld_status paneld_image(paneld *panel, paneld_record image, uint16_t x, uint16_t y, bool keyed);
paneld_status paneld_point(paneld *panel, paneld_record point, uint16_t x, uint16_t y);

/* B0, B1 and DC. Angles are degrees, clockwise from twelve o'clock. */
paneld_status paneld_bar(paneld *panel, paneld_record bar, uint16_t value);
paneld_status paneld_needle(paneld *panel, paneld_record needle, uint16_t angle);
paneld_status paneld_ring(paneld *panel, paneld_record ring, uint16_t start, uint16_t sweep);

/* B2: adds samples to channel 0 to 3. Cast an array of int16_t for a signed chart. */
paneld_status paneld_samples(paneld *panel, uint8_t channel, const uint16_t *samples, size_t count);

/* CB with CC, and CB with CD, whose reply has the `value`. */
paneld_status paneld_set_register(paneld *panel, uint8_t number, uint8_t value);
paneld_status paneld_read_register(paneld *panel, uint8_t number);
/* CE and CF, which refuse to wrap; and CA, which runs the macro whose id the register holds. */
paneld_status paneld_increment_register(paneld *panel, uint8_t number);
paneld_status paneld_decrement_register(paneld *panel, uint8_t number);
paneld_status paneld_run_register(paneld *panel, uint8_t number);

/* 8C, and 8D, whose reply has the `time`. */
paneld_status paneld_set_clock(paneld *panel, const paneld_time *time);
paneld_status paneld_read_clock(paneld *panel);

typedef enum { PANELD_STOP, PANELD_PAUSE, PANELD_RESUME } paneld_track_action;

#define PANELD_MAX_VOLUME 48

/* B8 or F9: plays a sound or music. */
paneld_status paneld_play(paneld *panel, paneld_record clip, bool repeat);
/* FA: plays a video in this window, in place of the record's. */
paneld_status paneld_video(paneld *panel, paneld_record video, uint16_t x, uint16_t y,
                           uint16_t width, uint16_t height, bool repeat);
/* B9 stops the sound; F8 acts on the music or video. */
paneld_status paneld_stop_sound(paneld *panel);
paneld_status paneld_track(paneld *panel, paneld_track_action action);
/* F7: each step below PANELD_MAX_VOLUME is 1 dB, and 0 is silence. */
paneld_status paneld_volume(paneld *panel, uint8_t level);

typedef enum { PANELD_OFF, PANELD_ON, PANELD_OFF_UNTIL_TOUCHED } paneld_power_state;

#define PANELD_MAX_BRIGHTNESS 15

/* BA, and BC, which switches the backlight and touch. */
paneld_status paneld_brightness(paneld *panel, uint8_t level);
paneld_status paneld_power(paneld *panel, paneld_power_state state);
/* 8E: freezes the display while you draw, in a project with `hold = true`.
 * With `hold = "buffer"`, false freezes it and true shows the result. */
paneld_status paneld_hold(paneld *panel, bool frozen);
/* 8B: its reply comes once the user has touched four crosses. */
paneld_status paneld_calibrate(paneld *panel);
/* BD: a cold start. */
paneld_status paneld_reset(paneld *panel);
/* BE: the reply is PANELD_OK or PANELD_NOT_READY. */
paneld_status paneld_ping(paneld *panel);
/* BF: the reply has the `version`. */
paneld_status paneld_read_version(paneld *panel);

/* Any body, such as a command of the user range, 60 to 7F. */
paneld_status paneld_send(paneld *panel, const uint8_t *body, size_t length);

#ifdef __cplusplus
}
#endif

#endif
