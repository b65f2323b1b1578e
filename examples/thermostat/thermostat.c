#include <stdio.h>

#include "paneld_posix.h"
#include "ui.h"

/* Temperatures are in tenths of a degree. */
enum { COLDEST = 100, WARMEST = 300, STEP = 5 };

static paneld *panel;
static int set_point = 210, room = 185;

static void draw_values(void)
{
    int power = room < set_point ? (set_point - room) * 2 : 0;
    paneld_number(panel, UI_SET_POINT, set_point, 1, "°");
    paneld_number(panel, UI_ROOM, room, 1, "°");
    paneld_text(panel, UI_STATE, power > 0 ? "Heating" : "Idle");
    paneld_bar(panel, UI_POWER, (uint16_t)power);
}

static void turn_dial_to(int tenths)
{
    if (tenths < COLDEST || tenths > WARMEST) return;
    set_point = tenths;
    paneld_set_register(panel, UI_DIAL_REGISTER, (uint8_t)((tenths - COLDEST) / 2));
    paneld_show(panel, UI_DIAL);
    draw_values();
}

static void on_message(void *user, const paneld_message *message)
{
    (void)user;
    if (message->kind == PANELD_STARTED) {
        turn_dial_to(set_point);
    } else if (message->kind == PANELD_PRESSED && message->record == UI_UP) {
        turn_dial_to(set_point + STEP);
    } else if (message->kind == PANELD_PRESSED && message->record == UI_DOWN) {
        turn_dial_to(set_point - STEP);
    } else if (message->kind == PANELD_SLID && message->record == UI_DIAL) {
        set_point = COLDEST + (message->value * 2 + STEP / 2) / STEP * STEP;
        draw_values();
    }
}

int main(void)
{
    static paneld_posix port;
    panel = paneld_posix_open(&port, "panel-port", on_message);
    if (!panel || paneld_wait_ready(panel, 30000) != PANELD_OK) {
        fputs("no panel answers on panel-port; start paneld in this folder\n", stderr);
        return 1;
    }
    paneld_reset(panel); /* a clean page, and then PANELD_STARTED */
    while (paneld_posix_run(&port, 2000)) {
        room += (room < set_point) - (room > set_point); /* in place of a sensor */
        draw_values();
    }
    return 0;
}
