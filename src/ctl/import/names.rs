//! Names for records and files. They are ASCII identifiers, so that they suit C and a shell too.

/// A name takes no more words once it would be longer than this.
const MAX_LENGTH: usize = 32;

/// The ASCII words of `text` from the first that starts with a letter, in lower case and joined by `_`.
pub fn slug(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_ascii_alphanumeric())
        .skip_while(|word| !word.starts_with(|first: char| first.is_ascii_alphabetic()))
        .filter(|word| !word.is_empty());
    let mut slug = String::new();
    for word in words {
        if slug.len() + word.len() > MAX_LENGTH {
            break;
        }
        slug = format!("{slug}{}_", word.to_ascii_lowercase());
    }
    slug.trim_end_matches('_').into()
}
