// Plays a scene with LVGL, and times it as paneld-bench times paneld.
// Usage: player SCRIPT PICTURE.ppm ROUNDS ROWS
//
// ROWS is the height of the buffer for partial mode, or 0 for direct mode. A script declares
// assets and widgets, and then has `set` lines. A line `setup` or `step` refreshes the display.
// What follows the last `setup` is played once to warm the caches, and then ROUNDS times. Each
// round prints the thread's CPU time for one step, in nanoseconds. The last line printed is
// the peak of resident memory, in KiB.
#include "player.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WIDTH = 800, HEIGHT = 480, MOST_WIDGETS = 32, MOST_CHANGES = 2048 };

// A `set` line, or with no widget the end of a step.
typedef struct {
    Widget *widget;
    Line line;
} Change;

static Widget widgets[MOST_WIDGETS];
static int widget_count;
static Change changes[MOST_CHANGES];
static int change_count;

// It stands for the framebuffer.
static _Alignas(64) uint16_t output[HEIGHT][WIDTH];
static bool is_direct, has_flushed;

void fail(const char *problem, const char *subject) { errx(1, "%s %s", problem, subject); }

// The same copy as LVGL's fbdev driver makes.
static void flush(lv_display_t *display, const lv_area_t *area, uint8_t *bytes) {
    const uint16_t *from = (const uint16_t *)bytes;
    int32_t width = lv_area_get_width(area), stride = is_direct ? WIDTH : width;
    if (is_direct) from += area->y1 * WIDTH + area->x1;
    for (int32_t y = area->y1; y <= area->y2; y++, from += stride)
        memcpy(&output[y][area->x1], from, width * sizeof *from);
    has_flushed = true;
    lv_display_flush_ready(display);
}

static void open_display(int rows) {
    is_direct = rows == 0;
    size_t size = (is_direct ? HEIGHT : rows) * sizeof *output;
    lv_init();
    lv_display_t *display = lv_display_create(WIDTH, HEIGHT);
    lv_display_set_flush_cb(display, flush);
    lv_display_set_buffers(display, aligned_alloc(64, size), NULL, size,
                           is_direct ? LV_DISPLAY_RENDER_MODE_DIRECT
                                     : LV_DISPLAY_RENDER_MODE_PARTIAL);
    // The script says when to refresh.
    lv_display_delete_refr_timer(display);
    lv_obj_remove_flag(lv_screen_active(), LV_OBJ_FLAG_SCROLLABLE);
}

static Line parse(char *text) {
    Line line = {.text = ""};
    text[strcspn(text, "\n")] = '\0';
    char *bar = strchr(text, '|');
    if (bar) line.text = strdup(bar + 1);
    int used;
    if (sscanf(text, "%15s%n", line.word, &used) != 1) fail("the script has an empty", "line");
    char *rest = text + used;
    for (int i = 0; i < MOST_NUMBERS; i++) line.n[i] = strtol(rest, &rest, 10);
    return line;
}

// Gives the number of steps.
static int play(void) {
    int steps = 0;
    for (const Change *change = changes; change < changes + change_count; change++) {
        if (change->widget) {
            change->widget->set(change->widget, &change->line);
            continue;
        }
        has_flushed = false;
        lv_display_refr_timer(NULL);
        if (!has_flushed) fail("nothing was drawn in a", change->line.word);
        steps++;
    }
    return steps;
}

static void add_change(Widget *widget, const Line *line) {
    if (change_count == MOST_CHANGES) fail("too many changes at", line->word);
    changes[change_count++] = (Change){widget, *line};
}

static void take(const Line *line) {
    const char *word = line->word;
    if (!strcmp(word, "set")) {
        if (line->n[0] < 0 || line->n[0] >= widget_count) fail("no such widget in", word);
        add_change(&widgets[line->n[0]], line);
    } else if (!strcmp(word, "step")) {
        add_change(NULL, line);
    } else if (!strcmp(word, "setup")) {
        add_change(NULL, line);
        play();
        change_count = 0;
    } else if (!strcmp(word, "rectangle") || !strcmp(word, "line") || !strcmp(word, "triangle")) {
        add_figure(&widgets[LV_MAX(widget_count - 1, 0)], line);
    } else if (!load_asset(line)) {
        if (widget_count == MOST_WIDGETS) fail("too many widgets at", word);
        Widget *widget = &widgets[widget_count++];
        widget->line = *line;
        if (!make_stock_widget(widget) && !make_drawn_widget(widget)) fail("unknown word", word);
    }
}

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file) err(1, "%s", path);
    return file;
}

static void save(const char *path) {
    FILE *file = open_file(path, "wb");
    fprintf(file, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int red = output[y][x] >> 11, green = output[y][x] >> 5 & 63, blue = output[y][x] & 31;
            putc(red << 3 | red >> 2, file);
            putc(green << 2 | green >> 4, file);
            putc(blue << 3 | blue >> 2, file);
        }
    }
    if (ferror(file) || fclose(file)) err(1, "%s", path);
}

// getrusage would count the process that started this one too.
static long peak_memory(void) {
    FILE *status = open_file("/proc/self/status", "r");
    char text[256];
    long peak;
    while (fgets(text, sizeof text, status))
        if (sscanf(text, "VmHWM: %ld", &peak) == 1) return peak;
    fail("there is no VmHWM in", "/proc/self/status");
}

static double cpu_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 5) errx(2, "give SCRIPT PICTURE.ppm ROUNDS ROWS");
    int rounds = atoi(arguments[3]), rows = atoi(arguments[4]);
    if (rows < 0 || rows > HEIGHT) errx(2, "ROWS goes from 0 to %d", HEIGHT);
    open_display(rows);

    FILE *script = open_file(arguments[1], "r");
    char *text = NULL;
    for (size_t room = 0; getline(&text, &room, script) > 0;) {
        Line line = parse(text);
        take(&line);
    }
    if (!play()) fail("there is no step in", arguments[1]);
    for (int round = 0; round < rounds; round++) {
        double start = cpu_time();
        int steps = play();
        printf("%.0f\n", (cpu_time() - start) / steps);
    }
    printf("%ld\n", peak_memory());
    save(arguments[2]);
    return 0;
}
