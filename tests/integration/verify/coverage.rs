//! The verdict says how much was recomputed, and the rows that were not are still held to an Euler product.

use super::changes::with_cell;
use super::{result, verify};
use crate::common::output;

#[test]
fn the_last_lines_say_how_much_was_recomputed() {
    let table = output("table real-quadratic 1000 --format csv");
    let whole = verify("--sample 0", &table);
    assert!(
        whole
            .out
            .ends_with("Every row was recomputed: 302 of 302.\n"),
        "{}",
        whole.out
    );
    let part = verify("--seconds 0 --sample 9", &table);
    assert_eq!((part.status, result(&part, "recomputed")), (0, "not run"));
    let ending = "In 302 rows the word proved was not checked.\n\
        Only 10 of 302 rows were recomputed: the first 0, a sample of 10, and 0 far from the Euler product.\n\
        That leaves 292 rows not recomputed; --all sets no limit on the time.\n";
    assert!(part.out.ends_with(ending), "{}", part.out);
    let for_programs = verify("--seconds 0 --sample 9 --format csv", &table);
    assert!(
        for_programs
            .out
            .lines()
            .last()
            .unwrap()
            .starts_with("coverage,not run,")
    );
}

#[test]
fn the_euler_product_exposes_a_row_that_is_not_sampled() {
    let families = [
        "imaginary-quadratic 1000..1100",
        "real-quadratic 1000..1100",
        "imaginary-cyclic-quartic 60",
        "real-cyclic-quartic 60",
        "relative-quadratic 60",
        "imaginary-multiquadratic 30",
        "real-multiquadratic 60",
    ];
    for family in families {
        let table = output(&format!(
            "table {family} --format csv --columns field,regulator,class_number"
        ));
        let h: u32 = table
            .lines()
            .nth(2)
            .unwrap()
            .rsplit_once(',')
            .unwrap()
            .1
            .parse()
            .unwrap();
        let run = verify(
            "--seconds 0 --sample 0",
            &with_cell(&table, 2, "class_number", &(3 * h).to_string()),
        );
        assert_eq!(
            (run.status, result(&run, "euler_product")),
            (1, "failed"),
            "{family}"
        );
    }
}
