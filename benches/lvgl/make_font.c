// Renders a font ahead of time, as LVGL's users do, so that the player needs no rasteriser.
// Usage: make-font FONT PIXELS OUTPUT [CODE_POINT]...
// It holds ASCII and the given code points, which must rise.
#include <ft2build.h>
#include FT_FREETYPE_H
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "font_file.h"

// From the font's units to whole pixels.
static int32_t pixels(FT_Face face, long units) {
    return (units * face->size->metrics.y_ppem + face->units_per_EM / 2) / face->units_per_EM;
}

static lv_font_fmt_txt_glyph_dsc_t write_glyph(FT_Face face, unsigned code, FILE *output) {
    if (!FT_Get_Char_Index(face, code) ||
        FT_Load_Char(face, code, FT_LOAD_RENDER | FT_LOAD_NO_BITMAP | FT_LOAD_LINEAR_DESIGN))
        errx(1, "the font has no U+%04X", code);
    FT_GlyphSlot glyph = face->glyph;
    const FT_Bitmap *bitmap = &glyph->bitmap;
    long start = ftell(output) - offsetof(FontFile, coverage);
    for (unsigned row = 0; row < bitmap->rows; row++)
        fwrite(bitmap->buffer + row * bitmap->pitch, 1, bitmap->width, output);
    return (lv_font_fmt_txt_glyph_dsc_t){
        .bitmap_index = start,
        .adv_w = 16 * pixels(face, glyph->linearHoriAdvance),
        .box_w = bitmap->width,
        .box_h = bitmap->rows,
        .ofs_x = glyph->bitmap_left,
        .ofs_y = glyph->bitmap_top - (int)bitmap->rows,
    };
}

int main(int count, char **arguments) {
    if (count < 4 || count > 4 + MOST_OTHERS)
        errx(2, "give FONT PIXELS OUTPUT and up to %d code points", MOST_OTHERS);
    FT_Library library;
    FT_Face face;
    if (FT_Init_FreeType(&library) || FT_New_Face(library, arguments[1], 0, &face) ||
        FT_Set_Pixel_Sizes(face, 0, atoi(arguments[2])))
        errx(1, "cannot use the font %s", arguments[1]);
    FILE *output = fopen(arguments[3], "wb");
    if (!output) err(1, "%s", arguments[3]);

    static FontFile font;
    font.base_line = pixels(face, -face->descender);
    font.line_height = pixels(face, face->ascender) + font.base_line;
    font.other_count = count - 4;
    fseek(output, offsetof(FontFile, coverage), SEEK_SET);
    for (int i = 0; i < ASCII_COUNT; i++)
        font.glyphs[1 + i] = write_glyph(face, FIRST_ASCII + i, output);
    for (int i = 0; i < font.other_count; i++) {
        unsigned code = atoi(arguments[4 + i]);
        font.others[i] = code - FIRST_OTHER;
        font.glyphs[1 + ASCII_COUNT + i] = write_glyph(face, code, output);
    }
    rewind(output);
    fwrite(&font, 1, offsetof(FontFile, coverage), output);
    if (ferror(output) || fclose(output)) err(1, "%s", arguments[3]);
    return 0;
}
