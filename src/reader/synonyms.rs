//! The words that people bring from other UI tools, and what paneld has in their place.
//!
//! Each list is one string of words in the form of [`normalize`].

/// Words for a kind of record, and the kinds that do that job.
const RECORDS: &[(&str, &str)] = &[
    (
        "label caption title heading string statictext textview textdisplay",
        "text",
    ),
    ("number numeric value digits counter", "text glyph_text"),
    (
        "chart graph plot waveform trend scope linechart sparkline",
        "curve",
    ),
    ("gauge meter dial pointer speedometer", "needle ring"),
    ("progress progressbar level bargraph", "bar"),
    ("arc progressring donut", "ring"),
    ("knob rotary arcslider", "ring_slider"),
    ("scrollbar seekbar trackbar fader range", "slider"),
    ("btn pushbutton imagebutton imgbtn key", "button"),
    ("hotspot touch toucharea touchzone zone region", "area"),
    (
        "img pic icon bitmap sprite logo photo wallpaper",
        "picture image",
    ),
    (
        "input edit textbox textarea textfield textinput entry spinbox",
        "keypad keyboard",
    ),
    ("numpad numberpad pinpad", "keypad"),
    ("animation anim spinner", "gif slideshow"),
    ("marquee ticker", "scroll"),
    ("tabs tabview tileview carousel", "pager gallery"),
    ("rect panel frame card container border", "rectangle"),
    ("triangle", "polygon"),
    ("oval", "ellipse"),
    ("dot pixel led", "point circle"),
    ("grid", "table"),
    ("qrcode barcode", "qr"),
    ("clock time date rtc", "digital_clock analog_clock"),
    ("audio beep buzzer wav mp3", "sound music"),
    ("movie mp4", "video"),
    ("gesture", "swipe"),
    ("script action event startup init", "macro"),
];

/// Words for a key, and the keys that they may stand for, likeliest first.
const KEYS: &[(&str, &str)] = &[
    (
        "x y left top pos position xy location origin offset",
        "at center",
    ),
    ("at centre cx cy", "center"),
    ("center centre", "at"),
    ("w width", "width size"),
    ("h height", "height size"),
    ("dimensions", "size"),
    ("fontsize textsize pointsize", "size"),
    (
        "src source path filename image img picture pic icon bitmap url",
        "file files",
    ),
    ("file images pictures frames photos", "files"),
    ("files", "file"),
    (
        "pressedimage pressedfile imagepressed filepressed down active",
        "pressed",
    ),
    (
        "color colour fg foreground textcolor fontcolor forecolor",
        "color fill",
    ),
    (
        "bg bgcolor backcolor background backgroundcolor",
        "background track fill",
    ),
    ("fill fillcolor", "fill color"),
    (
        "border outline bordercolor linecolor strokecolor stroke",
        "stroke color",
    ),
    (
        "borderwidth linewidth thickness strokewidth",
        "stroke_width width",
    ),
    ("r cornerradius borderradius rounded", "radius radii"),
    ("radius", "radii"),
    ("x1 y1 start p1", "from"),
    ("x2 y2 end p2", "to"),
    (
        "action onclick onpress onrelease ontap ontouch click callback command commands steps script goto",
        "actions",
    ),
    ("alignment textalign halign justify", "align"),
    ("verticalalign", "valign"),
    ("orientation dir", "direction axis"),
    ("direction", "axis"),
    ("rotation angle", "rotate"),
    ("alpha transparency", "opacity"),
    ("loop", "repeat wrap"),
    ("interval delay duration period speed", "interval_ms"),
    ("maximum maxvalue", "max"),
    ("minimum minvalue", "min"),
    ("maxlen maxchars length digits", "max_length"),
    ("placeholder hint title label", "prompt"),
    ("default initial val", "value"),
    ("handle thumb", "knob"),
    ("fontfile fontfamily typeface", "font"),
    ("charset codepage", "encoding"),
    ("series lines traces", "channels"),
    ("buttons", "icons"),
    ("cols", "columns"),
    ("objname identifier", "name"),
    ("index number", "id"),
];

/// The cure for a mistake that renaming the key would not correct.
struct Explanation {
    /// The innermost keys of the tables that it is for. `/` is the top, and `*` any other.
    tables: &'static str,
    words: &'static str,
    cure: &'static str,
    /// The keys that the cure adds.
    supplies: &'static str,
}

const EXPLANATIONS: &[Explanation] = &[
    Explanation {
        tables: "/",
        words: "page screens view window form scene",
        cure: "a page is a [[picture]] or a filled [[rectangle]] as large as the screen; list it and what stands on it in the `actions` of a [[macro]]",
        supplies: "",
    },
    Explanation {
        tables: "/",
        words: "switch toggle checkbox radio radiobutton dropdown combobox list menu",
        cure: "build it from [[button]] records, one for each state or choice; a button takes the place of one with the same `at`",
        supplies: "",
    },
    Explanation {
        tables: "/",
        words: "variable var timer",
        cure: "remove it; the host keeps values and times, and sends what the panel should show",
        supplies: "",
    },
    Explanation {
        tables: "/",
        words: "version",
        cure: "write `format = 1` instead",
        supplies: "format",
    },
    Explanation {
        tables: "screen",
        words: "size resolution",
        cure: "write `width` and `height` instead",
        supplies: "width height",
    },
    Explanation {
        tables: "slider ring_slider",
        words: "min max minimum maximum range step",
        cure: "remove it; a slider always reports 0 to 100, which the host scales",
        supplies: "",
    },
    Explanation {
        tables: "keypad",
        words: "min max minimum maximum range",
        cure: "remove it; the host checks the number that is entered, and the keypad limits only its length",
        supplies: "",
    },
    Explanation {
        tables: "bar",
        words: "min minimum",
        cure: "remove it; a bar always starts at 0",
        supplies: "",
    },
    Explanation {
        tables: "needle ring",
        words: "min max minimum maximum range",
        cure: "remove it; the host scales its value and sends degrees",
        supplies: "",
    },
    Explanation {
        tables: "text glyph_text qr bar needle ring",
        words: "text txt label caption content string data url value val default initial",
        cure: "remove it; the host sends the value, or an action does with the record's name, a space and the value",
        supplies: "",
    },
    Explanation {
        tables: "button icons",
        words: "size width height w h color background fill radius",
        cure: "remove it; a button has the size and look of its picture. For one with no picture, put an [[area]] over a [[rectangle]]",
        supplies: "",
    },
    Explanation {
        tables: "button icons area rectangle",
        words: "text txt label caption title font fontsize",
        cure: "remove it; a label is a [[text]] record of its own, drawn after this one",
        supplies: "",
    },
    Explanation {
        tables: "area",
        words: "color background fill stroke radius file image",
        cure: "remove it; an area is invisible, so draw a [[rectangle]] or [[picture]] at its place",
        supplies: "",
    },
    Explanation {
        tables: "picture image items translucent gif slide_in",
        words: "size width height w h scale",
        cure: "remove it; a picture is drawn at the size of its file",
        supplies: "",
    },
    Explanation {
        tables: "picture",
        words: "file src path image at x y pos position",
        cure: "write `items = [{ file = \"home.png\", at = [0, 0] }]`",
        supplies: "items",
    },
    Explanation {
        tables: "image",
        words: "at x y pos position",
        cure: "remove it, since the host gives an image's place; a [[picture]] has a place of its own",
        supplies: "",
    },
    Explanation {
        tables: "rectangle box",
        words: "at size x y width height w h pos position",
        cure: "give two opposite corners instead, as `from = [x, y]` and `to = [x, y]`",
        supplies: "from to",
    },
    Explanation {
        tables: "area",
        words: "from to x1 y1 x2 y2",
        cure: "write `at = [x, y]` and `size = [width, height]` instead",
        supplies: "at size",
    },
    Explanation {
        tables: "text glyph_text picture image items rectangle circle ellipse polygon gif",
        words: "actions action onclick onpress onrelease ontap ontouch",
        cure: "this record does not answer to touch; put an [[area]] over it, and give that the actions",
        supplies: "",
    },
    Explanation {
        tables: "pager",
        words: "page",
        cure: "write `pages`, and start each page with [[pager.pages]]",
        supplies: "pages",
    },
    Explanation {
        tables: "swipe",
        words: "action actions direction",
        cure: "give the actions under their direction instead, as `left = [\"home\"]`",
        supplies: "",
    },
    Explanation {
        tables: "*",
        words: "visible hidden enabled z zindex layer page parent",
        cure: "remove it; a record is drawn on top when the host or an action calls it up, and goes with the next page",
        supplies: "",
    },
];

/// Tables and keys of `paneld.toml`.
const CONFIG: &str = "serial uart baud baudrate port device display rotation rotate orientation backlight brightness driver controller";

/// In lower case and with no separators, so that `onClick` and `on_click` are one word.
pub fn normalize(key: &str) -> String {
    let letters = key.chars().filter(|letter| !"_- ".contains(*letter));
    letters.flat_map(char::to_lowercase).collect()
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The word, and at the top of the file its singular too.
fn forms<'a>(path: &[&str], word: &'a str) -> [&'a str; 2] {
    let singular = word.strip_suffix('s').filter(|_| path.is_empty());
    [word, singular.unwrap_or(word)]
}

/// The keys that `word` may stand for in the table at `path`. The table may lack them.
pub fn keys_for(path: &[&str], word: &str) -> impl Iterator<Item = &'static str> {
    let rows = if path.is_empty() { RECORDS } else { KEYS };
    let forms = forms(path, word);
    rows.iter()
        .filter(move |(words, _)| forms.iter().any(|form| has(words, form)))
        .flat_map(|(_, names)| names.split(' '))
}

/// The cure for `word` in the table at `path`, and the list of the keys that it adds.
pub fn explanation(path: &[&str], word: &str) -> Option<(&'static str, &'static str)> {
    let is_here = |tables: &str| match path.last() {
        Some(table) => tables == "*" || has(tables, table),
        None => tables == "/",
    };
    let forms = forms(path, word);
    let mut rows = EXPLANATIONS.iter().filter(|row| is_here(row.tables));
    let row = rows.find(|row| forms.iter().any(|form| has(row.words, form)))?;
    Some((row.cure, row.supplies))
}

/// Whether `word` names a setting of the board.
pub fn is_of_config(word: &str) -> bool {
    has(CONFIG, word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::json_schema;

    #[test]
    fn every_record_key_and_table_that_is_named_exists() {
        let schema = json_schema();
        for kind in RECORDS.iter().flat_map(|(_, kinds)| kinds.split(' ')) {
            assert_eq!(schema["properties"][kind]["type"], "array", "{kind}");
        }
        let keys = KEYS.iter().map(|(_, keys)| *keys);
        let others = EXPLANATIONS
            .iter()
            .flat_map(|row| [row.tables, row.supplies]);
        let text = schema.to_string();
        for key in keys.chain(others).flat_map(str::split_whitespace) {
            assert!(
                has("/ *", key) || text.contains(&format!("\"{key}\":{{")),
                "{key}"
            );
        }
    }
}
