//! Colours and alphas that differ from pixel to pixel, or do not.

/// A value for each pixel: a slice of them, or the [`Same`] one.
pub trait Source<T>: Copy {
    /// `length` values from `start` on.
    fn part(self, start: usize, length: usize) -> Self;

    /// One value.
    fn at(self, index: usize) -> T;

    /// The values, unless they are all the same one.
    fn slice(&self) -> Option<&[T]>;
}

/// One value for every pixel.
#[derive(Clone, Copy)]
pub struct Same<T>(pub T);

impl<T: Copy> Source<T> for Same<T> {
    #[inline(always)]
    fn part(self, _: usize, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn at(self, _: usize) -> T {
        self.0
    }

    #[inline(always)]
    fn slice(&self) -> Option<&[T]> {
        None
    }
}

impl<T: Copy> Source<T> for &[T] {
    #[inline(always)]
    fn part(self, start: usize, length: usize) -> Self {
        &self[start..][..length]
    }

    #[inline(always)]
    fn at(self, index: usize) -> T {
        self[index]
    }

    #[inline(always)]
    fn slice(&self) -> Option<&[T]> {
        Some(self)
    }
}
