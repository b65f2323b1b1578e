//! The ioctls and the mapping of `linux/fb.h`.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_ulong};
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

use memmap2::{MmapMut, MmapOptions};

use super::console::{self, Hidden};
use crate::display::format::Channel;
use crate::display::framebuffer::{Device, Screen, is_on_slow_bus, metadata_if_linked};
use crate::gfx::Rect;

const FBIOGET_VSCREENINFO: libc::Ioctl = 0x4600;
const FBIOGET_FSCREENINFO: libc::Ioctl = 0x4602;
const FBIOPAN_DISPLAY: libc::Ioctl = 0x4606;
const FBIOGET_CON2FBMAP: libc::Ioctl = 0x460F;
const FBIOBLANK: libc::Ioctl = 0x4611;
const FBIO_WAITFORVSYNC: libc::Ioctl = libc::_IOW::<u32>(b'F' as u32, 0x20);
const FB_ACTIVATE_VBL: u32 = 16;
const FB_BLANK_UNBLANK: c_ulong = 0;
const FB_TYPE_PACKED_PIXELS: u32 = 0;
const FB_VISUAL_TRUECOLOR: u32 = 2;

/// A pan that returns sooner than this has not waited for the vertical blank.
const INSTANT_PAN: Duration = Duration::from_millis(1);

/// `struct fb_bitfield`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
struct Bitfield {
    offset: u32,
    length: u32,
    _msb_right: u32,
}

/// `struct fb_var_screeninfo`.
#[repr(C)]
#[derive(Default)]
struct VarInfo {
    xres: u32,
    yres: u32,
    xres_virtual: u32,
    yres_virtual: u32,
    xoffset: u32,
    yoffset: u32,
    bits_per_pixel: u32,
    grayscale: u32,
    red: Bitfield,
    green: Bitfield,
    blue: Bitfield,
    _transp: Bitfield,
    _nonstd: u32,
    activate: u32,
    _flags_and_timings: [u32; 18],
}

/// `struct fb_fix_screeninfo`. `Long` is C's `unsigned long`; as a parameter,
/// it lets every build check the 32-bit layout.
#[repr(C)]
#[derive(Default)]
struct FixInfo<Long> {
    _id: [u8; 16],
    smem_start: Long,
    smem_len: u32,
    kind: u32,
    _type_aux: u32,
    visual: u32,
    _xpanstep: u16,
    ypanstep: u16,
    _ywrapstep: u16,
    line_length: u32,
    _mmio_start: Long,
    _mmio_len: u32,
    _accel: u32,
    _capabilities: u16,
    _reserved: [u16; 2],
}

const _: () = assert!(size_of::<VarInfo>() == 160);
const _: () = assert!(size_of::<FixInfo<u32>>() == 68);
#[cfg(target_pointer_width = "64")]
const _: () = assert!(size_of::<FixInfo<c_ulong>>() == 80);

/// A framebuffer device node.
pub(super) struct Driver {
    file: File,
    memory: Option<MmapMut>,
    is_slow: bool,
    console: Option<Hidden<OwnedFd>>,
}

impl Driver {
    /// Takes a node that is open for reading and writing.
    pub fn new(file: File) -> Self {
        Self {
            is_slow: is_on_slow_bus(&file),
            file,
            memory: None,
            console: None,
        }
    }

    /// Keeps the console off this framebuffer until it is closed. A console on another one stays.
    pub fn hide_console(&mut self) {
        // A console's number, and the framebuffer's: all ones until the console has taken one.
        let mut map = [1, u32::MAX];
        // SAFETY: the request reads and fills one `fb_con2fbmap`, which is two `u32`.
        unsafe { libc::ioctl(self.file.as_raw_fd(), FBIOGET_CON2FBMAP, &raw mut map) };
        let ours = self.file.metadata().map(|node| libc::minor(node.rdev()));
        if map[1] == u32::MAX || ours.is_ok_and(|ours| ours == map[1]) {
            self.console = console::hide();
        }
    }

    fn var_info(&self) -> io::Result<VarInfo> {
        let mut var = VarInfo::default();
        // SAFETY: the request fills one `fb_var_screeninfo`, whose layout `VarInfo` has.
        check(unsafe { libc::ioctl(self.file.as_raw_fd(), FBIOGET_VSCREENINFO, &raw mut var) })?;
        Ok(var)
    }
}

impl Device for Driver {
    fn screen(&self) -> io::Result<Screen> {
        metadata_if_linked(&self.file)?;
        let fd = self.file.as_raw_fd();
        let (var, mut fix) = (self.var_info()?, FixInfo::<c_ulong>::default());
        // SAFETY: the request fills one `fb_fix_screeninfo`, whose layout `FixInfo` has.
        check(unsafe { libc::ioctl(fd, FBIOGET_FSCREENINFO, &raw mut fix) })?;
        Ok(to_screen(&var, &fix, rustix::param::page_size()))
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn unblank(&mut self) -> io::Result<()> {
        // SAFETY: the request takes a number and touches no memory of ours.
        check(unsafe { libc::ioctl(self.file.as_raw_fd(), FBIOBLANK, FB_BLANK_UNBLANK) })
    }

    fn map(&mut self, length: usize) -> io::Result<()> {
        // SAFETY: the console may write to this memory too, but we only ever copy
        // bytes into it, so nothing here depends on what it holds.
        self.memory = Some(unsafe { MmapOptions::new().len(length).map_mut(&self.file) }?);
        Ok(())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.memory
            .as_mut()
            .and_then(|memory| memory.get_mut(offset..)?.get_mut(..bytes.len()))
            .ok_or_else(|| io::Error::other("a row lies outside the video memory"))?
            .copy_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self, _areas: &[Rect]) -> io::Result<()> {
        // A driver with deferred I/O now sends the written pages without waiting for its timer.
        // Others do nothing, or refuse.
        let _ = self.file.sync_all();
        Ok(())
    }

    fn wait_for_vsync(&mut self) -> io::Result<()> {
        let mut head = 0_u32;
        // SAFETY: the request reads one `u32`.
        check(unsafe { libc::ioctl(self.file.as_raw_fd(), FBIO_WAITFORVSYNC, &raw mut head) })
    }

    fn pan(&mut self, row: u32) -> io::Result<()> {
        let mut var = self.var_info()?;
        (var.yoffset, var.activate) = (row, FB_ACTIVATE_VBL);
        let started = Instant::now();
        // SAFETY: the request reads and fills one `fb_var_screeninfo`.
        check(unsafe { libc::ioctl(self.file.as_raw_fd(), FBIOPAN_DISPLAY, &raw mut var) })?;
        // Some drivers wait and some do not, and none says which. Waiting twice halves the rate.
        if started.elapsed() < INSTANT_PAN {
            let _ = self.wait_for_vsync();
        }
        Ok(())
    }
}

fn check(result: c_int) -> io::Result<()> {
    match result {
        ..0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

fn to_screen(var: &VarInfo, fix: &FixInfo<c_ulong>, page_size: usize) -> Screen {
    Screen {
        size: [var.xres, var.yres],
        pan: [var.xoffset, var.yoffset],
        pan_step: fix.ypanstep.into(),
        virtual_size: [var.xres_virtual, var.yres_virtual],
        stride: fix.line_length,
        bits_per_pixel: var.bits_per_pixel,
        channels: [var.red, var.green, var.blue]
            .map(|Bitfield { offset, length, .. }| Channel { offset, length }),
        is_true_color: fix.kind == FB_TYPE_PACKED_PIXELS
            && fix.visual == FB_VISUAL_TRUECOLOR
            && var.grayscale == 0,
        // The kernel maps whole pages, beginning with the one that holds `smem_start`.
        memory_start: (fix.smem_start as usize % page_size) as u32,
        memory_length: fix.smem_len,
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::*;

    #[test]
    fn fields_lie_where_the_kernel_header_puts_them() {
        assert_eq!(offset_of!(VarInfo, bits_per_pixel), 24);
        assert_eq!(offset_of!(VarInfo, blue), 56);
        assert_eq!(offset_of!(VarInfo, activate), 84);
        assert_eq!(offset_of!(FixInfo<u32>, visual), 32);
        assert_eq!(offset_of!(FixInfo<u32>, ypanstep), 38);
        assert_eq!(offset_of!(FixInfo<u32>, line_length), 44);
        assert_eq!(offset_of!(FixInfo<u64>, visual), 36);
        assert_eq!(offset_of!(FixInfo<u64>, line_length), 48);
    }

    #[test]
    fn unaligned_video_memory_begins_part_way_into_the_mapping() {
        let fix = FixInfo {
            smem_start: 0x8000_1020,
            ..FixInfo::default()
        };
        assert_eq!(to_screen(&VarInfo::default(), &fix, 4096).memory_start, 32);
    }

    #[test]
    fn writes_reach_the_mapping_and_stop_at_its_end() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(6).unwrap();
        let mut driver = Driver::new(file.reopen().unwrap());
        driver.map(5).unwrap();
        driver.write(3, &[1, 2]).unwrap();
        assert!(driver.write(4, &[3, 4]).is_err());
        assert_eq!(std::fs::read(file.path()).unwrap(), [0, 0, 0, 1, 2, 0]);
    }
}
