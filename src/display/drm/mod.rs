//! DRM/KMS: finds a card with a screen on it, and picks a mode and a format.

mod card;
mod commit;
mod kernel;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;

use self::card::{Card, Connector};
use super::format::PixelFormat;
use super::framebuffer::{Framebuffer, failed};
use super::{Display, DisplayConfig, DisplayError, unusable};
use crate::gfx::Rotation;
use crate::hardware::numbered_nodes;

const CARDS: &str = "/dev/dri";
const CARD_PREFIX: &str = "card";

/// Opens the card at `path`, or without one the first card that works.
pub(super) fn open(
    path: Option<&Path>,
    config: &DisplayConfig,
) -> Result<Box<dyn Display>, DisplayError> {
    match path {
        Some(path) => open_named(path, config, kernel::ProbedCard::open),
        None => first(Path::new(CARDS), config, kernel::ProbedCard::open),
    }
}

fn open_named<C: Card>(
    path: &Path,
    config: &DisplayConfig,
    open: impl Fn(&Path) -> io::Result<C>,
) -> Result<Box<dyn Display>, DisplayError> {
    const CURE: &str = "card numbers can change from boot to boot, so try \"drm:auto\"";
    let refuse = |problem: String| unusable(problem, CURE);
    let last_card = || numbered_nodes(path.parent()?, CARD_PREFIX).pop();
    let card = open(path).map_err(|cause| match last_card() {
        Some(other) if cause.kind() == io::ErrorKind::NotFound => {
            refuse(format!("it does not exist, but {} does", other.display()))
        }
        _ => failed("open it")(cause),
    })?;
    start_card(&card, path, config)?.ok_or_else(|| refuse("it has no connectors".into()))
}

fn first<C: Card>(
    folder: &Path,
    config: &DisplayConfig,
    open: impl Fn(&Path) -> io::Result<C>,
) -> Result<Box<dyn Display>, DisplayError> {
    let mut problems = Vec::new();
    for path in numbered_nodes(folder, CARD_PREFIX) {
        let card = open(&path).map_err(failed("open it"));
        match card.and_then(|card| start_card(&card, &path, config)) {
            Ok(Some(display)) => return Ok(display),
            Ok(None) => {}
            Err(error) => problems.push(format!("{}: {error}", path.display())),
        }
    }
    Err(if problems.is_empty() {
        unusable(
            format!("{} has no card with a connector yet", folder.display()),
            "check that the panel's driver or overlay is loaded",
        )
    } else {
        unusable(problems.join("; "), "no other card has a connector")
    })
}

/// Enables the first screen with the wanted connector and size. `None` if the card only renders.
fn start_card(
    card: &impl Card,
    path: &Path,
    config: &DisplayConfig,
) -> Result<Option<Box<dyn Display>>, DisplayError> {
    let connectors = card.connectors();
    if connectors.is_empty() {
        return Ok(None);
    }
    let candidates = candidates(&connectors, config.connector.as_deref())?;
    let is_wanted = |size: &[u16; 2]| config.size.is_none_or(|wanted| wanted == *size);
    let mut usable = candidates.iter();
    let (index, connector, mode) = usable
        .find_map(|&(index, one)| Some((index, one, one.modes.iter().position(is_wanted)?)))
        .ok_or_else(|| no_mode(&candidates))?;

    // The kernel checks the format against the plane, so trying is the surest way to ask.
    let enable = |format| card.enable(index, mode, format);
    let output = match config.pixel_format {
        Some(format) => enable(format),
        None => enable(PixelFormat::Rgb565).or_else(|_| enable(PixelFormat::Xrgb8888)),
    };
    let output = output.map_err(|cause| match cause.raw_os_error() {
        Some(libc::EBUSY) => unusable(
            "it is busy: another program is its DRM master",
            "stop the desktop, splash screen or other paneld that has it",
        ),
        Some(libc::EINVAL) if config.pixel_format.is_some() => DisplayError::Io {
            action: "set its mode",
            cause,
            cure: "remove `pixel_format` from [display]",
        },
        _ => failed("set its mode")(cause),
    })?;
    if let Some(advice) = rotation_advice(connector, config.rotation) {
        tracing::warn!("display {}: {advice}", config.device);
    }
    // The buffer was made as paneld asked, so nothing about it needs to be overruled.
    let mut config = config.clone();
    (config.size, config.pixel_format, config.stride) = (None, None, None);
    let display = Framebuffer::new(output, &config)?.opened_at(path);
    Ok(Some(Box::new(display)))
}

/// A connector, and its index in [`Card::connectors`].
type Candidate<'a> = (usize, &'a Connector);

/// The connector that has the `wanted` name, or all of them without one.
fn candidates<'a>(
    connectors: &'a [Connector],
    wanted: Option<&str>,
) -> Result<Vec<Candidate<'a>>, DisplayError> {
    let mut candidates: Vec<_> = connectors.iter().enumerate().collect();
    let Some(wanted) = wanted else {
        return Ok(candidates);
    };
    let all = names(&candidates, ", ");
    candidates.retain(|(_, one)| one.name.eq_ignore_ascii_case(wanted));
    if candidates.is_empty() {
        return Err(unusable(
            format!("it has no connector {wanted:?}, only {all}"),
            "correct or remove `connector` in [display]",
        ));
    }
    Ok(candidates)
}

fn names(connectors: &[Candidate<'_>], separator: &str) -> String {
    let names = connectors.iter().map(|(_, one)| one.name.as_str());
    names.collect::<Vec<_>>().join(separator)
}

/// This only advises, since `rotation` also turns touch and decides the screen's size.
fn rotation_advice(connector: &Connector, rotation: Rotation) -> Option<String> {
    let degrees = match (connector.upright?, rotation) {
        (Rotation::Deg90, Rotation::Deg0) => 90,
        (Rotation::Deg180, Rotation::Deg0) => 180,
        (Rotation::Deg270, Rotation::Deg0) => 270,
        _ => return None,
    };
    Some(format!(
        "the driver says that the panel on {} is not mounted upright; \
         if the picture is turned, set `rotation = {degrees}` in [display]",
        connector.name
    ))
}

fn no_mode(connectors: &[Candidate<'_>]) -> DisplayError {
    let Some((_, connector)) = connectors.iter().find(|(_, one)| !one.modes.is_empty()) else {
        return unusable(
            format!("no screen is connected to {}", names(connectors, " or ")),
            "check the cable and the panel's overlay",
        );
    };
    let sizes = connector.modes.iter().map(|[x, y]| format!("{x}x{y}"));
    let mut sizes: Vec<_> = sizes.collect();
    sizes.dedup();
    unusable(
        format!("{} has only the modes {}", connector.name, sizes.join(", ")),
        "correct or remove `size` in [display]",
    )
}
