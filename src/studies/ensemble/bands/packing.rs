//! A step's quantities in few bytes. Many are 0, so a mask tells which are not, and only those follow.

use super::quantities::COUNT;

const MASK_BYTES: usize = 2;
pub(super) const MOST_STEP_BYTES: usize = MASK_BYTES + 8 * COUNT;
const _: () = assert!(COUNT <= 8 * MASK_BYTES);

/// Returns how many of the bytes count. It takes no branch, since the zeros are hard to predict.
#[inline]
pub(super) fn pack(values: [f64; COUNT], bytes: &mut [u8; MOST_STEP_BYTES]) -> usize {
    let (mut mask, mut length) = (0_u16, MASK_BYTES);
    for value in values {
        bytes[length..length + 8].copy_from_slice(&value.to_le_bytes());
        let is_kept = value.to_bits() << 1 != 0;
        mask = 2 * mask + u16::from(is_kept);
        length += 8 * usize::from(is_kept);
    }
    bytes[..MASK_BYTES].copy_from_slice(&mask.to_le_bytes());
    length
}

/// Also returns how many of the bytes belonged to the step.
#[inline]
pub(super) fn unpack(bytes: &[u8; MOST_STEP_BYTES]) -> ([f64; COUNT], usize) {
    let (mask, (words, _)) =
        (u16::from_le_bytes([bytes[0], bytes[1]]), bytes[MASK_BYTES..].as_chunks());
    let (mut values, mut kept) = ([0.0; COUNT], 0);
    for (quantity, value) in values.iter_mut().enumerate() {
        let is_kept = u64::from(mask >> (COUNT - 1 - quantity)) & 1;
        *value = f64::from_bits(u64::from_le_bytes(words[kept]) & is_kept.wrapping_neg());
        kept += is_kept as usize;
    }
    (values, MASK_BYTES + 8 * kept)
}
