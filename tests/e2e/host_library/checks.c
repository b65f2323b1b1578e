/* The library on a pretend line, with a pretend clock. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "paneld.h"

#define CHECK(condition) check(condition, __LINE__)
#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1
#define TAIL "\xE4\x1B\x11\xEE"
#define TEXT PANELD_RECORD(0xC0, 0)
#define SLIDER PANELD_RECORD(0x94, 0)

static paneld panel;
static uint8_t buffer[64], sent[4200], line[400];
static size_t sent_count, line_count, line_read;
static bool line_works;
static uint32_t now, silent_for;
static paneld_message last;
static unsigned messages;
static void (*on_event)(void);

static void check(bool holds, int source_line)
{
    if (holds) return;
    printf("checks.c:%d fails\n", source_line);
    exit(1);
}

static bool write_bytes(void *user, const uint8_t *bytes, size_t count)
{
    CHECK(user == &panel && count > 0 && count <= sizeof sent - sent_count);
    memcpy(sent + sent_count, bytes, count);
    sent_count += count;
    return line_works;
}

static void on_message(void *user, const paneld_message *message)
{
    CHECK(user == &panel);
    last = *message;
    messages++;
    if (on_event && message->kind != PANELD_REPLY) on_event();
}

/* Each call takes a millisecond. */
static int read_byte(void *user)
{
    (void)user;
    now++;
    if (silent_for > 0) silent_for--;
    return silent_for == 0 && line_read < line_count ? line[line_read++] : -1;
}

static uint32_t read_clock(void *user)
{
    (void)user;
    return now;
}

static void start(void)
{
    sent_count = line_count = line_read = messages = 0;
    line_works = true;
    on_event = NULL;
    now = UINT32_MAX - 20; /* it wraps during each wait */
    paneld_init(&panel, write_bytes, on_message, &panel, buffer, sizeof buffer);
    paneld_init_waiting(&panel, read_byte, read_clock);
}

static void queue_raw(const uint8_t *bytes, size_t count)
{
    if (line_read == line_count) line_read = line_count = 0;
    memcpy(line + line_count, bytes, count);
    line_count += count;
}

/* Puts a frame on the line. The CRC is made a bit at a time, unlike the library's. */
static void queue(const uint8_t *body, size_t count)
{
    unsigned crc = 0, bit;
    uint8_t pair[2];
    size_t at;
    for (at = 0; at < count; at++) {
        crc ^= (unsigned)body[at] << 8;
        for (bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
    }
    pair[0] = (uint8_t)(crc >> 8);
    pair[1] = (uint8_t)crc;
    queue_raw(BYTES("\xAA"));
    queue_raw(body, count);
    queue_raw(pair, 2);
    queue_raw(BYTES(TAIL));
}

/* Feeds the line and a frame. Returns the kind of the one message that must come of that. */
static paneld_kind hear(const uint8_t *body, size_t count)
{
    messages = 0;
    queue(body, count);
    while (line_read < line_count) paneld_feed(&panel, line[line_read++]);
    CHECK(messages == 1);
    return last.kind;
}

static uint8_t noise(void)
{
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return (uint8_t)(state >> 24);
}

static void the_frame_of_the_protocol_page_is_sent(void)
{
    CHECK(paneld_show(&panel, PANELD_RECORD(0x80, 0)) == PANELD_OK);
    CHECK(sent_count == 9 && memcmp(sent, "\xAA\x80\x00\x1B\x98" TAIL, 9) == 0);
}

static void noise_and_broken_frames_are_dropped_and_counted(void)
{
    unsigned round;
    queue_raw(BYTES("\x00\xAA\xAA\xA0\x01\x31\x00\x00" TAIL "\xAA\xA0\xE4\x1B"));
    CHECK(hear(BYTES("\xA0\x02\x31")) == PANELD_PRESSED && last.record == 0xA00002);
    CHECK(paneld_discarded(&panel) == 16);
    for (round = 0; round < 20; round++) queue_raw(BYTES("\xAA\xA0\x01\x31\x00\x00" TAIL));
    CHECK(hear(BYTES("\xA0\x02\x30")) == PANELD_RELEASED);
    for (round = 0; round < 2000; round++) {
        uint32_t before = paneld_discarded(&panel);
        uint8_t count = noise(), left;
        for (left = count; left > 0; left--) paneld_feed(&panel, left % 9 ? noise() : 0xAA);
        CHECK(hear(BYTES("\xA2\x07\x31")) == PANELD_PRESSED && last.body_length == 3);
        CHECK(paneld_discarded(&panel) - before == count);
    }
}

static void tails_and_start_bytes_may_be_data(void)
{
    CHECK(hear(BYTES("\xA6\x01\x00" "a" TAIL "\xAA\xAA" TAIL)) == PANELD_ENTERED);
    CHECK(last.text_length == 11 && strcmp(last.text, "a" TAIL "\xAA\xAA" TAIL) == 0);
}

static void a_frame_that_does_not_fit_is_reported_and_never_cut(void)
{
    uint8_t body[200];
    size_t length;
    memset(body, 'x', sizeof body);
    memcpy(body, "\xA4\x00\x0D", 4);
    CHECK(hear(body, 57) == PANELD_ENTERED && strlen(last.text) == 53);
    for (length = 58; length < sizeof body; length++) {
        CHECK(hear(body, length) == PANELD_OVERFLOW && !last.text && !last.body);
        CHECK(hear(BYTES("\xA0\x00\x31")) == PANELD_PRESSED);
    }
    paneld_init(&panel, write_bytes, on_message, &panel, NULL, 0);
    CHECK(hear(BYTES("\xA0\x00\x31")) == PANELD_OVERFLOW);
}

static void any_body_is_safe_in_a_buffer_of_just_its_size(void)
{
    unsigned opcode;
    size_t length, at;
    uint8_t body[50];
    for (length = 1; length <= sizeof body; length++) {
        uint8_t *exact = malloc(PANELD_BUFFER_FOR(length));
        paneld_init(&panel, write_bytes, on_message, &panel, exact, PANELD_BUFFER_FOR(length));
        for (opcode = 0; opcode < 256; opcode++) {
            for (at = 0; at < length; at++) body[at] = noise() & 0x0D;
            body[0] = (uint8_t)opcode;
            CHECK(hear(body, length) != PANELD_OVERFLOW && last.body_length == length);
            CHECK(memcmp(last.body, body, length) == 0);
        }
        free(exact);
    }
}

static void an_event_with_the_bytes_of_a_reply_is_told_by_what_is_owed(void)
{
    paneld_show(&panel, SLIDER);
    CHECK(hear(BYTES("\x94\x00\x32")) == PANELD_SLID);
    CHECK(hear(BYTES("\x94\x01\x00")) == PANELD_SLID);
    CHECK(hear(BYTES("\x94\x00\x01")) == PANELD_REPLY && last.status == PANELD_REFUSED);
    CHECK(hear(BYTES("\x94\x00\x01")) == PANELD_SLID && last.value == 1);
    /* Of two commands before a start, one is lost and one is answered late. One more follows. */
    paneld_show(&panel, SLIDER);
    paneld_show(&panel, SLIDER);
    sent_count = 0;
    CHECK(hear(BYTES("\x9A\x00\x00")) == PANELD_STARTED && sent_count == 8 && sent[1] == 0xBE);
    paneld_show(&panel, SLIDER);
    CHECK(hear(BYTES("\x94\x00\x00")) == PANELD_REPLY);
    CHECK(hear(BYTES("\xBE\x00\x5A")) == PANELD_REPLY);
    CHECK(hear(BYTES("\x94\x00\x00")) == PANELD_REPLY);
    CHECK(hear(BYTES("\x94\x00\x00")) == PANELD_SLID);
}

static void what_cannot_be_sent_whole_is_not_sent(void)
{
    static char text[PANELD_MAX_BODY + 2];
    static uint16_t samples[2048];
    const paneld_time early = {1999, 1, 1, 0, 0, 0, 0};
    memset(text, 'x', PANELD_MAX_BODY + 1);
    CHECK(paneld_text(&panel, TEXT, text + 2) == PANELD_TOO_LONG);
    CHECK(paneld_text_bytes(&panel, TEXT, text, SIZE_MAX) == PANELD_TOO_LONG);
    CHECK(paneld_number(&panel, TEXT, 1, 0, text + 3) == PANELD_TOO_LONG);
    CHECK(paneld_send(&panel, (const uint8_t *)text, 4097) == PANELD_TOO_LONG);
    CHECK(paneld_samples(&panel, 0, samples, 2048) == PANELD_TOO_LONG);
    CHECK(paneld_send(&panel, sent, 0) == PANELD_BAD_CALL);
    CHECK(paneld_number(&panel, TEXT, 1, 10, NULL) == PANELD_BAD_CALL);
    CHECK(paneld_set_clock(&panel, &early) == PANELD_BAD_CALL);
    CHECK(paneld_bar(&panel, TEXT, 1) == PANELD_WRONG_RECORD);
    CHECK(paneld_text(&panel, SLIDER, "") == PANELD_WRONG_RECORD);
    CHECK(paneld_show(&panel, TEXT) == PANELD_WRONG_RECORD);
    CHECK(paneld_show(&panel, PANELD_RECORD(0x80, 256)) == PANELD_WRONG_RECORD);
    CHECK(paneld_hide(&panel, PANELD_RECORD(0x8A, 0)) == PANELD_WRONG_RECORD);
    CHECK(paneld_play(&panel, PANELD_RECORD(0xB8, 128), false) == PANELD_WRONG_RECORD);
    CHECK(sent_count == 0);
    CHECK(paneld_text(&panel, TEXT, text + 3) == PANELD_OK && sent_count == 4096 + 7);
    start();
    line_works = false;
    CHECK(paneld_text(&panel, TEXT, "x") == PANELD_WRITE_FAILED && sent_count == 1);
    CHECK(paneld_wait_ready(&panel, 10) == PANELD_WRITE_FAILED);
}

static bool reads_as(int32_t value, uint8_t decimals, const char *text)
{
    sent_count = 0;
    paneld_number(&panel, TEXT, value, decimals, NULL);
    return sent_count == strlen(text) + 9 && memcmp(sent + 3, text, strlen(text)) == 0;
}

static void numbers_keep_their_sign_and_zeros(void)
{
    CHECK(reads_as(0, 0, "0") && reads_as(0, 2, "0.00") && reads_as(-5, 1, "-0.5"));
    CHECK(reads_as(INT32_MAX, 0, "2147483647") && reads_as(INT32_MIN, 9, "-2.147483648"));
}

static void send_and_misbehave(void)
{
    CHECK(paneld_wait(&panel, 10, NULL) == PANELD_BAD_CALL);
    paneld_feed(&panel, 0xAA);
    CHECK(paneld_ping(&panel) == PANELD_OK);
}

static void a_wait_ends_at_the_reply_to_its_own_command(void)
{
    on_event = send_and_misbehave;
    paneld_text(&panel, TEXT, "a");
    paneld_calibrate(&panel);
    paneld_text(&panel, TEXT, "b");
    queue(BYTES("\xA0\x00\x31"));
    queue(BYTES("\xC0\x00\x00"));
    queue(BYTES("\xC0\x00\x05"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_NO_FILE && messages == 3);
    paneld_text(&panel, TEXT, "c");
    queue(BYTES("\xBE\x00\x5A"));
    queue(BYTES("\xC4\x00\x04"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_BAD_CRC);
}

static void a_wait_takes_a_reply_that_does_not_echo_the_second_byte(void)
{
    static const uint8_t version[49] = {0xBF, 0x07, 0xEA};
    paneld_message reply;
    paneld_send(&panel, BYTES("\xB9\x07"));
    queue(BYTES("\xB9\x00\x00"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_OK);
    paneld_send(&panel, BYTES("\xCD\x05"));
    queue(BYTES("\xCD\x3E\x00"));
    CHECK(paneld_wait(&panel, 100, &reply) == PANELD_OK && reply.value == 0x3E);
    paneld_send(&panel, BYTES("\xBF\x01"));
    queue(version, sizeof version);
    CHECK(paneld_wait(&panel, 100, &reply) == PANELD_OK && reply.version.year == 2026);
    paneld_hold(&panel, true);
    queue(BYTES("\x8E\x00\x00"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_OK);
    paneld_text(&panel, TEXT, "a");
    queue(BYTES("\xC0\x01\x00"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_TIMEOUT);
}

static void a_wait_times_out_and_the_next_one_works(void)
{
    uint32_t before = now;
    paneld_text(&panel, TEXT, "lost");
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_TIMEOUT && now - before == 100);
    paneld_text(&panel, TEXT, "heard");
    queue(BYTES("\xC0\x00\x00"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_OK);
    paneld_init(&panel, write_bytes, NULL, &panel, buffer, sizeof buffer);
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_BAD_CALL);
}

static void waiting_for_the_panel_pings_until_a_project_runs(void)
{
    CHECK(paneld_wait_ready(&panel, 250) == PANELD_TIMEOUT && sent_count == 3 * 8);
    queue(BYTES("\xBE\x00\x55"));
    CHECK(paneld_wait_ready(&panel, 250) == PANELD_NOT_READY);
    silent_for = 1000;
    queue(BYTES("\xBE\x00\x5A"));
    CHECK(paneld_wait_ready(&panel, 5000) == PANELD_OK);
    /* A slow panel answers several pings, and the rest must not disturb what follows. */
    paneld_text(&panel, TEXT, "a");
    paneld_text(&panel, TEXT, "b");
    queue(BYTES("\xBE\x00\x5A"));
    queue(BYTES("\xC0\x00\x00"));
    queue(BYTES("\xC0\x00\x01"));
    CHECK(paneld_wait(&panel, 100, NULL) == PANELD_REFUSED);
}

int main(void)
{
    static void (*const checks[])(void) = {
        the_frame_of_the_protocol_page_is_sent,
        noise_and_broken_frames_are_dropped_and_counted,
        tails_and_start_bytes_may_be_data,
        a_frame_that_does_not_fit_is_reported_and_never_cut,
        any_body_is_safe_in_a_buffer_of_just_its_size,
        an_event_with_the_bytes_of_a_reply_is_told_by_what_is_owed,
        what_cannot_be_sent_whole_is_not_sent,
        numbers_keep_their_sign_and_zeros,
        a_wait_ends_at_the_reply_to_its_own_command,
        a_wait_takes_a_reply_that_does_not_echo_the_second_byte,
        a_wait_times_out_and_the_next_one_works,
        waiting_for_the_panel_pings_until_a_project_runs,
    };
    size_t index;
    for (index = 0; index < sizeof checks / sizeof *checks; index++) {
        start();
        checks[index]();
    }
    puts("all passed");
    return 0;
}
