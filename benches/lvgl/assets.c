// Pictures and fonts, ready to draw. They are mapped, as arrays compiled into a program are.
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "font_file.h"
#include "player.h"

enum { MOST_ASSETS = 64 };

typedef union {
    lv_image_dsc_t picture;
    struct {
        lv_font_t font;
        lv_font_fmt_txt_dsc_t tables;
        lv_font_fmt_txt_cmap_t ranges[2];
    };
} Asset;

static Asset assets[MOST_ASSETS];
static int asset_count;

static const void *map(const char *path, uint32_t *size) {
    struct stat status;
    int file = open(path, O_RDONLY);
    if (file < 0 || fstat(file, &status)) fail("cannot open", path);
    void *bytes = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    if (bytes == MAP_FAILED) fail("cannot map", path);
    close(file);
    *size = status.st_size;
    return bytes;
}

// picture WIDTH HEIGHT HAS_ALPHA |FILE
static void load_picture(Asset *asset, const Line *line) {
    asset->picture.header = (lv_image_header_t){
        .magic = LV_IMAGE_HEADER_MAGIC,
        .cf = line->n[2] ? LV_COLOR_FORMAT_RGB565A8 : LV_COLOR_FORMAT_RGB565,
        .w = line->n[0],
        .h = line->n[1],
        .stride = 2 * line->n[0],
    };
    asset->picture.data = map(line->text, &asset->picture.data_size);
}

// film |FILE
static void load_film(Asset *asset, const Line *line) {
    asset->picture.header.magic = LV_IMAGE_HEADER_MAGIC;
    asset->picture.header.cf = LV_COLOR_FORMAT_RAW;
    asset->picture.data = map(line->text, &asset->picture.data_size);
}

// font |FILE
static void load_font(Asset *asset, const Line *line) {
    uint32_t size;
    const FontFile *file = map(line->text, &size);
    asset->ranges[0] = (lv_font_fmt_txt_cmap_t){
        .type = LV_FONT_FMT_TXT_CMAP_FORMAT0_TINY,
        .range_start = FIRST_ASCII,
        .range_length = ASCII_COUNT,
        .glyph_id_start = 1,
    };
    asset->ranges[1] = (lv_font_fmt_txt_cmap_t){
        .type = LV_FONT_FMT_TXT_CMAP_SPARSE_TINY,
        .range_start = FIRST_OTHER,
        .range_length = 0x10000 - FIRST_OTHER,
        .glyph_id_start = 1 + ASCII_COUNT,
        .unicode_list = file->others,
        .list_length = file->other_count,
    };
    asset->tables = (lv_font_fmt_txt_dsc_t){
        .glyph_bitmap = file->coverage,
        .glyph_dsc = file->glyphs,
        .cmaps = asset->ranges,
        .cmap_num = 2,
        .bpp = 8,
        .stride = 1,
    };
    asset->font = (lv_font_t){
        .get_glyph_dsc = lv_font_get_glyph_dsc_fmt_txt,
        .get_glyph_bitmap = lv_font_get_bitmap_fmt_txt,
        .line_height = file->line_height,
        .base_line = file->base_line,
        .kerning = LV_FONT_KERNING_NONE,
        .static_bitmap = 1,
        .dsc = &asset->tables,
    };
}

bool load_asset(const Line *line) {
    void (*load)(Asset *, const Line *) = !strcmp(line->word, "picture") ? load_picture
                                          : !strcmp(line->word, "film")  ? load_film
                                          : !strcmp(line->word, "font")  ? load_font
                                                                         : NULL;
    if (!load) return false;
    if (asset_count == MOST_ASSETS) fail("too many assets at", line->text);
    load(&assets[asset_count++], line);
    return true;
}

const void *asset(int32_t number) {
    if (number < 0 || number >= asset_count) fail("a widget names an undeclared", "asset");
    return &assets[number];
}
