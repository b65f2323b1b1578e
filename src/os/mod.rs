//! Small wrappers of Linux that several parts share.
