//! Whether there is memory to parse a `panel.toml`. The parser aborts if it runs out.
//!
//! A limit on the file's size cannot replace this estimate. A dense file takes a hundred times its
//! size, so a limit that is safe on a 64 MB board would refuse ordinary projects.

/// What the parser keeps, in bytes, for a bracket or line, for a value and for a table.
const MARK: usize = 6 * size_of::<usize>();
const VALUE: usize = 18 * size_of::<usize>();
const TABLE: usize = 150 * size_of::<usize>();

/// Smaller needs are not tested: once glibc has freed such a block, it keeps later ones of that
/// size on its heap.
const SMALLEST_PROBE: usize = 32 << 20;

/// The megabytes that parsing `text` takes, if the system refuses to reserve that many.
pub fn shortfall(text: &str) -> Option<usize> {
    let bytes = estimate(text);
    // The block is never touched. Linux refuses it beyond the process's limits or all memory.
    let mut block = Vec::<u8>::new();
    let is_refused = bytes > SMALLEST_PROBE && block.try_reserve_exact(bytes).is_err();
    std::hint::black_box(block);
    is_refused.then_some(bytes >> 20)
}

fn estimate(text: &str) -> usize {
    text.lines().map(line_cost).fold(0, usize::saturating_add)
}

fn line_cost(line: &str) -> usize {
    let is_header = line.trim_start().starts_with('[');
    let mut cost = if is_header { TABLE } else { MARK };
    let mut bytes = line.bytes();
    while let Some(byte) = bytes.next() {
        cost = cost.saturating_add(match byte {
            b'#' => break,
            b'"' | b'\'' => {
                while let Some(inner) = bytes.next().filter(|inner| *inner != byte) {
                    if inner == b'\\' && byte == b'"' {
                        bytes.next();
                    }
                }
                MARK
            }
            b'{' | b'.' => TABLE,
            b',' | b'=' => VALUE,
            b'[' | b']' | b'}' => MARK,
            _ => 0,
        });
    }
    cost
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_strings_and_comments_hold_costs_nothing() {
        let plain = estimate("a = ['b', \"c\"]");
        assert_eq!(estimate("a = ['{.,#\\', \"\\\"{.,\"] # {.,"), plain);
        assert_eq!(estimate("a.b = ['b', \"c\"]"), plain + TABLE);
    }
}
