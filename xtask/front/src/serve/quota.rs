//! A limit on how many things go on at once.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// The places that are free.
pub(super) struct Quota(AtomicUsize);

/// One place of a [`Quota`], given back when dropped.
pub(super) struct Place<'a>(&'a Quota);

impl Quota {
    pub(super) const fn new(places: usize) -> Self {
        Self(AtomicUsize::new(places))
    }

    /// A place, unless all are taken.
    pub(super) fn take(&self) -> Option<Place<'_>> {
        self.0.fetch_update(SeqCst, SeqCst, |free| free.checked_sub(1)).ok().map(|_| Place(self))
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        self.0.0.fetch_add(1, SeqCst);
    }
}
