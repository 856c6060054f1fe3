//! Equations of degree 2, against trying every pair.

use std::collections::BTreeSet;

use classnum::{Equation, Options, Solutions};

use crate::common::{Seeded, output};

const BOUND: i64 = 40;

type Pairs = BTreeSet<(i64, i64)>;

fn is_within(&(x, y): &(i64, i64)) -> bool {
    x.abs().max(y.abs()) <= BOUND
}

/// Those that fit words, in their order.
fn pairs(solutions: &Solutions) -> Vec<(i64, i64)> {
    solutions
        .pairs()
        .iter()
        .filter_map(|(x, y)| Some((x.try_into().ok()?, y.try_into().ok()?)))
        .collect()
}

/// The coefficient of a symbol, or with "" the constant, in a sum such as `3*x-y+7`. A huge one is cut to 10^12.
fn coefficient(sum: &str, symbol: &str) -> i128 {
    let terms = sum.replace('-', "+-");
    let of_term = |term: &str| {
        let letter = term.find(char::is_alphabetic).unwrap_or(term.len());
        (&term[letter..] == symbol && !term.is_empty()).then(|| {
            match term[..letter].trim_end_matches('*') {
                "" => 1,
                "-" => -1,
                digits => digits.parse::<f64>().unwrap().clamp(-1e12, 1e12) as i128,
            }
        })
    };
    terms.split('+').filter_map(of_term).sum()
}

/// The small pairs that a text of families describes, unless its numbers are too large to follow.
fn described(families: &str) -> Option<Pairs> {
    let listed = families
        .lines()
        .filter_map(|line| line.trim().strip_prefix("x = ")?.split_once(", y = "));
    let mut points = Vec::new();
    for (x, y) in listed {
        let at = |sum: &str| {
            let [c, b, a] = ["", "t", "t^2"].map(|symbol| coefficient(sum, symbol));
            (-300..=300).map(move |t| (a * t + b) * t + c)
        };
        points.extend(at(x).zip(at(y)));
    }
    points.dedup();
    if let Some((_, map)) = families.split_once("-> (") {
        let (x, y) = map.trim_end().trim_end_matches(')').split_once(", ")?;
        let [[p, q, u], [r, s, v]] =
            [x, y].map(|sum| ["x", "y", ""].map(|symbol| coefficient(sum, symbol)));
        let is_small = |&(x, y): &(i128, i128)| x.abs().max(y.abs()) < 10i128.pow(12);
        if ![(p, q), (r, s), (u, v)].iter().chain(&points).all(is_small) {
            return None;
        }
        for seed in std::mem::take(&mut points) {
            let forward = |&(x, y): &(i128, i128)| Some((p * x + q * y + u, r * x + s * y + v));
            let back = |&(x, y): &(i128, i128)| {
                Some((s * (x - u) - q * (y - v), p * (y - v) - r * (x - u)))
            };
            points.extend(std::iter::successors(Some(seed), |point| {
                forward(point).filter(is_small)
            }));
            points.extend(std::iter::successors(Some(seed), |point| {
                back(point).filter(is_small)
            }));
        }
    }
    let words = points
        .into_iter()
        .filter_map(|(x, y)| Some((x.try_into().ok()?, y.try_into().ok()?)));
    Some(words.filter(is_within).collect())
}

fn agree_with_trying_every_pair(count: usize) {
    let options = Options::new().threads(1);
    let mut random = Seeded::new(1);
    for _ in 0..count {
        let size = random.choose(&[2, 5, 9]);
        let values: Vec<i64> = (-size..=size).flat_map(|n| [n, n, 0]).collect();
        let [a, b, c, d, e, mut f] = [(); 6].map(|()| random.choose(&values));
        let terms = |x: i64, y: i64| a * x * x + b * x * y + c * y * y + d * x + e * y;
        if random.choose(&[true, false]) {
            f = -terms(random.choose(&values), random.choose(&values));
        }
        let all = (-BOUND..=BOUND).flat_map(|x| (-BOUND..=BOUND).map(move |y| (x, y)));
        let expected: Vec<_> = all.filter(|&(x, y)| terms(x, y) + f == 0).collect();

        let text = format!("({a})*x^2+({b})*x*y+({c})*y^2+({d})*x+({e})*y+({f})=0");
        let equation: Equation = text.parse().unwrap();
        assert_eq!(
            pairs(&equation.solve_within(BOUND, &options).unwrap()),
            expected,
            "{text}"
        );
        let solutions = equation
            .solve(&options)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        let found = match solutions.description() {
            Some(_) if [a, b, c, d, e, f] == [0; 6] => continue,
            Some(families) => described(families),
            None => Some(pairs(&solutions).into_iter().filter(is_within).collect()),
        };
        assert!(
            found.is_none_or(|found| found == Pairs::from_iter(expected)),
            "{text}"
        );
    }
}

#[test]
fn some_equations_agree_with_trying_every_pair() {
    agree_with_trying_every_pair(200);
}

#[test]
#[ignore = "a long sweep"]
fn ten_thousand_equations_agree_with_trying_every_pair() {
    agree_with_trying_every_pair(10_000);
}

#[test]
fn an_equation_is_taken_as_typed() {
    assert_eq!(
        output("solve 2*x^2+y^2=16 --format csv"),
        "x,y\n0,-4\n0,4\n"
    );
    let pairs = output("solve 12*(2*x+1)^2-y^2=3 --bound 45 --format csv");
    assert_eq!(
        pairs,
        "x,y\n-7,-45\n-7,45\n-1,-3\n-1,3\n0,-3\n0,3\n6,-45\n6,45\n"
    );
}

#[test]
fn the_fibonacci_numbers_to_a_bound_of_thirty_digits_are_listed() {
    // F(145) < 10^30 < F(147). The x are ±F(2k + 1), each with two y, but the larger y of F(145) is F(146) > 10^30.
    let table = output("solve x^2-x*y-y^2=1 --bound 1e30 --format csv");
    assert_eq!(table.lines().count() - 1, 4 * 73 - 2);
}

#[test]
fn high_powers_in_the_coefficients_are_no_obstacle() {
    assert!(output("solve x^2=10^30*y").contains("x = 1000000000000000*t, y = t^2"));
    assert!(output("solve 100!*x^2+x=y").contains("x = t,"));
    assert!(output("solve x^2+4*y^2=2^70").contains("has 4 solutions"));
}
