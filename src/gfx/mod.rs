//! Integer RGB565 drawing.

mod canvas;
mod color;
mod damage;
mod geometry;

pub use canvas::Canvas;
pub use color::Color;
pub use damage::Damage;
pub use geometry::{Point, Rect, Rotation, Size};
