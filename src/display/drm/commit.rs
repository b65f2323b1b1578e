//! How a card is told that its picture has changed.

use crate::gfx::Rect;

/// Linux's driver for the ILI9486 HAT takes this many pixels, or fewer, for a command's parameters.
const TOO_FEW_PIXELS: usize = 16;

/// What a card was found to do.
#[derive(Clone, Copy)]
pub(super) struct Capabilities {
    /// It accepts a list of damaged areas (`DRM_IOCTL_MODE_DIRTYFB`).
    pub takes_damage: bool,
    /// It signals the vertical blank, so it reads the buffer as it scans.
    pub has_vblank: bool,
    /// It sits on SPI, I2C or USB.
    pub is_slow: bool,
}

impl Capabilities {
    /// Whether two pages are better than one.
    ///
    /// A card that copies the picture to its screen sends all of it at each flip, and only the
    /// damage otherwise. But some that scan the buffer itself accept damage too, as Rockchip's
    /// does, and those tear unless they flip.
    pub fn wants_two_pages(self) -> bool {
        !self.is_slow && (self.has_vblank || !self.takes_damage)
    }

    /// What must follow the drawing, given the number of pages.
    pub fn commit(self, pages: usize) -> Commit {
        match (pages, self.takes_damage, self.is_slow) {
            (1, true, true) => Commit::EachArea,
            (1, true, false) => Commit::AllAreas,
            (1, false, true) => Commit::WholePage,
            _ => Commit::Nothing,
        }
    }
}

/// What makes a card show the pixels that were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Commit {
    /// It scans the buffer, or a flip follows.
    Nothing,
    /// One call with all the damaged areas.
    AllAreas,
    /// A call for each area. Drivers for SPI send the bounding box of a call's areas.
    EachArea,
    /// A flip to the page that is already shown.
    WholePage,
}

/// `area`, or a little more of the `screen` if it is too small for some drivers.
pub(super) fn large_enough(area: Rect, screen: Rect) -> Rect {
    match area.area() {
        // That makes 25 pixels even of one in a corner.
        ..=TOO_FEW_PIXELS => area.grow(4).intersect(screen),
        _ => area,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damage_of_up_to_16_pixels_is_widened_within_the_screen() {
        let screen = Rect::from_edges(0, 0, 480, 320);
        for small in [
            Rect::from_edges(0, 0, 1, 1),
            Rect::from_edges(479, 304, 480, 320),
        ] {
            let widened = large_enough(small, screen);
            assert!(widened.area() > 16 && widened.covers(small) && screen.covers(widened));
        }
        let large = Rect::from_edges(9, 9, 26, 10);
        assert_eq!(large_enough(large, screen), large);
    }

    #[test]
    fn cards_that_copy_get_damage_and_cards_that_scan_get_flips() {
        for (card, [takes_damage, has_vblank, is_slow], expected) in [
            ("ili9341", [true, false, true], (1, Commit::EachArea)),
            (
                "SPI, no damage",
                [false, false, true],
                (1, Commit::WholePage),
            ),
            ("virtio-gpu", [true, false, false], (1, Commit::AllAreas)),
            ("rockchip", [true, true, false], (2, Commit::Nothing)),
            ("vc4", [false, true, false], (2, Commit::Nothing)),
            ("bochs", [false, false, false], (2, Commit::Nothing)),
        ] {
            let capabilities = Capabilities {
                takes_damage,
                has_vblank,
                is_slow,
            };
            let pages = 1 + usize::from(capabilities.wants_two_pages());
            assert_eq!((pages, capabilities.commit(pages)), expected, "{card}");
        }
    }
}
