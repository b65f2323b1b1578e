//! Checks that paneld and its peers draw the same, then times them by turns on one screen.

use std::hint::black_box;

use crate::Result;
use crate::libc::thread_time;
use crate::pixman::Target;

/// The screen's width.
pub const WIDTH: usize = 800;
/// The screen's height.
pub const HEIGHT: usize = 480;

const ROUNDS: usize = 101;

/// The nanoseconds for which a side draws in each round, so the clock's own cost is small.
const ROUND_TIME: f64 = 1e6;

/// Pixels with no pattern, which are the same for the same `seed`.
pub fn noise(count: usize, seed: u32) -> Vec<u16> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let states = std::iter::successors(Some(seed), next);
    states
        .take(count)
        .map(|state| (state >> 16) as u16)
        .collect()
}

type Draw<'a> = Box<dyn Fn(&mut Target) + 'a>;

/// Ways to draw one thing. The first is paneld's.
pub struct Race<'a>(Vec<(&'a str, Draw<'a>)>);

impl<'a> Race<'a> {
    /// Starts with paneld's way.
    pub fn new(draw: impl Fn(&mut [u16]) + 'a) -> Self {
        Self(Vec::new()).against("paneld", draw)
    }

    /// Adds a peer that draws on plain memory.
    pub fn against(self, name: &'a str, draw: impl Fn(&mut [u16]) + 'a) -> Self {
        self.against_pixman(name, move |target| draw(target.pixels()))
    }

    /// Adds a peer that draws on pixman's image of that memory.
    pub fn against_pixman(mut self, name: &'a str, draw: impl Fn(&mut Target) + 'a) -> Self {
        self.0.push((name, Box::new(draw)));
        self
    }

    /// Prints the medians of paneld and of the fastest peer. Fails if any channel of any peer's
    /// pixel is more than `tolerance` from paneld's.
    pub fn run(self, group: &str, measure: &str, tolerance: u16) -> Result<()> {
        let mut target = Target::new();
        self.compare(&mut target, tolerance)
            .map_err(|error| format!("{measure}: {error}"))?;
        let mut time = |draw: &Draw<'_>, repeats: u32| {
            let start = thread_time();
            (0..repeats).for_each(|_| draw(black_box(&mut target)));
            (thread_time() - start) / f64::from(repeats)
        };
        let mut sides: Vec<_> = (self.0.iter())
            .map(|(name, draw)| {
                (
                    name,
                    draw,
                    (ROUND_TIME / time(draw, 10)) as u32 + 1,
                    Vec::new(),
                )
            })
            .collect();
        for _ in 0..ROUNDS {
            for (_, draw, repeats, times) in &mut sides {
                times.push(time(draw, *repeats));
            }
        }
        let mut medians = sides.into_iter().map(|(name, _, _, mut times)| {
            times.sort_by(f64::total_cmp);
            (name, times[ROUNDS / 2])
        });
        let (_, ours) = medians.next().ok_or("no sides")?;
        let (peer, theirs) = medians
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .ok_or("no peers")?;
        println!("{group}\t{measure}\t{ours:.1}\t{peer}\t{theirs:.1}");
        Ok(())
    }

    fn compare(&self, target: &mut Target, tolerance: u16) -> Result<()> {
        let background = noise(WIDTH * HEIGHT, 1);
        let mut picture = |draw: &Draw<'_>| {
            target.pixels().copy_from_slice(&background);
            draw(target);
            target.pixels().to_vec()
        };
        let is_near = |(a, b): (&u16, &u16)| {
            let channels = |pixel: u16| [pixel >> 11, pixel >> 5 & 63, pixel & 31].into_iter();
            channels(*a)
                .zip(channels(*b))
                .all(|(a, b)| a.abs_diff(b) <= tolerance)
        };
        let ours = picture(&self.0[0].1);
        if ours == background {
            return Err("paneld drew nothing".into());
        }
        for (name, draw) in &self.0[1..] {
            if let Some(index) = ours
                .iter()
                .zip(&picture(draw))
                .position(|pair| !is_near(pair))
            {
                return Err(
                    format!("{name} differs at {},{}", index % WIDTH, index / WIDTH).into(),
                );
            }
        }
        Ok(())
    }
}
