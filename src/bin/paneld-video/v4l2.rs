//! Capture from a V4L2 device through mapped buffers.
#![allow(unsafe_code)]

use std::ffi::{c_long, c_ulong};
use std::fs::File;
use std::io;
use std::path::Path;

use memmap2::{Mmap, MmapOptions};
use rustix::ioctl::{Opcode, Setter, Updater, ioctl, opcode};

const VIDEO_CAPTURE: u32 = 1;
const MEMORY_MMAP: u32 = 1;
const FIELD_NONE: u32 = 1;
const FLAG_ERROR: u32 = 0x40;

/// One is being filled, one waits and one is being read.
const BUFFERS: u32 = 3;

/// `struct v4l2_pix_format`
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct PixFormat {
    pub width: u32,
    pub height: u32,
    pub fourcc: [u8; 4],
    field: u32,
    pub stride: u32,
    image_bytes: u32,
    pub colorspace: u32,
    private: u32,
    flags: u32,
    pub encoding: u32,
    pub quantization: u32,
    transfer: u32,
}

/// `struct v4l2_format`. Its union has members with pointers, and is aligned for them.
#[repr(C)]
struct Format {
    kind: u32,
    alignment: [usize; 0],
    pix: PixFormat,
    rest: [u8; 200 - size_of::<PixFormat>()],
}

/// `struct v4l2_requestbuffers`
#[repr(C)]
struct Request {
    count: u32,
    kind: u32,
    memory: u32,
    rest: [u32; 2],
}

/// `struct v4l2_buffer`, with the time stamp that every kernel version knows.
#[repr(C)]
#[derive(Default)]
struct Buffer {
    index: u32,
    kind: u32,
    used: u32,
    flags: u32,
    field: u32,
    stamp: [c_long; 2],
    timecode: [u32; 4],
    sequence: u32,
    memory: u32,
    /// A union as wide as a long, whose first four bytes are the offset.
    place: [u32; size_of::<c_ulong>() / 4],
    length: u32,
    rest: [u32; 2],
}

const IS_WIDE: bool = size_of::<c_long>() == 8;
const _: () = assert!(size_of::<Format>() == if IS_WIDE { 208 } else { 204 });
const _: () = assert!(size_of::<Buffer>() == if IS_WIDE { 88 } else { 68 });

const SET_FORMAT: Opcode = opcode::read_write::<Format>(b'V', 5);
const REQUEST_BUFFERS: Opcode = opcode::read_write::<Request>(b'V', 8);
const QUERY_BUFFER: Opcode = opcode::read_write::<Buffer>(b'V', 9);
const QUEUE: Opcode = opcode::read_write::<Buffer>(b'V', 15);
const DEQUEUE: Opcode = opcode::read_write::<Buffer>(b'V', 17);
const STREAM_ON: Opcode = opcode::write::<u32>(b'V', 18);

/// An open camera.
pub struct Device {
    file: File,
    buffers: Vec<Mmap>,
}

impl Device {
    /// Opens the node, and asks nothing of it yet.
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self {
            file: File::options().read(true).write(true).open(path)?,
            buffers: Vec::new(),
        })
    }

    fn call<const CODE: Opcode, T>(&self, mut value: T) -> io::Result<T> {
        rustix::io::retry_on_intr(|| {
            // SAFETY: each caller passes the structure that its opcode was made from, and none
            // of them holds a pointer.
            unsafe { ioctl(&self.file, Updater::<CODE, T>::new(&mut value)) }
        })?;
        Ok(value)
    }

    /// Asks for a format, and returns what the driver made of that.
    pub fn set_format(&self, fourcc: [u8; 4], [width, height]: [u16; 2]) -> io::Result<PixFormat> {
        let format = Format {
            kind: VIDEO_CAPTURE,
            alignment: [],
            pix: PixFormat {
                width: width.into(),
                height: height.into(),
                fourcc,
                field: FIELD_NONE,
                ..PixFormat::default()
            },
            rest: [0; _],
        };
        Ok(self.call::<SET_FORMAT, _>(format)?.pix)
    }

    /// Maps the buffers and starts capturing.
    pub fn start(&mut self) -> io::Result<()> {
        let request = self.call::<REQUEST_BUFFERS, _>(Request {
            count: BUFFERS,
            kind: VIDEO_CAPTURE,
            memory: MEMORY_MMAP,
            rest: [0; 2],
        })?;
        for index in 0..request.count {
            let buffer = self.call::<QUERY_BUFFER, _>(buffer(index))?;
            let mut options = MmapOptions::new();
            options
                .offset(buffer.place[0].into())
                .len(buffer.length as usize);
            // SAFETY: a buffer is read only while it is dequeued, when the driver leaves it alone.
            self.buffers.push(unsafe { options.map(&self.file) }?);
            self.call::<QUEUE, _>(buffer)?;
        }
        // SAFETY: this call reads one integer, the kind of buffer.
        Ok(unsafe { ioctl(&self.file, Setter::<STREAM_ON, u32>::new(VIDEO_CAPTURE)) }?)
    }

    /// Waits for a frame and lends it to `take`, unless the driver marks it as damaged.
    pub fn capture<T>(&self, take: impl FnOnce(&[u8]) -> Option<T>) -> io::Result<Option<T>> {
        let filled = self.call::<DEQUEUE, _>(buffer(0))?;
        let bytes = self.buffers.get(filled.index as usize);
        let bytes = bytes.filter(|_| filled.flags & FLAG_ERROR == 0);
        let taken = bytes.and_then(|bytes| take(bytes.get(..filled.used as usize)?));
        self.call::<QUEUE, _>(buffer(filled.index))?;
        Ok(taken)
    }
}

fn buffer(index: u32) -> Buffer {
    Buffer {
        index,
        kind: VIDEO_CAPTURE,
        memory: MEMORY_MMAP,
        ..Buffer::default()
    }
}
