/* A host for `paneld --demo`: it fills in the home page, and tops up the water on a tap.
 * docs/host-library.md has the commands that build and run it. */
#include <stdio.h>

#include "paneld_posix.h"
#include "ui.h"

static paneld_posix port;
static paneld *panel;

static void show_water(uint16_t percent)
{
    paneld_bar(panel, UI_WATER, percent);
    paneld_number(panel, UI_WATER_PERCENT, percent, 0, "%");
}

static void draw(void)
{
    paneld_text(panel, UI_STATUS, "Hello from C");
    paneld_number(panel, UI_TEMPERATURE, 915, 1, NULL);
    show_water(10);
}

static void on_message(void *user, const paneld_message *message)
{
    unsigned opcode = PANELD_OPCODE(message->record), id = PANELD_ID(message->record);
    (void)user;
    if (message->kind == PANELD_STARTED) {
        draw();
    } else if (message->kind == PANELD_RELEASED) {
        if (message->record == UI_REFILL_WATER) show_water(100);
        if (message->record == UI_HOME_TAB) draw();
        printf("%02X %02X was tapped\n", opcode, id);
    } else if (message->kind == PANELD_SLID) {
        printf("%02X %02X is at %d\n", opcode, id, message->value);
    } else if (message->kind == PANELD_ENTERED) {
        printf("%02X %02X has the entry \"%s\"\n", opcode, id, message->text);
    } else if (message->kind == PANELD_REPLY && message->status != PANELD_OK) {
        printf("%02X %02X was refused with status %02X\n", opcode, id, (unsigned)message->status);
    }
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "panel-port";
    paneld_message reply;

    setvbuf(stdout, NULL, _IOLBF, 0);
    panel = paneld_posix_open(&port, path, on_message);
    if (!panel) {
        perror(path);
        return 1;
    }
    if (paneld_wait_ready(panel, 30000) != PANELD_OK || paneld_read_version(panel) != PANELD_OK ||
        paneld_wait(panel, 30000, &reply) != PANELD_OK) {
        fprintf(stderr, "no project answers on %s; start paneld --demo there\n", path);
        return 1;
    }
    paneld_show(panel, UI_HOME);
    draw();
    printf("The panel is %dx%d. Tap its water level.\n", reply.version.width, reply.version.height);
    while (paneld_posix_run(&port, 1000)) {}
    return 0;
}
