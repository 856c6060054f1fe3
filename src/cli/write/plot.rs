//! The figure of `stats --plot`. Its left panel sets the observed shares against the predicted ones, and its right
//! panel shows how they converge as the table grows.

use super::canvas::{Axis, BASELINE, BLACK, Canvas, PANEL, Scale, TOP, Tick, WIDTH, at};
use crate::survey::statistics::{Figure, Section, Summary};

/// Blue, vermilion and green that differ also to colour-blind readers, and in grey.
const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];

/// The height of the legends, just above the panels.
const LEGEND: f64 = TOP - 14.0;

/// What the figure calls the things that were counted.
struct Words {
    numbers: &'static str,
    symbol: &'static str,
    rows: &'static str,
}

impl Words {
    fn share(&self) -> String {
        format!("Share of {} (%)", self.rows)
    }
}

/// The figure, as SVG.
pub(crate) fn draw(summary: &Summary) -> String {
    let words = if summary.is_relative {
        Words {
            numbers: "Relative class numbers",
            symbol: "H",
            rows: "orders",
        }
    } else {
        Words {
            numbers: "Class numbers",
            symbol: "h",
            rows: "fields",
        }
    };
    let count = indicatif::HumanCount(summary.whole.multiples.rows);
    let mut title = format!(
        "{} {} of {count} {}",
        words.numbers, words.symbol, words.rows
    );
    if let Some(table) = &summary.table {
        title += &format!(" ({table})");
    }
    let mut canvas = Canvas::new();
    canvas.text(
        at(WIDTH / 2.0, 30.0),
        "text-anchor=\"middle\" font-size=\"16\"",
        &title,
    );
    distribution(&mut canvas, summary, &words);
    convergence(&mut canvas, summary, &words);
    canvas.finish()
}

/// The shares of a figure, in per cent.
struct Shares {
    observed: f64,
    predicted: Option<f64>,
}

impl Shares {
    fn of(section: &Section, figure: &Figure) -> Self {
        Self {
            observed: 100.0 * section.share(figure),
            predicted: figure.predicted.map(|share| 100.0 * share),
        }
    }
}

/// A linear scale that holds all the shares.
fn linear_scale(shares: &[Shares]) -> Scale {
    let mut most = 0f64;
    for share in shares {
        most = most.max(share.observed).max(share.predicted.unwrap_or(0.0));
    }
    Scale::linear(most)
}

/// A logarithmic scale up to 100 per cent that holds all the positive shares, and has at least one decade.
fn logarithmic_scale(shares: &[Shares]) -> Scale {
    let mut least = 10f64;
    for share in shares {
        for value in [share.observed, share.predicted.unwrap_or(0.0)] {
            if value > 0.0 {
                least = least.min(value);
            }
        }
    }
    Scale::logarithmic(least, 100.0, power_as_decimal)
}

fn power_as_decimal(exponent: i32) -> String {
    let decimals = (-exponent).max(0) as usize;
    format!("{:.decimals$}", 10f64.powi(exponent))
}

fn power_with_superscript(exponent: i32) -> String {
    const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut text = "10".to_owned();
    for digit in exponent.unsigned_abs().to_string().bytes() {
        text.push(SUPERSCRIPTS[usize::from(digit - b'0')]);
    }
    text
}

fn has_prediction(figures: &[Figure]) -> bool {
    figures.iter().any(|figure| figure.predicted.is_some())
}

/// The left panel: the odd parts if they have a distribution, and otherwise the multiples of each odd prime.
fn distribution(canvas: &mut Canvas, summary: &Summary, words: &Words) {
    const LEFT: f64 = 70.0;
    const RADIUS: f64 = 4.0;
    const PREDICTED: &str = "stroke=\"black\" stroke-width=\"1.5\"";

    let section;
    let figures;
    let title;
    if summary.has_small_odd_parts {
        section = &summary.whole.odd_parts;
        // The last figure gathers all the larger odd parts.
        figures = &section.figures[..section.figures.len() - 1];
        title = format!("Odd part of {}", words.symbol);
    } else {
        section = &summary.whole.multiples;
        // The first figure is for the prime 2.
        figures = &section.figures[1..];
        title = format!("Prime that divides {}", words.symbol);
    }
    let mut shares = Vec::new();
    let mut ticks = Vec::new();
    for (index, figure) in figures.iter().enumerate() {
        shares.push(Shares::of(section, figure));
        ticks.push(Tick {
            along: (index as f64 + 0.5) / figures.len() as f64,
            label: figure.value.clone(),
        });
    }
    let scale = if summary.has_small_odd_parts {
        logarithmic_scale(&shares)
    } else {
        linear_scale(&shares)
    };
    let horizontal = Axis {
        title: &title,
        ticks: &ticks,
    };
    let vertical = Axis {
        title: &words.share(),
        ticks: &scale.ticks,
    };
    canvas.axes(LEFT, &horizontal, &vertical);

    for (share, tick) in shares.iter().zip(&ticks) {
        let x = LEFT + PANEL * tick.along;
        if share.observed > 0.0 || !scale.is_logarithmic {
            canvas.dot(at(x, scale.height(share.observed)), RADIUS, COLOURS[0]);
        }
        if let Some(predicted) = share.predicted {
            let y = scale.height(predicted);
            canvas.line(&[at(x - 9.0, y), at(x + 9.0, y)], PREDICTED);
        }
    }

    canvas.dot(at(LEFT + 6.0, LEGEND), RADIUS, COLOURS[0]);
    canvas.text(at(LEFT + 16.0, LEGEND + BASELINE), "", "observed");
    if has_prediction(figures) {
        canvas.line(
            &[at(LEFT + 96.0, LEGEND), at(LEFT + 114.0, LEGEND)],
            PREDICTED,
        );
        canvas.text(
            at(LEFT + 120.0, LEGEND + BASELINE),
            "",
            "Cohen\u{2013}Lenstra\u{2013}Martinet",
        );
    }
}

/// The right panel: the shares of multiples of 3, 5 and 7 as the table grows.
fn convergence(canvas: &mut Canvas, summary: &Summary, words: &Words) {
    const LEFT: f64 = 520.0;
    const DASHED: &str = "stroke-dasharray=\"6 4\"";

    let whole = &summary.whole.multiples;
    let mut stages: Vec<&Section> = summary
        .earlier
        .iter()
        .map(|stage| &stage.multiples)
        .collect();
    stages.push(whole);
    // Each colour has an odd prime, and the figures of those follow that of 2.
    let mut shares = Vec::new();
    for stage in &stages {
        for figure in &stage.figures[1..=COLOURS.len()] {
            shares.push(Shares::of(stage, figure));
        }
    }
    let share_scale = linear_scale(&shares);
    let row_scale = Scale::logarithmic(
        stages[0].rows as f64,
        whole.rows as f64,
        power_with_superscript,
    );
    let title = format!("Number of {}, in the order of the table", words.rows);
    let horizontal = Axis {
        title: &title,
        ticks: &row_scale.ticks,
    };
    let vertical = Axis {
        title: &words.share(),
        ticks: &share_scale.ticks,
    };
    canvas.axes(LEFT, &horizontal, &vertical);

    for (curve, colour) in COLOURS.into_iter().enumerate() {
        let prime_index = curve + 1;
        let mut points = Vec::new();
        for stage in &stages {
            let observed = Shares::of(stage, &stage.figures[prime_index]).observed;
            let x = LEFT + PANEL * row_scale.along(stage.rows as f64);
            points.push(at(x, share_scale.height(observed)));
        }
        let solid = format!("stroke=\"{colour}\" stroke-width=\"2\" stroke-linejoin=\"round\"");
        canvas.line(&points, &solid);
        canvas.dot(points[points.len() - 1], 3.0, colour);

        let figure = &whole.figures[prime_index];
        if let Some(limit) = Shares::of(whole, figure).predicted {
            let y = share_scale.height(limit);
            let dashed = format!("stroke=\"{colour}\" {DASHED}");
            canvas.line(&[at(LEFT, y), at(LEFT + PANEL, y)], &dashed);
        }

        let x = LEFT + 76.0 * curve as f64;
        let label = format!("{} | {}", figure.value, words.symbol);
        canvas.line(&[at(x, LEGEND), at(x + 20.0, LEGEND)], &solid);
        canvas.text(at(x + 26.0, LEGEND + BASELINE), "", &label);
    }
    if has_prediction(&whole.figures) {
        let dashed = format!("{BLACK} {DASHED}");
        canvas.line(
            &[at(LEFT + 228.0, LEGEND), at(LEFT + 254.0, LEGEND)],
            &dashed,
        );
        canvas.text(at(LEFT + 260.0, LEGEND + BASELINE), "", "predicted limit");
    }
}
