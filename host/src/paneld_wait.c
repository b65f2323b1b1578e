/* Waiting for a reply, with the application's clock. */
#include "paneld_private.h"

#define PING_INTERVAL_MS 100u

void paneld_init_waiting(paneld *panel, paneld_read_fn *read, paneld_clock_fn *clock)
{
    panel->read = read;
    panel->clock = clock;
}

static bool may_wait(const paneld *panel)
{
    return panel->read && panel->clock && !panel->in_handler;
}

static uint32_t since(const paneld *panel, uint32_t start)
{
    return panel->clock(panel->user) - start;
}

/* Feeds one byte, if there is one. Returns whether it has filled `message`. */
static bool pump(paneld *panel, paneld_message *message)
{
    int byte = panel->read(panel->user);
    return byte >= 0 && paneld_receive_(panel, (uint8_t)byte, message);
}

/* Whether a reply starts as that of this command would. Some have 0 or a value in place of the
 * command's second byte. */
static bool answers(const paneld_message *reply, uint8_t opcode, uint8_t second)
{
    bool is_echoed = !(opcode >= OP_CALIBRATE && opcode <= OP_HOLD) &&
                     !(opcode >= OP_RESET && opcode <= OP_VERSION) && opcode != OP_STOP_SOUND &&
                     opcode != OP_READ_REGISTER;
    return reply->body[0] == opcode && (reply->body[1] == second || !is_echoed);
}

paneld_status paneld_wait(paneld *panel, uint32_t timeout_ms, paneld_message *reply)
{
    /* Copies, since the handler may send more meanwhile. */
    const uint8_t opcode = panel->last[0], second = panel->last[1];
    /* Earlier commands may have replies that look the same. */
    uint16_t ahead = panel->owed;
    paneld_message own;
    uint32_t start;

    if (!may_wait(panel)) return PANELD_BAD_CALL;
    if (!reply) reply = &own;
    if (ahead > 0 && paneld_is_counted_(opcode, second)) ahead--;
    start = panel->clock(panel->user);
    do {
        if (!pump(panel, reply)) continue;
        if (reply->kind == PANELD_STARTED) {
            if (answers(reply, opcode, second)) return PANELD_OK;
            ahead = 0; /* they may be lost */
        } else if (reply->kind != PANELD_REPLY) {
            continue;
        } else if (!paneld_is_counted_(reply->body[0], reply->body[1])) {
            if (answers(reply, opcode, second)) return reply->status;
        } else if (ahead > 0) {
            ahead--;
        } else if (answers(reply, opcode, second) || reply->status == PANELD_BAD_CRC) {
            return reply->status; /* a damaged frame's reply may start with anything */
        }
    } while (since(panel, start) < timeout_ms);
    panel->owed = 0;
    return PANELD_TIMEOUT;
}

paneld_status paneld_wait_ready(paneld *panel, uint32_t timeout_ms)
{
    paneld_status failure = PANELD_TIMEOUT;
    paneld_message message;
    uint32_t start;

    if (!may_wait(panel)) return PANELD_BAD_CALL;
    panel->owed = 0; /* each is answered before the ping, or never */
    start = panel->clock(panel->user);
    do {
        uint32_t pinged = panel->clock(panel->user);
        if (paneld_ping(panel) != PANELD_OK) return PANELD_WRITE_FAILED;
        do {
            if (!pump(panel, &message) || message.record != PANELD_RECORD(OP_PING, 0)) continue;
            if (message.status == PANELD_OK) return PANELD_OK;
            failure = PANELD_NOT_READY;
        } while (since(panel, pinged) < PING_INTERVAL_MS && since(panel, start) < timeout_ms);
    } while (since(panel, start) < timeout_ms);
    return failure;
}
