//! A real card: dumb buffers, and the mode-setting calls that every driver has.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::rc::Rc;

use drm::buffer::{Buffer, DrmFourcc, DrmModifier, PlanarBuffer};
use drm::control::dumbbuffer::DumbBuffer;
use drm::control::{
    ClipRect, Device as _, FbCmd2Flags, Mode, ModeTypeFlags, PageFlipFlags, connector, crtc,
    framebuffer,
};
use drm::{Device as _, VblankWaitFlags, VblankWaitTarget};
use memmap2::{MmapMut, MmapOptions};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::card::{Card, Connector};
use super::commit::{Capabilities, Commit, large_enough};
use crate::display::format::PixelFormat;
use crate::display::framebuffer::{Device, Screen, is_on_slow_bus, metadata_if_linked};
use crate::gfx::{Rect, Rotation};
use crate::hardware::open_node;

/// `DRM_MODE_FB_DIRTY_MAX_CLIPS`.
const MAX_CLIPS: usize = 256;

const FLIP_TIMEOUT: Timespec = Timespec {
    tv_sec: 5,
    tv_nsec: 0,
};

/// An open card. When the last clone goes, the kernel gives the screen back to the console.
#[derive(Clone)]
pub(super) struct Node(Rc<File>);

impl AsFd for Node {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Node {}
impl drm::control::Device for Node {}

/// A card and what was on its connectors when it was opened.
pub(super) struct ProbedCard {
    node: Node,
    connectors: Vec<connector::Info>,
}

impl ProbedCard {
    /// The first to open a card is its master, which needs no privilege.
    pub fn open(path: &Path) -> io::Result<Self> {
        let node = Node(Rc::new(open_node(path, true)?));
        let handles = match node.resource_handles() {
            Ok(resources) => resources.connectors,
            Err(error) if error.raw_os_error() == Some(libc::EOPNOTSUPP) => Vec::new(),
            Err(error) => return Err(error),
        };
        let probe = |handle| node.get_connector(handle, true);
        let connectors = handles.into_iter().map(probe).collect::<io::Result<_>>()?;
        Ok(Self { node, connectors })
    }
}

impl Node {
    /// The CRTC that drives `connector` now, or else one that can.
    fn crtc_for(&self, connector: &connector::Info) -> io::Result<crtc::Handle> {
        let resources = self.resource_handles()?;
        let handles = connector.encoders().iter().copied();
        let handles = connector.current_encoder().into_iter().chain(handles);
        handles
            .filter_map(|handle| self.get_encoder(handle).ok())
            .find_map(|encoder| {
                let possible = resources.filter_crtcs(encoder.possible_crtcs());
                encoder.crtc().or(possible.first().copied())
            })
            .ok_or_else(|| io::Error::other(format!("no CRTC can drive {connector}")))
    }

    /// Asks a card that shows `page`, of this `size`, what it can do.
    fn capabilities(&self, page: framebuffer::Handle, size: [u32; 2]) -> Capabilities {
        // The kernel refuses an empty list before it asks the driver.
        let corner = [clip(&Rect::from_edges(0, 0, 1, 1), size)];
        let now = VblankWaitTarget::Relative(0);
        let vblank = self.wait_vblank(now, VblankWaitFlags::empty(), 0, 0);
        Capabilities {
            takes_damage: self.dirty_framebuffer(page, &corner).is_ok(),
            // Any other error is about the first CRTC, which may be off.
            has_vblank: !vblank.is_err_and(|error| error.raw_os_error() == Some(libc::EOPNOTSUPP)),
            is_slow: is_on_slow_bus(&self.0),
        }
    }

    /// The rotation that makes the picture upright, if the device tree says how the panel lies.
    fn upright(&self, connector: connector::Handle) -> Option<Rotation> {
        let properties = self.get_properties(connector).ok()?;
        properties.iter().find_map(|(&handle, &value)| {
            let property = self.get_property(handle).ok()?;
            if property.name() != c"panel orientation" {
                return None;
            }
            // The values of `enum drm_panel_orientation`: normal, or bottom, left or right edge up.
            let degrees = [0, 180, 270, 90].get(usize::try_from(value).ok()?)?;
            Rotation::try_from(*degrees).ok()
        })
    }
}

/// A damaged `area` of a screen of this size, as the kernel takes it.
fn clip(area: &Rect, [width, height]: [u32; 2]) -> ClipRect {
    let area = large_enough(*area, Rect::from_edges(0, 0, width as i32, height as i32));
    let [left, top, right, bottom] =
        [area.left, area.top, area.right, area.bottom].map(|edge| edge as u16);
    ClipRect::new(left, top, right, bottom)
}

fn modes(connector: &connector::Info) -> Vec<Mode> {
    if connector.state() == connector::State::Disconnected {
        return Vec::new();
    }
    let mut modes = connector.modes().to_vec();
    modes.sort_by_key(|mode| !mode.mode_type().contains(ModeTypeFlags::PREFERRED));
    modes
}

impl Card for ProbedCard {
    type Output = Output;

    fn connectors(&self) -> Vec<Connector> {
        let describe = |connector: &connector::Info| Connector {
            name: connector.to_string(),
            modes: modes(connector).iter().map(|m| m.size().into()).collect(),
            upright: self.node.upright(connector.handle()),
        };
        self.connectors.iter().map(describe).collect()
    }

    fn enable(&self, connector: usize, mode: usize, format: PixelFormat) -> io::Result<Output> {
        let node = &self.node;
        let missing = io::ErrorKind::NotFound;
        let connector = self.connectors.get(connector).ok_or(missing)?;
        let mode = *modes(connector).get(mode).ok_or(missing)?;
        let crtc = node.crtc_for(connector)?;
        let page = Page::new(node, mode, format)?;
        let (buffer, connectors) = (Some(page.handle), [connector.handle()]);
        node.set_crtc(crtc, buffer, (0, 0), &connectors, Some(mode))
            .map_err(|error| match error.raw_os_error() {
                // The node did open, so the cause is that another program is its master.
                Some(libc::EACCES) => io::Error::from_raw_os_error(libc::EBUSY),
                _ => error,
            })?;

        let (width, height) = page.buffer.0.size();
        let capabilities = node.capabilities(page.handle, [width, height]);
        let stride = page.buffer.0.pitch();
        let mut pages = vec![page];
        if capabilities.wants_two_pages() {
            pages.extend(Page::new(node, mode, format).ok());
        }
        let rows = height * pages.len() as u32;
        let screen = Screen {
            pan_step: height,
            virtual_size: [width, rows],
            stride,
            bits_per_pixel: format.packing().bytes() as u32 * 8,
            channels: format.packing().channels(),
            ..Screen::plain([width, height], stride.saturating_mul(rows))
        };
        Ok(Output {
            node: node.clone(),
            crtc,
            commit: capabilities.commit(pages.len()),
            pages,
            screen,
            is_slow: capabilities.is_slow,
        })
    }
}

/// A mapped buffer that the card can show.
struct Page {
    memory: MmapMut,
    handle: framebuffer::Handle,
    buffer: DumbAllocation,
}

/// A dumb buffer that is freed when dropped.
struct DumbAllocation(DumbBuffer, Node);

impl Page {
    fn new(node: &Node, mode: Mode, format: PixelFormat) -> io::Result<Self> {
        let (width, height) = mode.size();
        let size = (width.into(), height.into());
        let bits = format.packing().bytes() as u32 * 8;
        let buffer = node.create_dumb_buffer(size, fourcc(format), bits)?;
        let buffer = DumbAllocation(buffer, node.clone());
        // The crate's own mapping borrows the buffer, so it could not be kept beside it.
        let place = drm_ffi::mode::dumbbuffer::map(node.as_fd(), buffer.0.handle().into(), 0, 0)?;
        let mut options = MmapOptions::new();
        options.offset(place.offset);
        options.len(buffer.0.pitch() as usize * usize::from(height));
        // SAFETY: the buffer is ours alone, and the card only reads it.
        let memory = unsafe { options.map_mut(&*node.0) }?;
        Ok(Self {
            memory,
            handle: node.add_planar_framebuffer(&buffer, FbCmd2Flags::empty())?,
            buffer,
        })
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        // Closing the card frees whatever this cannot.
        let _ = self.buffer.1.destroy_framebuffer(self.handle);
    }
}

impl Drop for DumbAllocation {
    fn drop(&mut self) {
        let _ = self.1.destroy_dumb_buffer(self.0);
    }
}

impl PlanarBuffer for DumbAllocation {
    fn size(&self) -> (u32, u32) {
        self.0.size()
    }

    fn format(&self) -> DrmFourcc {
        self.0.format()
    }

    fn modifier(&self) -> Option<DrmModifier> {
        None
    }

    fn pitches(&self) -> [u32; 4] {
        [self.0.pitch(), 0, 0, 0]
    }

    fn handles(&self) -> [Option<drm::buffer::Handle>; 4] {
        [Some(self.0.handle()), None, None, None]
    }

    fn offsets(&self) -> [u32; 4] {
        [0; 4]
    }
}

fn fourcc(format: PixelFormat) -> DrmFourcc {
    match format {
        PixelFormat::Rgb565 => DrmFourcc::Rgb565,
        PixelFormat::Bgr565 => DrmFourcc::Bgr565,
        PixelFormat::Rgb888 => DrmFourcc::Rgb888,
        PixelFormat::Bgr888 => DrmFourcc::Bgr888,
        PixelFormat::Xrgb8888 => DrmFourcc::Xrgb8888,
        PixelFormat::Xbgr8888 => DrmFourcc::Xbgr8888,
        PixelFormat::Rgbx8888 => DrmFourcc::Rgbx8888,
        PixelFormat::Bgrx8888 => DrmFourcc::Bgrx8888,
    }
}

/// An enabled screen. Its pages are presented as one tall virtual screen.
pub(super) struct Output {
    node: Node,
    crtc: crtc::Handle,
    pages: Vec<Page>,
    screen: Screen,
    commit: Commit,
    is_slow: bool,
}

impl Output {
    fn page_at(&self, row: u32) -> io::Result<framebuffer::Handle> {
        let index = row.checked_div(self.screen.pan_step);
        let page = index.and_then(|index| self.pages.get(index as usize));
        Ok(page.ok_or(io::ErrorKind::InvalidInput)?.handle)
    }
}

impl Device for Output {
    fn screen(&self) -> io::Result<Screen> {
        metadata_if_linked(&self.node.0)?;
        self.node.get_crtc(self.crtc).map(|_| self.screen)
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn takes_damage(&self) -> bool {
        matches!(self.commit, Commit::AllAreas | Commit::EachArea)
    }

    fn write(&mut self, mut offset: usize, bytes: &[u8]) -> io::Result<()> {
        for Page { memory, .. } in &mut self.pages {
            if let Some(to) = memory.get_mut(offset..offset.saturating_add(bytes.len())) {
                to.copy_from_slice(bytes);
                return Ok(());
            }
            offset = offset.wrapping_sub(memory.len());
        }
        Err(io::Error::other("a row lies outside the video memory"))
    }

    fn flush(&mut self, areas: &[Rect]) -> io::Result<()> {
        let clips_per_call = match self.commit {
            Commit::Nothing => return Ok(()),
            Commit::WholePage => return self.pan(0),
            Commit::AllAreas => MAX_CLIPS,
            Commit::EachArea => 1,
        };
        let clip = |area| clip(area, self.screen.size);
        let (page, clips): (_, Vec<_>) = (self.page_at(0)?, areas.iter().map(clip).collect());
        let mut calls = clips.chunks(clips_per_call);
        calls.try_for_each(|clips| self.node.dirty_framebuffer(page, clips))
    }

    fn pan(&mut self, row: u32) -> io::Result<()> {
        let (page, flags) = (self.page_at(row)?, PageFlipFlags::EVENT);
        self.node.page_flip(self.crtc, page, flags, None)?;
        // The flip is accepted, so it counts as done even if its event is late.
        self.screen.pan = [0, row];
        let ready = rustix::io::retry_on_intr(|| {
            let mut node = [PollFd::new(&self.node, PollFlags::IN)];
            poll(&mut node, Some(&FLIP_TIMEOUT))
        });
        if ready? > 0 {
            self.node.receive_events()?;
        }
        Ok(())
    }
}
