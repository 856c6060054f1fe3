//! Baby steps and giant steps for many fields at once, in the lanes of vectors.

use multiversion::multiversion;

use crate::families::quadratic::form::Form;
use crate::families::quadratic::form_lanes::{FormLanes, LANES, Singles, singles};

/// The giant steps go so many spreads to either side of the guess.
const MOST_SPREADS: f32 = 6.0;

/// A search for an m near a guess with (x⁴)^m = 1.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub(super) size: u64,
    /// x.
    pub(super) form: Form,
    pub(super) guess: u32,
    /// About how far off the guess may be.
    pub(super) spread: f32,
}

/// The powers y^j from j = 0 on.
struct BabySteps {
    a: Vec<Singles>,
    b: Vec<Singles>,
}

/// For each lane, the first j at which a baby step is the giant step or its inverse; or else the number of steps.
#[multiversion(targets("x86_64+avx2+fma"))]
fn first_matches(babies: &BabySteps, giant: &FormLanes) -> [u32; LANES] {
    let giant_a = singles(&giant.a);
    let giant_b = singles(&giant.b);
    let mut matches = [babies.a.len() as u32; LANES];
    for (j, (a, b)) in babies.a.iter().zip(&babies.b).enumerate().rev() {
        for lane in 0..LANES {
            let is_match = (a[lane] == giant_a[lane]) & (b[lane].abs() == giant_b[lane].abs());
            matches[lane] = if is_match { j as u32 } else { matches[lane] };
        }
    }
    matches
}

impl BabySteps {
    fn push(&mut self, baby: &FormLanes) {
        self.a.push(singles(&baby.a));
        self.b.push(singles(&baby.b));
    }

    /// Notes an exponent for each lane in which the giant step, y^(guess + offset), is a baby step or the inverse of one.
    fn meet(&self, giant: &FormLanes, offset: i64, searches: &[Search], found: &mut [Option<u32>]) {
        for (lane, j) in first_matches(self, giant)
            .into_iter()
            .enumerate()
            .take(searches.len())
        {
            let Some(of_babies) = self.b.get(j as usize).filter(|_| found[lane].is_none()) else {
                continue;
            };
            let is_same = f64::from(of_babies[lane]) == giant.b[lane];
            let difference = if is_same { -i64::from(j) } else { j.into() };
            let m = i64::from(searches[lane].guess) + offset + difference;
            found[lane] = u32::try_from(m).ok().filter(|&m| m > 0);
        }
    }
}

fn side_by_side(searches: &[Search]) -> Vec<Option<u32>> {
    let mut forms = FormLanes::SPARE;
    let mut guesses = [0; LANES];
    let mut spread = 1f32;
    for (lane, search) in searches.iter().enumerate() {
        forms.set(lane, search.size, search.form);
        guesses[lane] = search.guess.into();
        spread = spread.max(search.spread);
    }
    let y = forms.power(&[4; LANES]);

    // The farthest of all the lanes is about two spreads off, so this balances the two kinds of steps.
    let reach = (2.0 * spread).sqrt().ceil() as usize;
    let mut babies = BabySteps {
        a: Vec::with_capacity(reach + 1),
        b: Vec::with_capacity(reach + 1),
    };
    babies.push(&y.principal());
    let mut baby = y;
    babies.push(&baby);
    for _ in 1..reach {
        baby = baby.times(&y);
        babies.push(&baby);
    }

    let stride = 2 * reach + 1;
    let forward = baby.times(&baby).times(&y);
    let backward = forward.inverse();
    let mut above = y.power(&guesses);
    let mut below = above;
    let mut found = vec![None; searches.len()];
    babies.meet(&above, 0, searches, &mut found);
    for offset in (stride..=(MOST_SPREADS * spread) as usize + reach).step_by(stride) {
        if found.iter().all(Option::is_some) {
            break;
        }
        above = above.times(&forward);
        below = below.times(&backward);
        babies.meet(&above, offset as i64, searches, &mut found);
        babies.meet(&below, -(offset as i64), searches, &mut found);
    }
    found
}

/// The m of each search, if it has found one. Searches of like spread should stand together.
pub(super) fn annihilators(searches: &[Search]) -> Vec<Option<u32>> {
    searches.chunks(LANES).flat_map(side_by_side).collect()
}
