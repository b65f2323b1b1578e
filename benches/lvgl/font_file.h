// A font as make_font.c writes it: LVGL's own tables, as its font converter would compile them in.
#pragma once

#include "lvgl.h"

enum { FIRST_ASCII = 0x20, ASCII_COUNT = 95, FIRST_OTHER = 0x80, MOST_OTHERS = 400 };

typedef struct {
    int32_t line_height;
    int32_t base_line;
    uint16_t other_count;
    // The characters beyond ASCII in rising order, each less FIRST_OTHER.
    uint16_t others[MOST_OTHERS];
    // LVGL reserves the first.
    lv_font_fmt_txt_glyph_dsc_t glyphs[1 + ASCII_COUNT + MOST_OTHERS];
    // A byte for each pixel, which LVGL blends from in place.
    uint8_t coverage[];
} FontFile;
