/* Makes the calls that driver.rs lists in calls.h, and prints all that passes.
 * Each line of input is the number of a call. Each answer ends with "= STATUS". */
#include <stdio.h>

#include "paneld_posix.h"

#define R PANELD_RECORD

static paneld_posix port;
static paneld_write_fn *write_to_port;

static void print_hex(const char *label, const uint8_t *bytes, size_t count)
{
    printf("%s", label);
    while (count--) printf(" %02X", *bytes++);
}

static bool write_and_print(void *user, const uint8_t *bytes, size_t count)
{
    print_hex("sent", bytes, count);
    puts("");
    return write_to_port(user, bytes, count);
}

/* Prints the kind, and each field that is not 0. */
static void print_message(void *user, const paneld_message *m)
{
    static const char *const kinds[] = {"reply",   "started",   "pressed",  "released",
                                        "slid",    "paged",     "swiped",   "key",
                                        "entered", "cancelled", "overflow", "other"};
    const paneld_time *t = &m->time;
    const paneld_version *v = &m->version;
    (void)user;
    printf("%s", kinds[m->kind]);
    if (m->record) printf(" %02X/%d", PANELD_OPCODE(m->record), PANELD_ID(m->record));
    if (m->status) printf(" status %d", m->status);
    if (m->value) printf(" value %d", m->value);
    if (m->armed) printf(" armed");
    if (m->text) printf(" %zu '%s'", m->text_length, m->text);
    if (t->year) printf(" %d-%d-%d day %d", t->year, t->month, t->day, t->weekday);
    if (t->year) printf(" %d:%d:%d", t->hour, t->minute, t->second);
    if (v->year) printf(" %dx%d at %lu", v->width, v->height, (unsigned long)v->baud);
    if (v->year) printf(" of %04X %02X %02X", v->year, v->month, v->day);
    if (m->kind == PANELD_OTHER) print_hex("", m->body, m->body_length);
    puts("");
}

static paneld_status call(paneld *p, int number)
{
    switch (number) {
#include "calls.h"
    default:
        return PANELD_BAD_CALL;
    }
}

int main(int argc, char **argv)
{
    paneld *panel = argc == 2 ? paneld_posix_open(&port, argv[1], print_message) : NULL;
    int number;
    if (!panel) return 1;
    setvbuf(stdout, NULL, _IOLBF, 0);
    write_to_port = panel->write;
    panel->write = write_and_print;
    while (scanf("%d", &number) == 1) {
        paneld_status status = call(panel, number);
        printf("= %d\n", status == PANELD_OK ? paneld_wait(panel, 60000, NULL) : status);
    }
    return 0;
}
