//! The list of parcels in one pipe.
//!
//! Most pipes hold a few and some hold many. The few lie inline, so that a large network stays in
//! the processor's caches; room for the many is set aside at the start, so that no step allocates.

use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};

use super::parcel::Parcel;
use super::tolerance::{MAX_PARCELS, MAX_SEGMENTS};

const FEW: usize = 4;
const SPILT: usize = usize::MAX;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "Vec<Parcel>", into = "Vec<Parcel>")]
pub(super) struct Parcels {
    /// How many of `few` there are. From the first that does not fit until none is left, `many`
    /// holds them all, and this is [`SPILT`].
    len: usize,
    few: [Parcel; FEW],
    many: Vec<Parcel>,
}

impl Parcels {
    #[inline(always)]
    pub fn push(&mut self, parcel: Parcel) {
        if self.len < FEW {
            self.few[self.len] = parcel;
            self.len += 1;
        } else {
            if self.len == FEW {
                self.spill();
            }
            self.many.push(parcel);
        }
    }

    #[cold]
    fn spill(&mut self) {
        self.many.clear();
        self.many.extend_from_slice(&self.few);
        self.len = SPILT;
    }

    /// To no more than it has.
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        if self.len == SPILT && len > 0 { self.many.truncate(len) } else { self.len = len }
    }
}

impl Deref for Parcels {
    type Target = [Parcel];

    #[inline]
    fn deref(&self) -> &[Parcel] {
        self.few.get(..self.len).unwrap_or(&self.many)
    }
}

impl DerefMut for Parcels {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Parcel] {
        self.few.get_mut(..self.len).unwrap_or(&mut self.many)
    }
}

impl PartialEq for Parcels {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl From<Vec<Parcel>> for Parcels {
    fn from(list: Vec<Parcel>) -> Self {
        let many = Vec::with_capacity(MAX_PARCELS + MAX_SEGMENTS);
        let mut parcels = Self { len: 0, few: [Parcel::uniform(0.0, 0.0); FEW], many };
        list.into_iter().for_each(|parcel| parcels.push(parcel));
        parcels
    }
}

impl From<Parcels> for Vec<Parcel> {
    fn from(parcels: Parcels) -> Self {
        parcels.to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Dice;

    #[test]
    fn it_behaves_as_a_vector_does() {
        let (mut dice, mut parcels, mut list) = (Dice::new(0), Parcels::from(vec![]), Vec::new());
        for turn in 0..2000 {
            if dice.chance(0.7) {
                let parcel = Parcel::uniform(1.0, f64::from(turn));
                parcels.push(parcel);
                list.push(parcel);
            } else {
                let len = dice.count(0, list.len());
                parcels.truncate(len);
                list.truncate(len);
            }
            assert_eq!(*parcels, *list);
        }
    }
}
