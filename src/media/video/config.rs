//! The `[camera]` table. Its type is in `wire`, since `paneld-video` is sent a copy.

use super::wire::{CameraConfig, CameraFormat};
use crate::text_file::settings::{PATH, Section, Table, U16_PAIR, Word};

const FORMAT: Word<CameraFormat> = Word(&[
    ("yuyv", CameraFormat::Yuyv),
    ("nv12", CameraFormat::Nv12),
    ("mjpeg", CameraFormat::Mjpeg),
]);

impl Section for CameraConfig {
    fn read(table: &mut Table<'_>) -> Self {
        let default = Self::default();
        Self {
            device: table.or("device", PATH, default.device),
            size: table.or("size", U16_PAIR, default.size),
            format: table.optional("format", FORMAT),
        }
    }
}
