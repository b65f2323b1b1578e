//! Integer RGB565 drawing.

mod canvas;
mod color;
mod coverage;
mod damage;
mod figure;
mod film;
mod frame;
mod gauge;
mod geometry;
mod kernels;
mod painter;
mod path;
mod picture;
mod plot;
mod png;
mod shape;
mod text;
mod turn;

pub use canvas::Canvas;
pub use color::Color;
pub use coverage::Coverage;
pub use damage::Damage;
pub use figure::Figure;
pub use film::{Film, FilmWriter};
pub use frame::Frame;
pub use gauge::{Band, Pointer};
pub use geometry::{Align, Point, Rect, Rotation, Size};
pub use painter::{Blend, Painter};
pub use path::{Path, Raster, center_of, heading};
pub use picture::{Picture, Transparency};
pub use plot::{Chart, Plot};
pub use shape::{Cuboid, Cylinder, Grid, Ink, Shape};
pub use text::{Face, FontBytes, Highlight, TextBlock, TextFrame, TextStyle, Typesetter};
pub use zeno::Vector;
