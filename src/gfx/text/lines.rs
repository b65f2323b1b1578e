//! Where lines end.

use std::ops::Range;

/// A character with the room that it takes.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub character: char,
    pub width: i32,
}

/// Splits one paragraph into lines no wider than `limit`, and gives the cells of each.
///
/// A line ends between words, or CJK characters, unless `anywhere` is set or a
/// word alone is too wide. Spaces at a break between words belong to neither line.
pub(super) fn wrap(text: &str, cells: &[Cell], limit: i32, anywhere: bool) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut break_allowed = None;
    let (mut start, mut width, mut index) = (0, 0, 0);
    while let Some(cell) = cells.get(index) {
        let hangs = !anywhere && cell.character == ' ';
        if width + cell.width <= limit || index == start || cell.width == 0 || hangs {
            width += cell.width;
            index += 1;
            continue;
        }
        let mut end = index;
        if !anywhere {
            let break_allowed: &Vec<bool> =
                break_allowed.get_or_insert_with(|| break_opportunities(text));
            index = (start + 1..=index)
                .rfind(|&at| break_allowed[at])
                .unwrap_or(index);
            let last_ink = (start..index).rfind(|&at| cells[at].character != ' ');
            end = last_ink.map_or(start, |at| at + 1);
        }
        lines.push(start..end);
        (start, width) = (index, 0);
    }
    lines.push(start..cells.len());
    lines
}

/// For each character, whether a line may start with it.
fn break_opportunities(text: &str) -> Vec<bool> {
    let mut breaks = unicode_linebreak::linebreaks(text).peekable();
    text.char_indices()
        .map(|(offset, _)| breaks.next_if(|(at, _)| *at == offset).is_some())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str, limit: i32, anywhere: bool) -> Vec<String> {
        let width = 1;
        let cell = |character| Cell { character, width };
        let cells: Vec<_> = text.chars().map(cell).collect();
        let line = |range: Range<usize>| cells[range].iter().map(|cell| cell.character).collect();
        let ranges = wrap(text, &cells, limit, anywhere);
        ranges.into_iter().map(line).collect()
    }

    #[test]
    fn lines_break_between_words() {
        assert_eq!(lines("tank is  empty", 7, false), ["tank is", "empty"]);
    }

    #[test]
    fn a_word_wider_than_the_line_is_cut() {
        let cut = lines("a temperature", 5, false);
        assert_eq!(cut, ["a", "tempe", "ratur", "e"]);
        assert_eq!(lines("ab", 0, false), ["a", "b"]);
    }

    #[test]
    fn chinese_breaks_between_characters_but_not_before_a_full_stop() {
        assert_eq!(lines("水温过高。请等", 4, false), ["水温过", "高。请等"]);
    }

    #[test]
    fn the_chips_layout_breaks_at_any_character() {
        assert_eq!(lines("tank is empty", 6, true), ["tank i", "s empt", "y"]);
    }
}
