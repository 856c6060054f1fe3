//! Logarithms to a few hundred bits, on arrays of words. It is the kernel of [`super::Logarithms`].
//!
//! A fraction is an array of N words, the least first, over 2^(64N). A *unit* is 2^−64N.

use std::sync::LazyLock;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::series_of_factor;

pub(super) const MOST_LIMBS: usize = 12;

/// The factors 1 − 2^−k stop at this k.
const LAST_FACTOR: u32 = 40;

/// What they leave of x − 1 is below 2^−this.
const REDUCED_BITS: usize = LAST_FACTOR as usize - 1;

/// Fractions of the greatest length, each within 2 units. The leading words of one are as good at any length.
struct Constants {
    /// −log(1 − 2^−k) from k = 1, which is log 2.
    of_factors: Vec<[u64; MOST_LIMBS]>,
    /// 1/j from j = 2.
    reciprocals: Vec<[u64; MOST_LIMBS]>,
}

static CONSTANTS: LazyLock<Constants> = LazyLock::new(|| {
    let bits = 64 * MOST_LIMBS;
    let of_factor = |k: usize| limbs_of(&(series_of_factor(k, bits + 16) >> 16));
    let reciprocal = |j: usize| limbs_of(&((UBig::ONE << bits) / j));
    Constants {
        of_factors: (1..=LAST_FACTOR as usize).map(of_factor).collect(),
        reciprocals: (2..=bits / REDUCED_BITS + 1).map(reciprocal).collect(),
    }
});

/// The lowest N words of a number.
fn limbs_of<const N: usize>(n: &UBig) -> [u64; N] {
    let words = n.as_words();
    std::array::from_fn(|place| words.get(place).copied().unwrap_or(0))
}

#[inline(always)]
fn leading<const N: usize>(constant: &[u64; MOST_LIMBS]) -> [u64; N] {
    std::array::from_fn(|place| constant[MOST_LIMBS - N + place])
}

/// The sum modulo 1.
#[inline(always)]
fn sum<const N: usize>(mut x: [u64; N], y: &[u64; N]) -> [u64; N] {
    let mut carry = false;
    for (x, &y) in x.iter_mut().zip(y) {
        (*x, carry) = x.carrying_add(y, carry);
    }
    x
}

/// The difference modulo 1.
#[inline(always)]
fn difference<const N: usize>(mut x: [u64; N], y: &[u64; N]) -> [u64; N] {
    let mut borrow = false;
    for (x, &y) in x.iter_mut().zip(y) {
        (*x, borrow) = x.borrowing_sub(y, borrow);
    }
    x
}

/// The product, short by at most 2N units. The lower half of the partial products is left out.
#[inline(always)]
fn product<const N: usize>(x: &[u64; N], y: &[u64; N]) -> [u64; N] {
    let mut product = [0; N];
    for i in 0..N {
        let (_, mut carry) = x[i].carrying_mul(y[N - 1 - i], 0);
        for place in 0..i {
            (product[place], carry) =
                x[i].carrying_mul_add(y[N - i + place], product[place], carry);
        }
        product[i] = carry;
    }
    product
}

/// (1 + t)·2^−k, within a unit, for k from 1 to 63.
#[inline(always)]
fn halved<const N: usize>(t: &[u64; N], k: u32) -> [u64; N] {
    let above = |place: usize| t.get(place + 1).copied().unwrap_or(1);
    std::array::from_fn(|place| t[place] >> k | above(place) << (64 - k))
}

/// The t for which n is 1 + t times a power of 2, within a unit.
#[inline(always)]
fn mantissa<const N: usize>(n: &UBig) -> [u64; N] {
    let words = n.as_words();
    let from_the_top = |depth: usize| {
        let place = words.len().checked_sub(depth + 1);
        place.map_or(0, |place| u128::from(words[place]))
    };
    let kept_of_top = (n.bit_len() - 1) % 64;
    std::array::from_fn(|place| {
        let depth = N - 1 - place;
        ((from_the_top(depth) << 64 | from_the_top(depth + 1)) >> kept_of_top) as u64
    })
}

/// log(1 + t), within 2^9 units.
#[inline(always)]
fn logarithm_above_one<const N: usize>(mut t: [u64; N], constants: &Constants) -> [u64; N] {
    let mut total = [0; N];
    loop {
        // With 2^−k ≤ t, the factor 1 − 2^−(k + 1) keeps 1 + t above 1, and often 1 − 2^−k does.
        let mut k = t[N - 1].leading_zeros() + 1;
        if k >= LAST_FACTOR {
            break;
        }
        if t[N - 1] <= (t[N - 1] >> k | 1 << (64 - k)) {
            k += 1;
        }
        t = difference(t, &halved(&t, k));
        total = sum(total, &leading(&constants.of_factors[k as usize - 1]));
    }
    // log(1 + t) = t − t²·(1/2 − t·(1/3 − …)), and the first term that is left out is below a unit.
    let mut inner = [0; N];
    for reciprocal in constants.reciprocals[..64 * N / REDUCED_BITS - 1]
        .iter()
        .rev()
    {
        inner = product(&t, &difference(leading(reciprocal), &inner));
    }
    difference(sum(total, &t), &product(&t, &inner))
}

fn on_limbs<const N: usize>(n: &UBig, exponent: i64, bits: usize) -> IBig {
    let constants = &*CONSTANTS;
    let fraction = logarithm_above_one::<N>(mantissa(n), constants);
    let twos = exponent + n.bit_len() as i64 - 1;

    // The size of twos·log 2 + fraction, with its whole part in one more word. A fraction is at most log 2.
    let mut multiple = leading::<N>(&constants.of_factors[0]);
    let mut whole = 0;
    for limb in &mut multiple {
        (*limb, whole) = limb.carrying_mul(twos.unsigned_abs(), whole);
    }
    let mut words = [0; MOST_LIMBS + 1];
    let mut carry = false;
    for place in 0..N {
        (words[place], carry) = if twos < 0 {
            multiple[place].borrowing_sub(fraction[place], carry)
        } else {
            multiple[place].carrying_add(fraction[place], carry)
        };
    }
    words[N] = if twos < 0 {
        // Rounding alone has made the size negative.
        let Some(whole) = whole.checked_sub(carry.into()) else {
            return IBig::ZERO;
        };
        whole
    } else {
        whole + u64::from(carry)
    };
    let size = IBig::from(UBig::from_words(&words[..=N]) >> (64 * N - bits));
    if twos < 0 { -size } else { size }
}

/// The bits beyond those asked for. They absorb 2^9 units, and 2 units times an exponent below 2^20.
pub(super) const GUARD: usize = 24;

/// As [`super::Logarithms::of`], for at most 64·[`MOST_LIMBS`] − [`GUARD`] bits.
pub(super) fn logarithm(n: &UBig, exponent: i64, bits: usize) -> IBig {
    match (bits + GUARD).div_ceil(64) {
        ..=2 => on_limbs::<2>(n, exponent, bits),
        3 => on_limbs::<3>(n, exponent, bits),
        4 => on_limbs::<4>(n, exponent, bits),
        5 => on_limbs::<5>(n, exponent, bits),
        6 => on_limbs::<6>(n, exponent, bits),
        7 | 8 => on_limbs::<8>(n, exponent, bits),
        _ => on_limbs::<MOST_LIMBS>(n, exponent, bits),
    }
}
