//! Other names for parts of `text_file::fields`, by which the records' readers call them.

use std::ops::{Deref, DerefMut};

use super::context::{Context, Fields, RecordState};
use crate::project::{Environment, Source, json_schema};
use crate::text_file::fault::{Fault, Span};
use crate::text_file::fields::{Kind, Plain, Schema, Value};

// `project` exports these two names, which nothing else uses.
#[allow(unused_imports)]
use crate::project::{integer as _, wrong_value as _};
#[allow(dead_code, non_upper_case_globals)]
pub const wrong_value: () = ();

/// `Kind<Context<'_>>`.
pub trait Parse: Sized {
    type Output;
    fn wanted(&self) -> String;
    fn schema(&self, context: &mut Context<'_>) -> Schema;
    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Self::Output>;
    fn read(&self, key: &str, value: &Value<'_>, to: &mut Context<'_>) -> Option<Self::Output> {
        Kind::read(self, key, value, to)
    }
}

impl<P: Parse> Kind<Context<'_>> for P {
    type Output = P::Output;
    fn wanted(&self) -> String {
        Parse::wanted(self)
    }
    fn schema(&self, context: &mut Context<'_>) -> Schema {
        Parse::schema(self, context)
    }
    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<P::Output> {
        Parse::parse(self, value, context)
    }
}

impl<T> Plain<T> {
    /// The field `wanted`.
    pub fn wanted(&self) -> String {
        self.wanted.into()
    }

    /// `Kind::parse`.
    pub fn parse(&self, value: &Value<'_>, _: &mut Context<'_>) -> Option<T> {
        (self.parse)(value)
    }
}

impl<'a> Context<'a> {
    /// [`Context::with_schema`].
    pub fn new(source: &'a Source, environment: &'a Environment) -> Self {
        Self::with_schema(source, environment, json_schema)
    }

    /// `fields::Context::refuse`.
    pub fn refuse<T>(&mut self, span: Span, what: impl Into<String>, cure: &str) -> Option<T> {
        self.faults.push(Fault::error(span, what, cure));
        None
    }
}

impl<'c> Fields<'_, 'c> {
    /// `try_required`.
    pub fn needed<K: Kind<Context<'c>>>(&mut self, key: &'static str, of: K) -> Option<K::Output> {
        self.try_required(key, of)
    }

    /// `refuse_if_missing`.
    pub fn insist(&mut self, key: &'static str, kind: &impl Kind<Context<'c>>) {
        self.refuse_if_missing(key, kind);
    }
}

/// `fields.opcode` and `fields.extent` are those of `fields.state`.
impl Deref for Fields<'_, '_> {
    type Target = RecordState;
    fn deref(&self) -> &RecordState {
        &self.state
    }
}

impl DerefMut for Fields<'_, '_> {
    fn deref_mut(&mut self) -> &mut RecordState {
        &mut self.state
    }
}
