//! The list of parcels in one pipe.
//!
//! Most pipes hold a few and some hold many. The few lie inline, so that a large network stays in
//! the processor's caches; room for the many is set aside at the start, so that no step allocates.

use std::ops::{Deref, DerefMut, Range};

use serde::{Deserialize, Serialize};

use super::parcel::Parcel;
use super::tolerance::{MAX_PARCELS, MAX_SEGMENTS};

const FEW: usize = 4;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "Vec<Parcel>", into = "Vec<Parcel>")]
pub(super) struct Parcels {
    len: usize,
    few: [Parcel; FEW],
    /// Holds all of them while there are more than [`FEW`].
    many: Vec<Parcel>,
}

impl Parcels {
    #[inline]
    pub fn push(&mut self, parcel: Parcel) {
        if self.len < FEW {
            self.few[self.len] = parcel;
        } else {
            if self.len == FEW {
                self.many.clear();
                self.many.extend_from_slice(&self.few);
            }
            self.many.push(parcel);
        }
        self.len += 1;
    }

    #[inline]
    pub fn remove(&mut self, range: Range<usize>) {
        let left = self.len - range.len();
        self.copy_within(range.end.., range.start);
        if left > FEW {
            self.many.truncate(left);
        } else if self.len > FEW {
            self.few[..left].copy_from_slice(&self.many[..left]);
        }
        self.len = left;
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
                let start = dice.count(0, list.len());
                let range = start..dice.count(start, list.len());
                parcels.remove(range.clone());
                list.drain(range);
            }
            assert_eq!(*parcels, *list);
        }
    }
}
