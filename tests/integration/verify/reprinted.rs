//! A table that pandas has saved is the same table.

use super::verify;
use crate::common::run;

const SAVED: &str = r#",field,polynomial,discriminant,class_number,class_group,generators,regulator,units,unit_norm
0,Q(sqrt(57)),"(-14, -1, 1)",57.0,1.0,(),(),5.71041605276315,"('151+20*sqrt(57)',)",1.0
1,Q(sqrt(15)),"(-15, 0, 1)",60.0,2.0,"(2,)","((2, 6, -3),)",2.06343706889556,"('4+sqrt(15)',)",1.0
"#;

#[test]
fn tuples_an_index_and_floats_for_integers_are_read() {
    let plain = "field,class_group\nQ(sqrt(-4027)),\"[3,3]\"\n";
    let saved = ",field,class_group\n0,Q(sqrt(-4027)),\"(3, 3)\"\n";
    let stats = |table: &str| run(&["stats", "-"], table.as_bytes()).out;
    assert!(stats(saved).starts_with("1 rows") && stats(saved) == stats(plain));
    for table in [saved, SAVED] {
        let run = verify("", table);
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
    assert_eq!(verify("", &saved.replace("(3, 3)", "(9,)")).status, 1);
}

#[test]
fn a_regulator_may_be_printed_again_with_fewer_or_more_digits() {
    let table =
        |[first, second]: [&str; 2]| format!("discriminant,regulator\n57,{first}\n60,{second}\n");
    let right = [
        ["5.7104160527631501", "2.0634370688955599"],
        ["5.710416", "2.063437"],
        ["5.710000", "2.060000"],
        ["5.70999999999999996447", "2.06000000000000005329"],
        ["6.0", "2.0"],
    ];
    let wrong = [
        ["5.710417", "2.063437"],
        ["6.0", "2.06343706889556"],
        ["5.7104160527641498", "2.0634370688955599"],
    ];
    for regulators in right {
        assert_eq!(verify("", &table(regulators)).err, "", "{regulators:?}");
    }
    for regulators in wrong {
        assert_eq!(verify("", &table(regulators)).status, 1, "{regulators:?}");
    }
}

#[test]
fn a_regulator_that_is_cut_short_among_full_ones_fails() {
    let table = crate::common::output("table real-quadratic 400 --format csv");
    for short in ["1", "0.9", "0.88137"] {
        let changed = table.replace("0.881373587019543", short);
        assert_eq!(
            crate::common::run(&["verify", "-"], changed.as_bytes()).status,
            1,
            "{short}"
        );
    }
}
