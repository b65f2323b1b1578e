// Widgets that draw in an event, which costs LVGL less than an object for each of their parts.
#include <stdlib.h>
#include <string.h>

#include "player.h"

static void draw_line(lv_layer_t *layer, lv_point_t from, lv_point_t to, int32_t width,
                      int32_t color, bool round) {
    lv_draw_line_dsc_t line;
    lv_draw_line_dsc_init(&line);
    line.p1 = lv_point_to_precise(&from);
    line.p2 = lv_point_to_precise(&to);
    line.width = width;
    line.color = lv_color_hex(color);
    line.round_start = line.round_end = round;
    lv_draw_line(layer, &line);
}

static void draw_fill(lv_layer_t *layer, const lv_area_t *area, int32_t radius, int32_t color) {
    lv_draw_fill_dsc_t fill;
    lv_draw_fill_dsc_init(&fill);
    fill.radius = radius;
    fill.color = lv_color_hex(color);
    lv_draw_fill(layer, &fill, area);
}

// needle X Y WIDTH HEIGHT LENGTH THICKNESS COLOR HUB HUB_COLOR
enum { LENGTH = 4, THICKNESS, COLOR, HUB, HUB_COLOR };

static lv_point_t pivot(const Widget *needle) {
    const int32_t *n = needle->line.n;
    return (lv_point_t){n[0] + n[2] / 2, n[1] + n[3] / 2};
}

// The middle of its round end.
static lv_point_t tip(const Widget *needle) {
    const int32_t *n = needle->line.n;
    int32_t reach = n[LENGTH] - n[THICKNESS] / 2, half = 1 << (LV_TRIGO_SHIFT - 1);
    lv_point_t point = pivot(needle);
    point.x += (reach * lv_trigo_sin(needle->position) + half) >> LV_TRIGO_SHIFT;
    point.y -= (reach * lv_trigo_cos(needle->position) + half) >> LV_TRIGO_SHIFT;
    return point;
}

static lv_area_t around(lv_point_t point, int32_t radius) {
    return (lv_area_t){point.x - radius, point.y - radius, point.x + radius, point.y + radius};
}

static void draw_needle(lv_event_t *event) {
    const Widget *needle = lv_event_get_user_data(event);
    const int32_t *n = needle->line.n;
    lv_layer_t *layer = lv_event_get_layer(event);
    draw_line(layer, pivot(needle), tip(needle), n[THICKNESS], n[COLOR], true);
    lv_area_t hub = around(pivot(needle), n[HUB]);
    draw_fill(layer, &hub, LV_RADIUS_CIRCLE, n[HUB_COLOR]);
}

// lv_scale would redraw from its own corner to the tip. This redraws only the shaft's old and
// new places, as one rectangle.
static void turn_needle(Widget *needle, const Line *set) {
    lv_point_t center = pivot(needle), old = tip(needle);
    needle->position = set->n[1];
    lv_point_t new = tip(needle);
    lv_area_t area = {
        LV_MIN3(center.x, old.x, new.x),
        LV_MIN3(center.y, old.y, new.y),
        LV_MAX3(center.x, old.x, new.x),
        LV_MAX3(center.y, old.y, new.y),
    };
    int32_t margin = needle->line.n[THICKNESS] / 2 + 1;
    lv_area_increase(&area, margin, margin);
    lv_obj_invalidate_area(needle->object, &area);
}

// rectangle LAYOUT LEFT TOP RIGHT BOTTOM RADIUS COLOR OUTLINE. An outline of 0 fills it.
static void draw_rectangle(lv_layer_t *layer, const int32_t *n) {
    lv_area_t area = {n[0], n[1], n[2], n[3]};
    if (!n[6]) {
        draw_fill(layer, &area, n[4], n[5]);
        return;
    }
    lv_draw_border_dsc_t border;
    lv_draw_border_dsc_init(&border);
    border.radius = n[4];
    border.color = lv_color_hex(n[5]);
    border.width = n[6];
    lv_draw_border(layer, &border, &area);
}

// triangle LAYOUT X Y X Y X Y COLOR
static void draw_triangle(lv_layer_t *layer, const int32_t *n) {
    lv_draw_triangle_dsc_t triangle;
    lv_draw_triangle_dsc_init(&triangle);
    for (int i = 0; i < 3; i++) triangle.p[i] = (lv_point_precise_t){n[2 * i], n[2 * i + 1]};
    triangle.color = lv_color_hex(n[6]);
    lv_draw_triangle(layer, &triangle);
}

static void draw_panel(lv_event_t *event) {
    const Widget *panel = lv_event_get_user_data(event);
    lv_layer_t *layer = lv_event_get_layer(event);
    for (int i = 0; i < panel->figure_count; i++) {
        const Line *figure = &panel->figures[i];
        const int32_t *n = figure->n + 1;
        if (figure->n[0] != panel->position) continue;
        switch (figure->word[0]) {
        case 'r': draw_rectangle(layer, n); break;
        case 't': draw_triangle(layer, n); break;
        // line LAYOUT X Y X Y THICKNESS COLOR
        default:
            draw_line(layer, (lv_point_t){n[0], n[1]}, (lv_point_t){n[2], n[3]}, n[4], n[5], false);
        }
    }
}

static void choose_layout(Widget *panel, const Line *set) {
    panel->position = set->n[1];
    lv_obj_invalidate(panel->object);
}

void add_figure(Widget *panel, const Line *line) {
    if (!panel->figures || panel->figure_count == MOST_FIGURES)
        fail("no panel has room for a", line->word);
    panel->figures[panel->figure_count++] = *line;
}

bool make_drawn_widget(Widget *widget) {
    bool is_needle = !strcmp(widget->line.word, "needle");
    if (!is_needle && strcmp(widget->line.word, "panel")) return false;
    lv_obj_t *object = lv_obj_create(lv_screen_active());
    place(widget, object);
    lv_obj_add_event_cb(object, is_needle ? draw_needle : draw_panel, LV_EVENT_DRAW_MAIN, widget);
    widget->set = is_needle ? turn_needle : choose_layout;
    if (!is_needle) {
        // panel X Y WIDTH HEIGHT COLOR
        widget->figures = calloc(MOST_FIGURES, sizeof(Line));
        lv_obj_set_style_bg_opa(object, LV_OPA_COVER, 0);
        lv_obj_set_style_bg_color(object, lv_color_hex(widget->line.n[4]), 0);
    }
    return true;
}
