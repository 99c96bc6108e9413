//! A list that can tell, without a look at its items, that nothing has changed them.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering};

/// Equal stamps are of one list, with no chance to change it in between.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    list: u64,
    changes: u64,
}

#[derive(Debug)]
pub(crate) struct Stamped<T> {
    items: Vec<T>,
    stamp: Stamp,
}

impl<T> Stamped<T> {
    #[inline(always)]
    pub(super) fn stamp(&self) -> Stamp {
        self.stamp
    }
}

impl<T> From<Vec<T>> for Stamped<T> {
    fn from(items: Vec<T>) -> Self {
        static LISTS: AtomicU64 = AtomicU64::new(0);
        Self { items, stamp: Stamp { list: LISTS.fetch_add(1, Ordering::Relaxed), changes: 0 } }
    }
}

impl<T> Default for Stamped<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Clone> Clone for Stamped<T> {
    fn clone(&self) -> Self {
        self.items.clone().into()
    }
}

impl<T> Deref for Stamped<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Stamped<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        self.stamp.changes += 1;
        &mut self.items
    }
}

impl<'a, T> IntoIterator for &'a Stamped<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_that_may_differ_never_share_a_stamp() {
        let mut list = Stamped::from(vec![1]);
        let (first, mut copy) = (list.stamp(), list.clone());
        assert_eq!((list[0], list.stamp()), (1, first));
        (list[0], copy[0]) = (2, 3);
        assert!(list.stamp() != first && copy.stamp() != first && list.stamp() != copy.stamp());
    }
}
