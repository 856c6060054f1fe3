//! Numbers, ideals, classes and forms: the laws that they obey, and the commands `ideal`, `norm` and `forms`.

use std::collections::HashSet;

use classnum::{ClassGroup, Form, Ideal, Integer, Options, Ring};

use crate::common::{Seeded, output, run};

/// Each family and each method, with orders, a polynomial that is not monic, and a prime that divides every index.
const RINGS: [&str; 16] = [
    "Q(sqrt(-3299))",
    "Q(sqrt(79))",
    "-3*14^2",
    "148*25",
    "-10^13-3",
    "10^13+21",
    "x^3-65",
    "3*x^3-7*x+11",
    "x^3-x^2-2*x-8",
    "x^4-82",
    "Q(sqrt(-5),sqrt(13))",
    "Q(sqrt(-3*(17+4*sqrt(17))))",
    "Q(sqrt(43+28*i))",
    "Q(zeta5)",
    "x^5-x^4+3*x^2+21*x+4",
    "Q(cbrt(11),sqrt(-3))",
];

fn options() -> Options {
    Options::new().threads(1)
}

fn group_of(spelling: &str) -> (Ring, ClassGroup) {
    let ring: Ring = spelling.parse().unwrap();
    let group = ring.class_group(&options()).unwrap();
    (ring, group)
}

fn words(numbers: &[Integer]) -> Vec<i64> {
    numbers.iter().map(|n| n.try_into().unwrap()).collect()
}

/// A product of powers of two invertible primes.
fn random_ideal(ring: &Ring, random: &mut Seeded) -> Ideal {
    let mut product = ring.ideal("1").unwrap();
    for _ in 0..2 {
        let p: i64 = random.choose(&[
            2,
            3,
            5,
            11,
            13,
            101,
            1009,
            1_000_003,
            2_305_843_009_213_693_951,
        ]);
        let prime = random.choose(&ring.primes_above(p, &options()).unwrap());
        if prime.pow(-1).is_ok() {
            product = (&product * &prime.pow(random.choose(&[1, 1, 2, -1])).unwrap()).unwrap();
        }
    }
    product
}

fn check_laws(spelling: &str, count: usize) {
    let (ring, group) = group_of(spelling);
    let orders = words(&group.invariants());
    let logarithm = |ideal: &Ideal| words(&group.logarithm(ideal, &options()).unwrap());
    let mut random = Seeded::new(16);
    for _ in 0..count {
        let [first, second] = [(); 2].map(|()| random_ideal(&ring, &mut random));
        let product = (&first * &second).unwrap();
        let class = logarithm(&product);
        let terms = logarithm(&first)
            .into_iter()
            .zip(logarithm(&second))
            .zip(&orders);
        let sum: Vec<i64> = terms.map(|((x, y), order)| (x + y) % order).collect();
        assert_eq!(class, sum, "{spelling}: {first} times {second}");
        assert_eq!(ring.ideal(&product.to_string()).unwrap(), product);

        let is_principal = class.iter().all(|&exponent| exponent == 0);
        assert_eq!(
            group.generator(&product, &options()).unwrap().is_some(),
            is_principal
        );
        if class.iter().all(|&exponent| exponent < 200) {
            let mut principal = product;
            for (generator, exponent) in group.generators().iter().zip(class) {
                principal = (&principal / &generator.pow(exponent).unwrap()).unwrap();
            }
            let generator = group.generator(&principal, &options()).unwrap().unwrap();
            assert_eq!(
                ring.ideal(&generator.to_string()).unwrap(),
                principal,
                "{spelling}"
            );
        }
    }
}

#[test]
fn the_logarithm_is_a_homomorphism_and_a_generator_generates() {
    for spelling in RINGS {
        check_laws(spelling, 3);
    }
}

#[test]
#[ignore = "a long sweep"]
fn the_laws_hold_in_whole_families() {
    for spelling in RINGS.into_iter().chain([
        "-10^30-57",
        "10^30+57",
        "x^3-1234567",
        "x^9-19",
        "Q(zeta23)",
    ]) {
        check_laws(spelling, 20);
    }
    for d in (-1500..1500i64).filter(|d| d & 3 < 2 && (*d < 0 || d.isqrt().pow(2) != *d)) {
        check_laws(&d.to_string(), 2);
    }
    for m in 2..100 {
        check_laws(&format!("x^3-x-{}", 6 * m + 1), 2);
        check_laws(&format!("x^4+x+{m}"), 2);
    }
}

#[test]
fn an_ideal_is_the_product_of_its_factors() {
    let mut random = Seeded::new(17);
    for spelling in ["Q(sqrt(79))", "x^3-x^2-2*x-8", "3*x^3-7*x+11", "Q(zeta8)"] {
        let ring: Ring = spelling.parse().unwrap();
        for _ in 0..5 {
            let ideal = random_ideal(&ring, &mut random);
            let mut product = ring.ideal("1").unwrap();
            for (prime, exponent) in ideal.factors(&options()).unwrap() {
                product = (&product * &prime.pow(exponent).unwrap()).unwrap();
            }
            assert_eq!(HashSet::from([ideal, product]).len(), 1);
        }
    }
}

#[test]
fn a_printed_number_is_read_back_as_its_ideal() {
    let ring: Ring = "Q(2^(1/5))".parse().unwrap();
    let number = ring.element("2^(1/5)+2^(2/5)").unwrap();
    assert_eq!(
        ring.ideal(&number.to_string()).unwrap(),
        ring.ideal_of(&[number]).unwrap()
    );
}

#[test]
fn the_logarithm_of_a_unit_gives_its_exponents() {
    for spelling in [
        "Q(sqrt(94))",
        "x^4-82",
        "Q(zeta5)",
        "Q(sqrt(2),sqrt(3))",
        "10^13+21",
        "Q(i)",
    ] {
        let (ring, group) = group_of(spelling);
        let units = group.units();
        let exponents = &[1, -7, 1000, 3][..units.len()];
        let powers: Vec<String> = units
            .iter()
            .zip(exponents)
            .map(|(unit, exponent)| format!("({unit})^({exponent})"))
            .collect();
        let product = ring.product(&powers.join("*")).unwrap();
        assert_eq!(
            words(&group.unit_logarithm(&product).unwrap()),
            exponents,
            "{spelling}"
        );
        assert!(
            group
                .unit_logarithm(&ring.integer(2).into())
                .unwrap_err()
                .to_string()
                .contains("not a unit")
        );
    }
}

fn transformed(form: &Form, matrix: &[[Integer; 2]; 2]) -> Form {
    let wide = |n: &Integer| n.to_string().parse::<i128>().unwrap();
    let [a, b, c] = form.coefficients().each_ref().map(wide);
    let [[p, q], [r, s]] = matrix.each_ref().map(|row| row.each_ref().map(wide));
    assert_eq!(p * s - q * r, 1);
    let value = |x: i128, y: i128| a * x * x + b * x * y + c * y * y;
    Form::new(
        value(p, r),
        value(p + q, r + s) - value(p, r) - value(q, s),
        value(q, s),
    )
    .unwrap()
}

#[test]
fn composition_of_forms_is_multiplication_of_ideals() {
    let mut random = Seeded::new(18);
    for d in ["-3299", "-1200", "-420", "136", "148", "1345", "12*49"] {
        let (ring, group) = group_of(d);
        let classes = group.forms(&options()).unwrap();
        let invariants = ring.field().invariants(&options()).unwrap();
        assert_eq!(
            invariants.narrow_class_number().unwrap(),
            Integer::from(classes.len() as u64)
        );
        for _ in 0..4 {
            let [first, second] = [(); 2].map(|()| random.choose(&classes));
            let composed = (&first.form * &second.form).unwrap();
            let product =
                (&first.form.ideal(&ring).unwrap() * &second.form.ideal(&ring).unwrap()).unwrap();
            let quotient = (&product / &composed.ideal(&ring).unwrap()).unwrap();
            assert_eq!(group.order(&quotient, &options()).unwrap(), 1);

            let is_equivalent = |form: &Form| {
                let matrix = composed.equivalence(form, &options()).unwrap();
                matrix
                    .inspect(|matrix| assert_eq!(transformed(&composed, matrix), *form))
                    .is_some()
            };
            let matching: Vec<_> = classes
                .iter()
                .filter(|class| is_equivalent(&class.form))
                .collect();
            let genus: Vec<i8> = first
                .genus
                .iter()
                .zip(&second.genus)
                .map(|(x, y)| x * y)
                .collect();
            assert_eq!((matching.len(), &matching[0].genus), (1, &genus), "{d}");
        }
    }
}

#[test]
fn reduction_gives_its_matrix() {
    for text in [
        "[10,12,5]",
        "[1001,2001,1002]",
        "[-77,301,-293]",
        "[5,0,-7]",
    ] {
        let form: Form = text.parse().unwrap();
        let (reduced, matrix) = form.reduce();
        assert_eq!(transformed(&form, &matrix), reduced);
    }
}

#[test]
fn the_ideals_over_six_in_z_sqrt_minus_five_have_their_classes() {
    let table = output(
        "ideal Q(sqrt(-5)) (2,1+sqrt(-5)) (2,1+sqrt(-5))*(3,1+sqrt(-5)) [3,2,2]^-1 --format csv --columns norm,class,order,generator,proof",
    );
    assert_eq!(
        table,
        "norm,class,order,generator,proof\n2,[1],2,,proved\n6,[0],1,1+sqrt(-5),proved\n1/3,[1],2,,proved\n"
    );
}

#[test]
fn not_principal_rests_on_what_the_group_rests_on() {
    let table =
        output("ideal x^2+x+25000000000000000010 (2,x) (x) --format csv --columns generator,proof");
    assert_eq!(table, "generator,proof\n,grh\nx,proved\n");
}

#[test]
fn norm_equations_are_solved_or_their_obstacle_is_named() {
    let count = |line: &str| output(&format!("norm {line} --format csv")).lines().count() - 1;
    assert_eq!(count("Q(sqrt(-5)) 21"), 4);
    assert_eq!(count("Q(i) 5^60"), 61);
    assert_eq!(count("-36 3^40"), 2);
    for (line, obstacle) in [
        ("x^3-11 2", "none of the ideals of norm 2 is principal"),
        ("Q(sqrt(34)) -1", "the sign cannot be met"),
        ("-4*3^26 3^25", "no invertible ideal"),
        ("Q(i) -5", "the sign cannot be met"),
        ("Q(i) 3*5^500", "no ideal has norm"),
    ] {
        assert!(output(&format!("norm {line}")).contains(obstacle), "{line}");
    }

    let (ring, group) = group_of("x^3-11");
    let [found] = &group.elements_of_norm(4, &options()).unwrap()[..] else {
        panic!("one class has the norm 4")
    };
    let quotient = (&found.expand().unwrap() / &ring.element("x^2+2*x+5").unwrap()).unwrap();
    assert!(quotient.is_integral() && quotient.norm() == (1.into(), 1.into()));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (line, cause) in [
        ("ideal Q(sqrt(-5)) (0)", "zero ideal"),
        ("ideal Q(sqrt(-5)) (2,sqrt(2))", "not in the field"),
        ("ideal Q(sqrt(-5)) [1,1,6]", "discriminant -23"),
        ("ideal x^3-11 [1,1,6]", "only in degree 2"),
        ("ideal -44 (2,1+sqrt(-11))", "not invertible"),
        ("ideal x^3-11 (2,x+1)^1000000", "limit"),
        ("ideal -20 (2,2,3)", "write this form as [a,b,c]"),
        ("ideal -20 (2)+(3)", "sum of ideals"),
        ("solve 2e+3f^2=1", "could be 2000"),
        ("solve x^2+y^2<=4", "inequality"),
        ("forms 7", "discriminant"),
        ("forms x^3-2", "quadratic"),
        ("solve x^3=y", "degree 3"),
    ] {
        let run = run(&line.split(' ').collect::<Vec<_>>(), b"");
        assert!(
            run.status == 2 && run.err.contains(cause),
            "{line}: {}",
            run.err
        );
    }
}

#[test]
fn a_file_of_ideals_loses_no_line() {
    let file = "\u{feff}norm;ideal\r\n2;\"(2,x+1)\"\r\n\r\n# a remark\r\n0;(y)\r\n3;(3, x+1)\r\n";
    let run = run(
        &[
            "ideal",
            "x^3-11",
            "--input",
            "-",
            "--format",
            "csv",
            "--columns",
            "norm,order",
        ],
        file.as_bytes(),
    );
    assert_eq!(
        (run.status, run.out.as_str()),
        (2, "norm,order\n2,2\n3,1\n")
    );
    assert!(run.err.contains("line 5"), "{}", run.err);
}
