//! Orders by conductor, and Pell's equation.

use classnum::{Integer, Options, OrderRow, Orders, Pell};

fn rows(orders: Orders) -> Vec<OrderRow> {
    orders
        .rows(&Options::new())
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

fn first(d: i64, n: i64, count: u64) -> Vec<(Integer, Integer)> {
    Pell::solve(d, n, &Options::new())
        .unwrap()
        .first_solutions(count)
        .unwrap()
        .collect()
}

fn pairs(list: &[(i64, i64)]) -> Vec<(Integer, Integer)> {
    list.iter().map(|&(x, y)| (x.into(), y.into())).collect()
}

#[test]
fn the_pell_wieferich_primes_are_found() {
    let found = rows(Orders::new(2, 1..=20_000_000).irregular(true));
    assert_eq!(
        found
            .iter()
            .map(|row| (row.conductor(), row.irregularity_index()))
            .collect::<Vec<_>>(),
        [(13, Some(1)), (31, Some(1)), (1_546_463, Some(1))]
    );
}

#[test]
fn prime_conductors_are_the_prime_rows_of_the_whole_table() {
    let top = 10u128.pow(18);
    for (m, range) in [
        (5, 1..=70_000),
        (-3, 1..=500),
        (12_936_642, 1..=3000),
        (94, top - 600..=top),
        (100_000_049, top - 300..=top),
    ] {
        let mut all = rows(Orders::new(m, range.clone()));
        let primes = rows(Orders::new(m, range).prime(true));
        all.retain(|row| {
            primes
                .binary_search_by_key(&row.conductor(), OrderRow::conductor)
                .is_ok()
        });
        assert!(
            all == primes
                && primes.len() > 5
                && primes
                    .iter()
                    .all(|row| row.psi().abs_diff(row.conductor()) <= 1)
        );
    }
}

#[test]
fn famous_equations_have_their_known_solutions() {
    assert_eq!(first(61, 1, 1), pairs(&[(1_766_319_049, 226_153_980)]));
    assert_eq!(first(61, -1, 1), pairs(&[(29_718, 3805)]));
    assert_eq!(first(1621, 1, 1)[0].0.to_string().len(), 76);
    assert_eq!(
        first(2445, -20, 3),
        pairs(&[
            (445, 9),
            (17_625_560, 356_454),
            (698_095_554_475, 14_118_073_569)
        ])
    );
    // The cattle problem of Archimedes.
    assert_eq!(
        first(410_286_423_278_424, 1, 1)[0].0.to_string().len(),
        103_273
    );
}

#[test]
fn small_equations_agree_with_brute_force() {
    const BOUND: i64 = 2000;
    let radicands = (2..70)
        .chain([72, 108, 125, 128, 243])
        .filter(|d: &i64| d.isqrt().pow(2) != *d);
    for (d, n) in radicands.flat_map(|d| {
        (-65..=65)
            .chain([-243, 256, 324, 1225])
            .filter(|&n| n != 0)
            .map(move |n| (d, n))
    }) {
        let tried = (1..=BOUND).map(|y| ((n + d * y * y).max(0).isqrt(), y));
        let expected = pairs(
            &tried
                .filter(|&(x, y)| x > 0 && x * x - d * y * y == n)
                .collect::<Vec<_>>(),
        );
        let mut found = first(d, n, expected.len() as u64 + 1);
        found.retain(|(_, y)| *y <= BOUND.into());
        assert_eq!(found, expected, "{d} {n}");
    }
}
