// What the parts of the LVGL program share. benches/scenes writes the scripts that it plays.
#pragma once

#include "lvgl.h"

enum { MOST_NUMBERS = 12, MOST_FIGURES = 64 };

// A line of a script: `WORD NUMBER... [|TEXT]`.
typedef struct {
    char word[16];
    int32_t n[MOST_NUMBERS];
    const char *text;
} Line;

typedef struct Widget Widget;

struct Widget {
    lv_obj_t *object;
    // The line that made it.
    Line line;
    // Takes a line `set WIDGET VALUE...`.
    void (*set)(Widget *, const Line *);
    // The frame, offset, angle or layout that it shows.
    int32_t position;
    lv_chart_series_t *series[2];
    // The lines that say what a panel draws.
    Line *figures;
    int figure_count;
};

// Ends the program with a message.
_Noreturn void fail(const char *problem, const char *subject);

// Takes a line that declares a picture, GIF or font. False if it is another kind of line.
bool load_asset(const Line *line);
// Assets are numbered in the order of their lines.
const void *asset(int32_t number);

// Each makes the widget that `widget->line` asks for. False if that is not one of its kinds.
bool make_stock_widget(Widget *widget);
bool make_drawn_widget(Widget *widget);
// Adds a line `rectangle`, `line` or `triangle` to a panel.
void add_figure(Widget *panel, const Line *line);

// Puts a new object at the first two numbers of the widget's line, with the next two as its size.
void place(Widget *widget, lv_obj_t *object);
