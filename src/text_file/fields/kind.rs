//! The two traits of the reader: a kind of value, and what a file format adds to the reading.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::schema::Schema;
use crate::text_file::fault::{Fault, Faults, Span};

/// A TOML value with its place in the text.
pub type Value<'a> = Spanned<DeValue<'a>>;

/// One kind of value, in files that are read with the context `C`.
pub trait Kind<C: Context>: Sized {
    type Output;

    /// What the value must be, in words that follow "write".
    fn wanted(&self) -> String;

    /// The same for an editor. It may admit more than `parse` does, and never less.
    fn schema(&self, context: &mut C) -> Schema;

    /// `None` if the value is not of this kind. A fault of any other sort is
    /// noted in `context`, and then too the result may be `None`.
    fn parse(&self, value: &Value<'_>, context: &mut C) -> Option<Self::Output>;

    /// Parses the value of `key`, and makes sure that a failure is noted.
    fn read(&self, key: &str, value: &Value<'_>, context: &mut C) -> Option<Self::Output> {
        let noted = context.faults().count();
        let output = self.parse(value, context);
        if output.is_some() || context.faults().count() != noted {
            return output;
        }
        let cure = context.cure_for_value(value, self);
        let cure = cure.unwrap_or_else(|| usual_cure(value.get_ref(), &self.wanted()));
        context.refuse_value(key, value, cure)
    }
}

fn usual_cure(value: &DeValue<'_>, wanted: &str) -> String {
    let is_quoted = value.as_str().is_some_and(|text| {
        (wanted.starts_with("a whole number") && text.parse::<i64>().is_ok())
            || (wanted.starts_with("true") && text.parse::<bool>().is_ok())
    });
    if is_quoted {
        format!("write {wanted}, without quotes")
    } else if wanted.starts_with("a table") && value.is_array() {
        format!("write {wanted}, with its heading in single brackets")
    } else {
        format!("write {wanted}")
    }
}

/// The state of reading one file, and the cures that are special to its format.
pub trait Context: Sized {
    /// What a reader may note about the table that it is reading.
    type TableState: Default;

    fn faults(&mut self) -> &mut Faults;

    /// The keys that lead from the top of the file to what is being read.
    fn path(&mut self) -> &mut Vec<&'static str>;

    fn advise(&mut self, key: &UnknownKey<'_>) -> Advice;

    /// A better cure than the usual one, for a `value` that is not of its `kind`.
    fn cure_for_value(&mut self, value: &Value<'_>, kind: &impl Kind<Self>) -> Option<String>;

    /// A better cure than the usual one, for a required key that is missing.
    fn cure_for_missing(&self, _key: &str) -> Option<&'static str> {
        None
    }

    /// Notes an error, and gives the `None` that the caller returns.
    fn refuse<T>(&mut self, span: Span, message: String, cure: String) -> Option<T> {
        self.faults().push(Fault::error(span, message, cure));
        None
    }

    /// As [`Context::refuse`], for a `value` that `key` does not take.
    fn refuse_value<T>(&mut self, key: &str, value: &Value<'_>, cure: String) -> Option<T> {
        let message = format!("this is not a value for `{key}`");
        self.refuse(value.span(), message, cure)
    }
}

/// A key that no reader asked for.
pub struct UnknownKey<'a> {
    pub name: &'a str,
    pub value: &'a Value<'a>,
    pub table: &'a DeTable<'a>,
    /// The keys that its table takes.
    pub known: &'a [&'static str],
}

/// What to do about an [`UnknownKey`].
pub struct Advice {
    pub cure: String,
    /// The keys that the table has once the cure is followed.
    pub supplies: Vec<&'static str>,
}

impl<T: Into<String>> From<T> for Advice {
    fn from(cure: T) -> Self {
        Self {
            cure: cure.into(),
            supplies: Vec::new(),
        }
    }
}
