// LVGL's stock widgets, each with only the styles that its scene needs.
// Every line starts `WORD X Y WIDTH HEIGHT`; the comments give the numbers after those.
#include <string.h>

#include "lvgl_private.h"
#include "player.h"

void place(Widget *widget, lv_obj_t *object) {
    const int32_t *n = widget->line.n;
    widget->object = object;
    lv_obj_remove_flag(object, LV_OBJ_FLAG_SCROLLABLE);
    lv_obj_set_pos(object, n[0], n[1]);
    lv_obj_set_size(object, n[2], n[3]);
}

static void fill(lv_obj_t *object, int32_t color, int32_t radius, lv_part_t part) {
    lv_obj_set_style_bg_opa(object, LV_OPA_COVER, part);
    lv_obj_set_style_bg_color(object, lv_color_hex(color), part);
    if (radius) lv_obj_set_style_radius(object, radius, part);
}

static void report_cover(lv_event_t *event) {
    lv_cover_check_info_t *check = lv_event_get_param(event);
    if (lv_area_is_in(check->area, &lv_event_get_target_obj(event)->coords, 0))
        check->res = LV_COVER_RES_COVER;
}

// LVGL 9.5 takes an image with no background for transparent, and draws all that it hides.
static void spare_what_is_hidden(lv_obj_t *image) {
    const lv_image_dsc_t *picture = lv_image_get_src(image);
    if (picture && picture->header.cf == LV_COLOR_FORMAT_RGB565)
        lv_obj_add_event_cb(image, report_cover, LV_EVENT_COVER_CHECK, NULL);
}

// FIRST_PICTURE
static void make_image(lv_obj_t *image, Widget *widget, const int32_t *n) {
    lv_image_set_src(image, asset(n[0]));
    spare_what_is_hidden(image);
}

static void set_image(Widget *widget, const Line *set) {
    lv_image_set_src(widget->object, asset(widget->line.n[4] + set->n[1]));
}

// FIRST_PICTURE COUNT. This is what lv_animimg does, without the cost of its timer.
static void next_frame(Widget *widget, const Line *set) {
    widget->position = (widget->position + 1) % widget->line.n[5];
    lv_image_set_src(widget->object, asset(widget->line.n[4] + widget->position));
}

// FILM
static void make_gif(lv_obj_t *gif, Widget *widget, const int32_t *n) {
    lv_gif_set_color_format(gif, LV_COLOR_FORMAT_RGB565);
    lv_gif_set_src(gif, asset(n[0]));
    spare_what_is_hidden(gif);
}

static void pass_time(Widget *widget, const Line *set) {
    lv_tick_inc(set->n[1]);
    lv_timer_handler();
}

// PICTURE
static void make_scroll(lv_obj_t *image, Widget *widget, const int32_t *n) {
    make_image(image, widget, n);
    lv_image_set_inner_align(image, LV_IMAGE_ALIGN_TILE);
}

static void move_scroll(Widget *widget, const Line *set) {
    widget->position = (widget->position + 1) % lv_image_get_src_width(widget->object);
    lv_image_set_offset_x(widget->object, -widget->position);
}

// FONT COLOR
static void make_label(lv_obj_t *label, Widget *widget, const int32_t *n) {
    const lv_font_t *font = asset(n[0]);
    lv_obj_set_style_text_font(label, font, 0);
    lv_obj_set_style_text_color(label, lv_color_hex(n[1]), 0);
    lv_label_set_text_static(label, "");
    // One line needs no search for places to break it.
    if (lv_obj_get_style_height(label, 0) < 2 * font->line_height)
        lv_label_set_long_mode(label, LV_LABEL_LONG_MODE_CLIP);
}

static void set_label(Widget *widget, const Line *set) {
    lv_label_set_text_static(widget->object, set->text);
}

// RADIUS COLOR TRACK
static void make_bar(lv_obj_t *bar, Widget *widget, const int32_t *n) {
    lv_bar_set_range(bar, 0, widget->line.n[2]);
    fill(bar, n[1], n[0], LV_PART_INDICATOR);
    fill(bar, n[2], n[0], LV_PART_MAIN);
}

static void set_bar(Widget *widget, const Line *set) {
    lv_bar_set_value(widget->object, set->n[1], LV_ANIM_OFF);
}

// THICKNESS COLOR TRACK START SWEEP
static void make_arc(lv_obj_t *arc, Widget *widget, const int32_t *n) {
    const lv_part_t parts[] = {LV_PART_INDICATOR, LV_PART_MAIN};
    for (int i = 0; i < 2; i++) {
        lv_obj_set_style_arc_width(arc, n[0], parts[i]);
        lv_obj_set_style_arc_color(arc, lv_color_hex(n[1 + i]), parts[i]);
        lv_obj_set_style_arc_rounded(arc, true, parts[i]);
    }
    // LVGL's angles start at three o'clock.
    lv_arc_set_rotation(arc, (n[3] + 270) % 360);
    lv_arc_set_bg_angles(arc, 0, n[4]);
    lv_arc_set_angles(arc, 0, 0);
}

static void set_arc(Widget *widget, const Line *set) {
    lv_arc_set_end_angle(widget->object, set->n[1]);
}

// POINTS MAX BACKGROUND GRID DIVISIONS THICKNESS COLOR COLOR
static void make_chart(lv_obj_t *chart, Widget *widget, const int32_t *n) {
    lv_chart_set_point_count(chart, n[0]);
    lv_chart_set_axis_range(chart, LV_CHART_AXIS_PRIMARY_Y, 0, n[1]);
    fill(chart, n[2], 0, LV_PART_MAIN);
    // Or else the last point and the last lines of the grid lie just outside.
    lv_obj_set_style_pad_right(chart, 1, 0);
    lv_obj_set_style_pad_bottom(chart, 1, 0);
    lv_obj_set_style_line_color(chart, lv_color_hex(n[3]), 0);
    lv_obj_set_style_line_width(chart, 1, 0);
    lv_chart_set_div_line_count(chart, n[4] + 1, n[4] + 1);
    lv_obj_set_style_line_width(chart, n[5], LV_PART_ITEMS);
    lv_obj_set_style_size(chart, 0, 0, LV_PART_INDICATOR);
    // The series that is added first is drawn first.
    for (int i = 0; i < 2; i++)
        widget->series[i] =
            lv_chart_add_series(chart, lv_color_hex(n[6 + i]), LV_CHART_AXIS_PRIMARY_Y);
}

static void add_samples(Widget *widget, const Line *set) {
    for (int i = 0; i < 2; i++)
        lv_chart_set_next_value(widget->object, widget->series[i], set->n[1 + i]);
}

static const struct {
    const char *word;
    lv_obj_t *(*create)(lv_obj_t *parent);
    void (*make)(lv_obj_t *, Widget *, const int32_t *);
    void (*set)(Widget *, const Line *);
} KINDS[] = {
    {"image", lv_image_create, make_image, set_image},
    {"frames", lv_image_create, make_image, next_frame},
    {"gif", lv_gif_create, make_gif, pass_time},
    {"scroll", lv_image_create, make_scroll, move_scroll},
    {"label", lv_label_create, make_label, set_label},
    {"bar", lv_bar_create, make_bar, set_bar},
    {"arc", lv_arc_create, make_arc, set_arc},
    {"chart", lv_chart_create, make_chart, add_samples},
};

bool make_stock_widget(Widget *widget) {
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++) {
        if (strcmp(widget->line.word, KINDS[i].word)) continue;
        place(widget, KINDS[i].create(lv_screen_active()));
        KINDS[i].make(widget->object, widget, widget->line.n + 4);
        widget->set = KINDS[i].set;
        return true;
    }
    return false;
}
