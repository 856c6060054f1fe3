//! Loads `--format gp` into PARI, which must be on the path as `gp`: `cargo test -- --ignored pari`.

use std::process::Command;

use crate::common::{output, run};

const FIELDS: &str = "-4027 -44 -420 79 94 148 12936642 Q(sqrt(43+28*i)) Q(sqrt(425+172*i)) Q(sqrt(107+208*i)) \
    Q(sqrt(71-20*sqrt(-11))) Q(sqrt(150+7*sqrt(-3))) Q(sqrt(100003+20*sqrt(-2))) Q(sqrt(61+9*sqrt(-7))) \
    Q(sqrt(-3*(17+4*sqrt(17)))) Q(sqrt(17+4*sqrt(17))) Q(sqrt(5*(2+sqrt(2)))) Q(sqrt(3*(65+8*sqrt(65)))) \
    Q(sqrt(1009*(5+2*sqrt(5)))) Q(i,sqrt(65)) Q(sqrt(-3),sqrt(-23)) Q(sqrt(10),sqrt(26)) Q(sqrt(2),sqrt(100003)) \
    Q(i,sqrt(2),sqrt(3)) Q(sqrt(5),sqrt(13),sqrt(17)) Q(sqrt(-5),sqrt(13),sqrt(3)) \
    -10^21*5-3 10^16+29 x^3-11 x^3-1001 x^3+1813*x^2-1403*x+316 x^3-257*x^2-150*x+1745 x^4+122*x^3+214*x^2+60*x+171 \
    x^4+248*x^3-280*x^2-278*x-162 Q(sqrt(-293+49*sqrt(10))) Q(sqrt(-92+2*sqrt(-19))) Q(sqrt(-185+9*sqrt(-163))) \
    Q(sqrt(21*(8770+93*sqrt(8770)))) Q(sqrt(-341*(27101+130*sqrt(27101)))) Q(sqrt(-10007),sqrt(-3)) Q(sqrt(-5),sqrt(79)) \
    Q(sqrt(-15015),sqrt(392863)) Q(sqrt(-100003),sqrt(-70001)) Q(sqrt(-3299),sqrt(32009*59)) Q(sqrt(-30030),sqrt(-12673)) \
    999999656834318321710489 229*1000003^2*7^2 -3*(10^12+39)^2*91^2 \
    x^5-x-1 x^5+861 x^7-29 Q(11^(1/3),sqrt(-3)) Q(zeta23) Q(5^(1/4),sqrt(-14)) x^9-19 x^6-2*x^5+31*x^3-47*x+113 \
    Q(sqrt(3),sqrt(10),sqrt(79)) Q(sqrt(-23),sqrt(-14),sqrt(5)) Q(i,sqrt(2),sqrt(3),sqrt(17)) x^6-1234567 x^20-6";

const TYPED: &str = "x^2-4*x-75 x^3+9*x^2+27*x+16 x^3-8008 Q(cbrt(7)) Q(zeta9)+ Q(zeta5) x^4+4*x^3+108*x^2+208*x+256 \
    Q(sqrt(43-28*i)) Q(sqrt(40),sqrt(26)) x^4-128*x^2+4356 Q(i)[x]/(x^2-x-107-208*i) x^8-40*x^6+352*x^4-960*x^2+576 Q(zeta24) \
    x^5-11*32 Q(11^(1/3),sqrt(-3)) Q(i)[x]/(x^3-7-4*i) Q(zeta15) \
    x^2-12936642 x^3+2840314607437162*x^2-429546428305049380839262199*x+15893936099993780595830920062287686887";

#[test]
#[ignore = "needs PARI"]
fn units_and_generators_are_what_they_claim_to_be_in_pari() {
    pari_confirms(FIELDS, "");
}

#[test]
#[ignore = "needs PARI"]
fn numbers_as_typed_are_what_they_claim_to_be_in_pari() {
    pari_confirms(TYPED, " --as-typed");
}

#[test]
#[ignore = "needs PARI"]
fn windows_of_cubic_and_quartic_fields_are_those_of_pari() {
    for (family, groups, start, end) in [
        ("cubic", r#"["C3", "S3"]"#, 10_000_000, 10_000_300),
        // PARI takes minutes to list the S4 fields here, so those are only set against bnfinit.
        ("quartic", r#"["C4", "V4", "D4", "A4"]"#, 100_000, 101_200),
    ] {
        let columns = "polynomial,discriminant,class_group,regulator,galois_group";
        let table = output(&format!(
            "table {family} {start}..{end} --format gp --columns {columns}"
        ));
        let check = include_str!("../fixtures/window.gp");
        let script = format!("{table}groups = {groups}; window = [{start}, {end}];\n{check}");
        assert_eq!(in_pari(&script), "the same fields\n");
    }
}

#[test]
#[ignore = "needs PARI"]
fn large_class_groups_kill_prime_forms_and_fit_the_euler_product_in_pari() {
    let mut fields = vec!["-4*3*5*7*11*13*17*19*23*29*31*37*41*(10^32+49)".to_owned()];
    for k in 0..16 {
        fields.extend([
            format!("-10^46-{}", 3 + 4 * k),
            format!("-10^45-{}", 4 * k + 4),
        ]);
    }
    fields.extend((0..4).map(|k| format!("10^46+{}", 5 + 4 * k)));
    let columns = "discriminant,class_group,regulator,generators";
    let table = output(&format!(
        "{} --format csv --columns {columns}",
        fields.join(" ")
    ));
    let mut script = include_str!("../fixtures/large.gp").to_owned();
    for row in table.lines().skip(1) {
        script += &format!("print(check({}));\n", row.replace('"', ""));
    }
    assert_eq!(in_pari(&script), "right\n".repeat(fields.len()));
}

#[test]
#[ignore = "needs PARI"]
fn five_thousand_moduli_and_some_orders_have_the_groups_that_pari_gives() {
    let script = include_str!("../fixtures/rays.gp");
    let expected = in_pari(&format!("fields = 125; moduli = 40; orders = 2;\n{script}"));
    let rows: Vec<Vec<&str>> = expected
        .lines()
        .map(|line| line.split(';').collect())
        .collect();
    assert!(rows.len() > 5100);
    let input: Vec<&str> = rows.iter().map(|row| row[0]).collect();
    let arguments = [
        "--input",
        "-",
        "--format",
        "csv",
        "--columns",
        "class_group,narrow_class_group",
    ];
    let ours = run(&arguments, input.join("\n").as_bytes());
    assert_eq!((ours.status, ours.err.as_str()), (0, ""));
    assert_eq!(ours.out.lines().count(), rows.len() + 1);
    for (line, row) in ours.out.lines().skip(1).zip(&rows) {
        assert_eq!(line.replace('"', ""), row[1..].join(","), "{}", row[0]);
    }
}

fn pari_confirms(list: &str, options: &str) {
    let fields = output(&format!("{list} --format gp --digits 30{options}"));
    assert_eq!(
        in_pari(&(fields + include_str!("../fixtures/check.gp"))),
        format!("{} checked\n", list.split(' ').count())
    );
}

/// What a script prints.
fn in_pari(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("fields.gp");
    std::fs::write(&script, text).unwrap();
    let run = Command::new("gp")
        .args(["-q", "-f", "-s", "200M"])
        .arg(&script)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&run.stderr), "");
    String::from_utf8(run.stdout).unwrap()
}
