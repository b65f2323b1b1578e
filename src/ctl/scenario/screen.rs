//! Comparing the screen with what is expected of it.

use std::collections::HashSet;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use image::ImageReader;

use crate::assets::{File, Source};
use crate::ctl::output::print_line;
use crate::gfx::{Canvas, Color, Point, Rect, Size};

/// The colour that marks a pixel that differs.
const MARK: Color = Color::from_hex(0xFF00FF);

/// The expected pictures of a run.
#[derive(Default)]
pub struct ExpectedPictures {
    updates: bool,
    output: Option<PathBuf>,
    /// The real paths that this run has matched or written. None of them is written again, so
    /// an update takes a file from its first step and later steps are compared with that.
    in_use: HashSet<PathBuf>,
    /// The real paths of the project's own pictures.
    artwork: HashSet<PathBuf>,
}

impl ExpectedPictures {
    /// A mismatch leaves its pictures in `output`, or else beside the expected one.
    pub fn new(updates: bool, output: Option<PathBuf>) -> Self {
        Self {
            updates,
            output,
            ..Self::default()
        }
    }

    /// Keeps an update from writing over these real paths.
    pub fn protect(&mut self, artwork: HashSet<PathBuf>) {
        self.artwork = artwork;
    }

    /// Compares `region` of the screen with the file, which holds only that region.
    pub fn check(
        &mut self,
        file: &Path,
        screen: &Canvas,
        region: Rect,
        tolerance: u8,
    ) -> anyhow::Result<()> {
        let (actual, shown) = (crop(screen, region), file.display());
        let expected = read(file, actual.size());
        let mut message = match &expected {
            Err(error) => format!("cannot compare with {shown}: {error}"),
            Ok(expected) => {
                match Difference::between(expected, &actual, region.origin(), tolerance) {
                    Some(difference) => format!("the screen is not as in {shown}: {difference}"),
                    None => {
                        self.in_use.extend(file.canonicalize());
                        return Ok(());
                    }
                }
            }
        };
        let cure = if !self.updates {
            "if the screen is right, run again with --update"
        } else if is_among(file, &self.artwork) {
            "the project draws that file, so --update leaves it alone; give the step another name"
        } else if is_among(file, &self.in_use) {
            "an earlier step needs that file as it is; give this step another name"
        } else {
            self.write(file, &actual)?;
            print_line(format_args!("wrote   {shown}"));
            return Ok(());
        };
        message += &self.save_for_review(file, "actual", &actual);
        if let Ok(expected) = expected {
            message += &self.save_for_review(file, "diff", &marked(&expected, actual, tolerance));
        }
        bail!("{message}\n  {cure}")
    }

    /// Writes a picture for a person to look at, and gives a line that says where.
    fn save_for_review(&mut self, expected: &Path, what: &str, picture: &Canvas) -> String {
        let base = match self.output.as_ref().zip(expected.file_name()) {
            Some((output, name)) => output.join(name),
            None => expected.to_owned(),
        };
        // An earlier failure may have used the name without a number.
        let (mut path, mut count) = (base.with_extension(format!("{what}.png")), 1);
        while is_among(&path, &self.in_use) {
            count += 1;
            path = base.with_extension(format!("{count}.{what}.png"));
        }
        match self.write(&path, picture) {
            Ok(()) => format!("\n  {what}: {}", path.display()),
            Err(error) => format!("\n  {what}: {error:#}; give --output a writable folder"),
        }
    }

    fn write(&mut self, file: &Path, picture: &Canvas) -> anyhow::Result<()> {
        let png = picture.to_png()?;
        file.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(file, png))
            .with_context(|| format!("cannot write {}", file.display()))?;
        self.in_use.extend(file.canonicalize());
        Ok(())
    }
}

/// Scenarios in different folders reach one file by different paths.
fn is_among(file: &Path, real_paths: &HashSet<PathBuf>) -> bool {
    file.canonicalize()
        .is_ok_and(|real| real_paths.contains(&real))
}

/// The picture that a scenario in `folder` names. As on Windows, its letter case may differ.
pub fn locate(folder: &Path, file: &Path) -> PathBuf {
    let exact = folder.join(file);
    // The dot is needed because `folder` is empty for a scenario with a bare file name.
    match Source::Folder(folder.join(".")).find(&file.to_string_lossy(), folder) {
        Ok(File::Disk(found)) if !exact.exists() => found,
        _ => exact,
    }
}

/// Checks that a pixel has, or has not, a colour.
pub fn check_pixel(
    screen: &Canvas,
    at: Point,
    color: Color,
    is_wanted: bool,
    tolerance: u8,
) -> anyhow::Result<()> {
    let Color(found) = screen.get(at).context("the pixel is off the screen")?;
    let not = if is_wanted { "" } else { "anything but " };
    let (Point { x, y }, expected, got) = (at, Rgb(color.0), Rgb(found));
    ensure!(
        differ(color.0, found, tolerance) != is_wanted,
        "expected {not}{expected} at {x}, {y}\n   but got {got}"
    );
    Ok(())
}

/// Checks that a region has, or has not, changed.
pub fn check_change(
    before: &Canvas,
    now: &Canvas,
    region: Rect,
    changed: bool,
) -> anyhow::Result<()> {
    let (before, now) = (crop(before, region), crop(now, region));
    let difference = Difference::between(&before, &now, region.origin(), 0);
    match (difference, changed) {
        (None, true) => bail!("expected a change since the snapshot\n   but there is none"),
        (Some(difference), false) => {
            bail!("expected no change since the snapshot\n   but {difference}")
        }
        _ => Ok(()),
    }
}

/// How two pictures of one size differ.
struct Difference {
    count: usize,
    first: Point,
    expected: u16,
    actual: u16,
}

impl Difference {
    /// `origin` is where the pictures lie on the screen.
    fn between(expected: &Canvas, actual: &Canvas, origin: Point, tolerance: u8) -> Option<Self> {
        let width = actual.size().width.max(1);
        let mut differing = (0..)
            .zip(expected.pixels().iter().zip(actual.pixels()))
            .filter(|(_, (expected, actual))| differ(**expected, **actual, tolerance));
        let (index, (&expected, &actual)) = differing.next()?;
        Some(Self {
            count: 1 + differing.count(),
            first: origin + Point::new(index % width, index / width),
            expected,
            actual,
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Point { x, y }, count) = (self.first, self.count);
        let (expected, actual) = (Rgb(self.expected), Rgb(self.actual));
        write!(
            f,
            "{count} pixel(s) differ; the first, at {x}, {y}, is {actual} instead of {expected}"
        )
    }
}

/// Shows a pixel as `#rrggbb`.
struct Rgb(u16);

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = Color(self.0).to_rgb();
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

fn differ(a: u16, b: u16, tolerance: u8) -> bool {
    let mut channels = Color(a).to_rgb().into_iter().zip(Color(b).to_rgb());
    channels.any(|(a, b)| a.abs_diff(b) > tolerance)
}

/// The actual picture, dimmed, with each differing pixel marked.
fn marked(expected: &Canvas, mut actual: Canvas, tolerance: u8) -> Canvas {
    for (pixel, expected) in actual.pixels_mut().iter_mut().zip(expected.pixels()) {
        *pixel = if differ(*expected, *pixel, tolerance) {
            MARK.0
        } else {
            Color::from_rgb(Color(*pixel).to_rgb().map(|channel| channel / 3)).0
        };
    }
    actual
}

fn crop(screen: &Canvas, region: Rect) -> Canvas {
    let mut part = Canvas::new(region.size(), Color::BLACK);
    for (to, from) in part.rows_mut(part.bounds()).zip(screen.rows(region)) {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
    }
    part
}

/// Narrows to RGB565 as the panel does, so that a designer's own picture can be the expected one.
fn read(file: &Path, size: Size) -> anyhow::Result<Canvas> {
    ensure!(file.is_file(), "there is no such file");
    let open = || ImageReader::open(file)?.with_guessed_format();
    let (width, height) = open()?.into_dimensions()?;
    ensure!(
        (width, height) == (size.width as u32, size.height as u32),
        "it is {width}x{height}, and the step compares {size}"
    );
    let mut canvas = Canvas::new(size, Color::BLACK);
    let rgb = open()?.decode()?.into_rgb8();
    for (to, from) in canvas.pixels_mut().iter_mut().zip(rgb.pixels()) {
        *to = Color::from_rgb(from.0).0;
    }
    Ok(canvas)
}
