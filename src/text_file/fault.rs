//! What is wrong with a text file, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::spelling::Speller;

/// More faults than this are counted but not shown.
pub(super) const MAX_SHOWN: usize = 200;

/// A longer line is not quoted. A generated file may be one line, with every fault on it.
const MAX_QUOTED: usize = 4096;

/// The most bytes of a message or a cure. They quote keys and values, which may be of any length.
const MAX_MESSAGE: usize = 1000;

/// A range of bytes in a file's text.
pub type Span = Range<usize>;

/// One mistake.
#[derive(Clone, Debug)]
pub struct Fault {
    span: Option<Span>,
    message: String,
    cure: String,
    is_error: bool,
    /// For something that is given twice, the offset of its first occurrence.
    first: Option<usize>,
}

impl Fault {
    /// A mistake that keeps the file from being used.
    pub fn error(
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self {
            span: span.into(),
            message: abridged(message.into()),
            cure: abridged(cure.into()),
            is_error: true,
            first: None,
        }
    }

    /// Marks a repetition. The message will name the line of the `first` occurrence, an offset.
    pub fn repeating(self, first: Option<usize>) -> Self {
        Self { first, ..self }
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
}

/// The text, with its middle left out if it is too long.
fn abridged(text: String) -> String {
    if text.len() <= MAX_MESSAGE {
        return text;
    }
    let boundary = |from| (from..text.len()).find(|at| text.is_char_boundary(*at));
    let [head, tail] = [200, text.len() - 200].map(|from| boundary(from).unwrap_or(text.len()));
    format!("{}...{}", &text[..head], &text[tail..])
}

/// The faults of one file. It keeps those that a [`Report`] shows, and counts the rest.
#[derive(Default)]
pub struct Faults {
    kept: Vec<Fault>,
    errors: usize,
    warnings: usize,
    /// Finds the suggestions for the cures, with one limit on work for the whole file.
    pub speller: Speller,
}

impl Faults {
    pub fn push(&mut self, fault: Fault) {
        match fault.is_error {
            true => self.errors += 1,
            false => self.warnings += 1,
        }
        self.kept.push(fault);
        if self.kept.len() == 2 * MAX_SHOWN {
            self.keep_shown();
        }
    }

    /// Drops the faults that will not be shown. Errors come first, in the order of the file.
    fn keep_shown(&mut self) {
        let rank = |fault: &Fault| (!fault.is_error, fault.span.as_ref().map(|span| span.start));
        self.kept.sort_by_key(rank);
        self.kept.truncate(MAX_SHOWN);
    }

    /// The first `count` of the faults that would be shown.
    pub fn first(mut self, count: usize) -> Vec<Fault> {
        self.keep_shown();
        self.kept.truncate(count);
        self.kept
    }

    /// How many faults there are, shown or not.
    pub fn count(&self) -> usize {
        self.errors + self.warnings
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }
}

impl From<Vec<Fault>> for Faults {
    fn from(all: Vec<Fault>) -> Self {
        let mut faults = Self::default();
        all.into_iter().for_each(|fault| faults.push(fault));
        faults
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
    /// The line's text and the fault's place in that, unless the line is too long.
    quote: Option<(String, Span)>,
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
            quote: (source.len() <= MAX_QUOTED)
                .then(|| (source.to_owned(), (span.start - start).min(end)..end)),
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
    pub(crate) fn new(path: String, text: &str, faults: impl Into<Faults>) -> Self {
        let mut faults = faults.into();
        faults.keep_shown();
        let entry = |mut fault: Fault| {
            if let Some(first) = fault.first.and_then(|at| Place::new(text, &(at..at))) {
                fault.message += &format!(", on line {}", first.line);
            }
            let place = fault.span.as_ref().and_then(|span| Place::new(text, span));
            Entry { fault, place }
        };
        Self {
            path,
            entries: faults.kept.into_iter().map(entry).collect(),
            errors: faults.errors,
            warnings: faults.warnings,
        }
    }

    /// A report of one error that concerns the whole file.
    pub fn single(path: String, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(path, "", vec![Fault::error(None, message, cure)])
    }

    /// Adds warnings that concern the whole file.
    pub fn with_warnings(mut self, warnings: Vec<Fault>) -> Self {
        self.warnings += warnings.len();
        let room = MAX_SHOWN.saturating_sub(self.entries.len());
        for fault in warnings.into_iter().take(room) {
            self.entries.push(Entry { fault, place: None });
        }
        self
    }

    /// Changes the path by which the report names its file.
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
        self.entries.iter().map(|entry| {
            format!("{}; {}", self.headline(entry), entry.fault.cure).replace(char::is_control, " ")
        })
    }

    /// A fault's place and message.
    fn headline(&self, Entry { fault, place }: &Entry) -> String {
        let (path, message) = (&self.path, &fault.message);
        match place {
            Some(Place { line, column, .. }) => format!("{path}:{line}:{column}: {message}"),
            None => format!("{path}: {message}"),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for entry @ Entry { fault, place } in &self.entries {
            let level = if fault.is_error {
                Level::ERROR
            } else {
                Level::WARNING
            };
            let cure = Level::HELP.message(fault.cure.replace(char::is_control, " "));
            let group = match place {
                Some(Place {
                    line,
                    quote: Some((source, span)),
                    ..
                }) => level
                    .primary_title(&fault.message)
                    .element(
                        Snippet::source(source)
                            .path(&self.path)
                            .line_start(*line)
                            .annotation(AnnotationKind::Primary.span(span.clone())),
                    )
                    .element(cure),
                _ => level.primary_title(self.headline(entry)).element(cure),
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
