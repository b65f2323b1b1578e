//! What is wrong with a project, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// More faults than this are counted but not shown.
const MAX_SHOWN: usize = 200;

/// A range of bytes in the project's text.
pub type Span = Range<usize>;

/// One mistake.
#[derive(Clone, Debug)]
pub struct Fault {
    span: Option<Span>,
    message: String,
    cure: String,
    is_error: bool,
}

impl Fault {
    /// A mistake that keeps the project from loading.
    pub fn error(
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self {
            span: span.into(),
            message: message.into(),
            cure: cure.into(),
            is_error: true,
        }
    }

    /// Something that loads but is probably not meant.
    pub fn warning(
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self {
            is_error: false,
            ..Self::error(span, message, cure)
        }
    }

    pub fn is_error(&self) -> bool {
        self.is_error
    }
}

/// A fault, with the line that it stands on.
#[derive(Clone, Debug)]
struct Entry {
    fault: Fault,
    place: Option<Place>,
}

#[derive(Clone, Debug)]
struct Place {
    line: usize,
    column: usize,
    source: String,
    /// Within `source`.
    span: Span,
}

impl Place {
    fn new(text: &str, span: &Span) -> Option<Self> {
        let before = text.get(..span.start)?;
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let source = text[start..].lines().next().unwrap_or_default();
        let end = (span.end - start).min(source.len());
        Some(Self {
            line: before.matches('\n').count() + 1,
            column: before[start..].chars().count() + 1,
            source: source.to_owned(),
            span: (span.start - start).min(end)..end,
        })
    }
}

/// Every fault of one file. Its `Display` is the full listing, with source lines.
#[derive(Clone, Debug)]
pub struct Report {
    path: String,
    entries: Vec<Entry>,
    errors: usize,
    warnings: usize,
}

impl Report {
    pub(crate) fn new(path: String, text: &str, mut faults: Vec<Fault>) -> Self {
        let errors = faults.iter().filter(|fault| fault.is_error).count();
        let warnings = faults.len() - errors;
        faults.sort_by_key(|fault| (!fault.is_error, fault.span.as_ref().map(|span| span.start)));
        let entry = |fault: Fault| Entry {
            place: fault.span.as_ref().and_then(|span| Place::new(text, span)),
            fault,
        };
        Self {
            path,
            entries: faults.into_iter().take(MAX_SHOWN).map(entry).collect(),
            errors,
            warnings,
        }
    }

    /// A report of one error that concerns the whole file.
    pub fn single(path: String, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(path, "", vec![Fault::error(None, message, cure)])
    }

    /// The same faults under another name for their file.
    pub fn renamed(self, path: &str) -> Self {
        Self {
            path: path.into(),
            ..self
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The message of each error that is shown, with the number of its line if it has one.
    pub fn errors(&self) -> impl Iterator<Item = (Option<usize>, &str)> {
        let errors = self.entries.iter().filter(|entry| entry.fault.is_error);
        errors
            .map(|Entry { fault, place }| (place.as_ref().map(|place| place.line), &*fault.message))
    }

    /// Each fault as one line of text, for a log or a small screen.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.entries.iter().map(|Entry { fault, place }| {
            let place = place
                .as_ref()
                .map(|place| format!(":{}:{}", place.line, place.column));
            let line = format!(
                "{}{}: {}; {}",
                self.path,
                place.unwrap_or_default(),
                fault.message,
                fault.cure
            );
            line.replace(char::is_control, " ")
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Entry { fault, place } in &self.entries {
            let level = if fault.is_error {
                Level::ERROR
            } else {
                Level::WARNING
            };
            let cure = Level::HELP.message(fault.cure.replace(char::is_control, " "));
            let group = match place {
                Some(place) => level
                    .primary_title(&fault.message)
                    .element(
                        Snippet::source(&place.source)
                            .path(&self.path)
                            .line_start(place.line)
                            .annotation(AnnotationKind::Primary.span(place.span.clone())),
                    )
                    .element(cure),
                None => level
                    .primary_title(format!("{}: {}", self.path, fault.message))
                    .element(cure),
            };
            writeln!(f, "{}\n", Renderer::plain().render(&[group]))?;
        }
        write!(f, "{} error(s), {} warning(s)", self.errors, self.warnings)?;
        if self.errors + self.warnings > self.entries.len() {
            write!(f, "; the first {} are shown", self.entries.len())?;
        }
        Ok(())
    }
}

impl std::error::Error for Report {}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let scored = candidates
        .into_iter()
        .map(|known| (strsim::damerau_levenshtein(&word, known), known));
    let (distance, known) = scored.min()?;
    (distance <= (word.len() / 3).max(1) + 1 && distance < word.len()).then_some(known)
}
