//! A snapshot is a row of sections, each with a tag and a version of its own.
//!
//! A reader passes over tags that it does not know, so new state gets a new section and costs no
//! old one. The data is in postcard's format, which has no names: **after a change to a type in
//! a section, raise its version and keep reading the old one.**

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::protocol::RecordKey;

/// The bytes are no snapshot and journal that this release could have written for this project.
#[derive(Debug, PartialEq, Eq)]
pub struct Damaged;

impl Damaged {
    /// Fails unless what was read `is_valid`.
    pub fn unless(is_valid: bool) -> Result<(), Self> {
        is_valid.then_some(()).ok_or(Self)
    }
}

/// One section, as it is stored.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Section<'a> {
    pub tag: &'a str,
    pub version: u8,
    /// The record whose layer this is.
    pub record: Option<RecordKey>,
    pub data: &'a [u8],
}

impl<'a> Section<'a> {
    /// The tag of each record's layer.
    pub const RECORD: &'static str = "record";

    /// The data, if it has this version.
    pub fn bytes(&self, version: u8) -> Result<&'a [u8], Damaged> {
        Damaged::unless(self.version == version).map(|()| self.data)
    }

    /// The value that is all of the data, if that has this version.
    pub fn read<T: DeserializeOwned>(&self, version: u8) -> Result<T, Damaged> {
        let (value, rest) = postcard::take_from_bytes(self.bytes(version)?).map_err(|_| Damaged)?;
        Damaged::unless(rest.is_empty()).map(|()| value)
    }
}

/// The bytes of whole sections.
#[derive(Clone, Copy)]
pub struct Sections<'a>(&'a [u8]);

impl<'a> Sections<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Damaged> {
        let mut rest = Self(bytes);
        rest.by_ref().for_each(drop);
        Damaged::unless(rest.0.is_empty()).map(|()| Self(bytes))
    }

    /// The first with this tag.
    pub fn get(mut self, tag: &str) -> Option<Section<'a>> {
        self.find(|section| section.tag == tag)
    }

    /// The value under `tag`, or the default if there is no such section.
    pub fn read<T: DeserializeOwned + Default>(self, tag: &str, version: u8) -> Result<T, Damaged> {
        self.get(tag)
            .map_or_else(|| Ok(T::default()), |section| section.read(version))
    }
}

impl<'a> Iterator for Sections<'a> {
    type Item = Section<'a>;

    fn next(&mut self) -> Option<Section<'a>> {
        let (section, rest) = postcard::take_from_bytes(self.0).ok()?;
        self.0 = rest;
        Some(section)
    }
}

/// A section's tag, version and record.
type Head<'a> = (&'a str, u8, Option<RecordKey>);

/// Gathers sections as parts to be joined end to end. Pixels are lent and not copied.
pub struct SectionWriter<'a> {
    parts: Vec<Cow<'a, [u8]>>,
    /// What follows the last of those.
    tail: Vec<u8>,
    room: usize,
    error: Option<postcard::Error>,
}

impl<'a> SectionWriter<'a> {
    /// One that fails rather than hold more than `room` bytes of data.
    pub fn new(room: usize) -> Self {
        Self {
            parts: Vec::new(),
            tail: Vec::new(),
            room,
            error: None,
        }
    }

    /// How many more bytes of data it takes.
    pub fn room(&self) -> usize {
        self.room
    }

    pub fn add(&mut self, tag: &str, version: u8, value: &impl Serialize) {
        self.add_value((tag, version, None), value);
    }

    /// Adds the state of a record's layer.
    pub fn add_record(&mut self, key: RecordKey, version: u8, value: &impl Serialize) {
        self.add_value((Section::RECORD, version, Some(key)), value);
    }

    /// Adds one section with all these pixels, in the board's byte order.
    pub fn add_planes(&mut self, tag: &str, version: u8, planes: &[&'a [u16]]) {
        let parts = planes.iter().map(|plane| bytemuck::cast_slice(plane));
        self.add_bytes(tag, version, parts.collect());
    }

    pub fn add_bytes(&mut self, tag: &str, version: u8, parts: Vec<&'a [u8]>) {
        let length = parts.iter().map(|part| part.len()).sum();
        let begun = self.begin((tag, version, None), length);
        self.error = self.error.take().or(begun.err());
        self.parts.push(std::mem::take(&mut self.tail).into());
        self.parts.extend(parts.into_iter().map(Cow::Borrowed));
    }

    fn add_value(&mut self, head: Head<'_>, value: &impl Serialize) {
        // It is measured first, since it may be far too large to build.
        let added = postcard::experimental::serialized_size(value)
            .and_then(|length| self.begin(head, length))
            .and_then(|()| postcard::to_io(value, &mut self.tail).map(drop));
        self.error = self.error.take().or(added.err());
    }

    /// Writes all of a [`Section`] but the bytes of its data.
    fn begin(&mut self, head: Head<'_>, length: usize) -> postcard::Result<()> {
        let room = self.room.checked_sub(length);
        self.room = room.ok_or(postcard::Error::SerializeBufferFull)?;
        self.tail.reserve(length);
        postcard::to_io(&(head, length), &mut self.tail).map(drop)
    }

    pub fn finish(mut self) -> postcard::Result<Vec<Cow<'a, [u8]>>> {
        self.parts.push(self.tail.into());
        self.error.map_or(Ok(self.parts), Err)
    }
}
