//! "Did you mean": the known word that a wrong one is nearest to.

/// How many pairs of letters a [`Speller`] compares in all.
const MAX_COMPARISONS: usize = 20_000_000;

/// No more of a word is looked at.
const MAX_LETTERS: usize = 64;

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    Speller::default().nearest(word, candidates)
}

/// Makes the suggestions for one file. Each search reads every candidate, so thousands of mistakes
/// and candidates would take minutes. After a fixed amount of work it stops suggesting.
#[derive(Default)]
pub struct Speller {
    compared: usize,
}

impl Speller {
    /// As [`nearest`], but `None` once the limit on work is reached.
    pub fn nearest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if self.compared > MAX_COMPARISONS {
            return None;
        }
        let letters = word.chars().take(MAX_LETTERS);
        let word: String = letters.flat_map(char::to_lowercase).collect();
        let scored = candidates.into_iter().map(|known| {
            // Setting a comparison up costs as much as a short word does.
            let cost = (word.len() + 4) * (known.len() + 4);
            self.compared = self.compared.saturating_add(cost);
            match word.eq_ignore_ascii_case(known) {
                true => (0, known),
                false => (strsim::damerau_levenshtein(&word, known), known),
            }
        });
        let (distance, known) = scored.min()?;
        (distance <= (word.len() / 3).max(1) + 1 && distance < word.len()).then_some(known)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speller_suggests_until_its_limit_on_work() {
        let mut speller = Speller::default();
        assert_eq!(speller.nearest("Widht", ["at", "width"]), Some("width"));
        assert_eq!(speller.nearest("size", ["at", "width"]), None);
        speller.compared = MAX_COMPARISONS;
        assert_eq!(speller.nearest("widht", ["width"]), Some("width"));
        assert_eq!(speller.nearest("widht", ["width"]), None);
    }
}
