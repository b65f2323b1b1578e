//! A controller's picture memory, and the glass that shows part of it.

/// Stands for the noise that RAM holds until it is written.
const UNWRITTEN: u32 = u32::MAX;

/// How a glass is attached to its controller.
#[derive(Clone, Copy, Debug, Default)]
pub struct Glass {
    /// Width and height.
    pub size: [usize; 2],
    /// The lowest column and row of the controller that the glass is wired to.
    pub offset: [usize; 2],
    /// Red and blue are exchanged.
    pub bgr: bool,
    /// Shows a negative unless the controller inverts.
    pub inverted: bool,
    /// Its first column is on the right.
    pub mirror_x: bool,
    /// Its first row is at the bottom.
    pub mirror_y: bool,
}

/// What a controller does to its RAM on the way to the glass.
#[derive(Clone, Copy, Default)]
pub struct Scan {
    /// Columns go out in reverse.
    pub flip_x: bool,
    /// Rows go out in reverse.
    pub flip_y: bool,
    /// Red and blue are exchanged.
    pub bgr: bool,
    /// Every level is inverted.
    pub invert: bool,
}

/// What a person sees.
#[derive(Debug, PartialEq)]
pub struct Picture {
    /// Columns.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// 0xRRGGBB, row by row from the top left.
    pub pixels: Vec<u32>,
}

impl Picture {
    /// The pixels cut down to RGB565.
    pub fn rgb565(&self) -> Vec<u16> {
        let cut = |c: &u32| (c >> 8 & 0xF800 | c >> 5 & 0x07E0 | c >> 3 & 0x001F) as u16;
        self.pixels.iter().map(cut).collect()
    }
}

/// Widens RGB565 to 0xRRGGBB.
pub fn from_rgb565(word: u16) -> u32 {
    let word = u32::from(word);
    let (r, g, b) = (word >> 11, word >> 5 & 0x3F, word & 0x1F);
    (r << 3 | r >> 2) << 16 | (g << 2 | g >> 4) << 8 | (b << 3 | b >> 2)
}

/// Picture memory.
pub struct Ram {
    size: [usize; 2],
    cells: Vec<u32>,
    /// Pixels stored since the RAM was made.
    pub writes: usize,
}

impl Ram {
    /// RAM in which nothing has been written.
    pub fn new(size: [usize; 2]) -> Self {
        Self {
            size,
            cells: vec![UNWRITTEN; size[0] * size[1]],
            writes: 0,
        }
    }

    /// Stores 0xRRGGBB. The caller has checked the address.
    pub fn set(&mut self, x: usize, y: usize, color: u32) {
        assert!(x < self.size[0]);
        self.cells[y * self.size[0] + x] = color;
        self.writes += 1;
    }

    /// The colour at an address.
    pub fn get(&self, x: usize, y: usize) -> u32 {
        self.cells[y * self.size[0] + x]
    }
}

impl Glass {
    /// A glass wired straight, from the controller's first column and row.
    pub fn plain(width: usize, height: usize) -> Self {
        Self {
            size: [width, height],
            ..Self::default()
        }
    }

    /// What the glass shows of `ram`. Fails if any of it is noise.
    pub fn show(&self, ram: &Ram, scan: Scan) -> Result<Picture, String> {
        let lines = |axis: usize, mirror: bool, flip: bool| -> Vec<usize> {
            let (length, all) = (self.size[axis], ram.size[axis]);
            (0..length)
                .map(|n| self.offset[axis] + if mirror { length - 1 - n } else { n })
                .map(|line| if flip { all - 1 - line } else { line })
                .collect()
        };
        let columns = lines(0, self.mirror_x, scan.flip_x);
        let mut pixels = Vec::with_capacity(self.size[0] * self.size[1]);
        for y in lines(1, self.mirror_y, scan.flip_y) {
            for &x in &columns {
                let mut color = ram.get(x, y);
                if color == UNWRITTEN {
                    return Err(format!("RAM at {x}, {y} shows but was never written"));
                }
                if scan.bgr != self.bgr {
                    color = color.swap_bytes() >> 8;
                }
                if scan.invert != self.inverted {
                    color ^= 0xFF_FFFF;
                }
                pixels.push(color);
            }
        }
        Ok(Picture {
            width: self.size[0],
            height: self.size[1],
            pixels,
        })
    }
}
