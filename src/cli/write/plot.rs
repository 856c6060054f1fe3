//! The figure of `stats --plot`: observed against predicted shares, and how they converge, as SVG.

use crate::survey::statistics::{Figure, Section, Stage, Summary};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 410.0;

/// The top and bottom of both panels, and the width of each.
const TOP: f64 = 80.0;
const BOTTOM: f64 = 355.0;
const PANEL: f64 = 360.0;

/// Blue, vermilion and green that differ also to colour-blind readers, and in grey.
const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];

struct Canvas(String);

impl Canvas {
    fn line(&mut self, points: &[(f64, f64)], style: &str) {
        let points: Vec<String> = points
            .iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        self.0 += &format!(
            "<polyline points=\"{}\" fill=\"none\" {style}/>\n",
            points.join(" ")
        );
    }

    fn dot(&mut self, (x, y): (f64, f64), radius: f64, colour: &str) {
        self.0 +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) {
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}</text>\n");
    }
}

const MIDDLE: &str = "text-anchor=\"middle\"";
const BLACK: &str = "stroke=\"black\"";

/// The map from values to a coordinate, and the values that get a tick.
struct Scale {
    is_logarithmic: bool,
    ends: [f64; 2],
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// From 0 to a round number of per cent above `most`.
    fn linear(most: f64) -> Self {
        let step = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .find(|step| 7.0 * step > most)
            .unwrap_or(20.0);
        let count = (most / step).ceil().max(1.0) as u32;
        let ticks = (0..=count)
            .map(|k| (f64::from(k) * step * 10.0).round() / 10.0)
            .map(|tick| (tick, tick.to_string()));
        Self {
            is_logarithmic: false,
            ends: [0.0, f64::from(count) * step],
            ticks: ticks.collect(),
        }
    }

    /// Over the whole decades that hold `least` and `most`.
    fn logarithmic(least: f64, most: f64, spell: fn(i32) -> String) -> Self {
        let first = least.log10().floor() as i32;
        let last = (most.log10().ceil() as i32).max(first + 1);
        let ticks = (first..=last).map(|k| (10f64.powi(k), spell(k))).collect();
        Self {
            is_logarithmic: true,
            ends: [first.into(), last.into()],
            ticks,
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn at(&self, value: f64) -> f64 {
        ((if self.is_logarithmic {
            value.log10()
        } else {
            value
        }) - self.ends[0])
            / (self.ends[1] - self.ends[0])
    }

    fn height(&self, value: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * self.at(value)
    }
}

/// Draws the frame, the grid and the labels. Each tick below is given by how far along it lies.
fn axes(
    canvas: &mut Canvas,
    left: f64,
    vertical: &Scale,
    below: &[(f64, String)],
    labels: [&str; 2],
) {
    for (value, label) in &vertical.ticks {
        let y = vertical.height(*value);
        canvas.line(&[(left, y), (left + PANEL, y)], "stroke=\"#e4e4e4\"");
        canvas.line(&[(left - 4.0, y), (left, y)], BLACK);
        canvas.text((left - 7.0, y + 4.0), "text-anchor=\"end\"", label);
    }
    for (along, label) in below {
        let x = left + PANEL * along;
        canvas.line(&[(x, BOTTOM), (x, BOTTOM + 4.0)], BLACK);
        canvas.text((x, BOTTOM + 19.0), MIDDLE, label);
    }
    canvas.line(
        &[
            (left, TOP),
            (left, BOTTOM),
            (left + PANEL, BOTTOM),
            (left + PANEL, TOP),
            (left, TOP),
        ],
        BLACK,
    );
    canvas.text((left + PANEL / 2.0, BOTTOM + 42.0), MIDDLE, labels[0]);
    canvas.text(
        (-(TOP + BOTTOM) / 2.0, left - 46.0),
        "text-anchor=\"middle\" transform=\"rotate(-90)\"",
        labels[1],
    );
}

/// The observed share and the predicted one, in per cent.
fn percentages(section: &Section, figure: &Figure) -> (f64, Option<f64>) {
    (
        100.0 * section.share(figure),
        figure.predicted.map(|share| 100.0 * share),
    )
}

/// The left panel: the odd parts if they have a distribution, and otherwise the multiples of each odd prime.
fn distribution(canvas: &mut Canvas, summary: &Summary, h: &str, share: &str) {
    const LEFT: f64 = 70.0;
    const PREDICTED: &str = "stroke=\"black\" stroke-width=\"1.5\"";
    let Stage {
        odd_parts,
        multiples,
        ..
    } = &summary.whole;
    let (section, figures, label) = if summary.has_small_odd_parts {
        (
            odd_parts,
            &odd_parts.figures[..odd_parts.figures.len() - 1],
            format!("Odd part of {h}"),
        )
    } else {
        (
            multiples,
            &multiples.figures[1..],
            format!("Prime that divides {h}"),
        )
    };
    let values = figures.iter().map(|figure| percentages(section, figure));
    let all = || {
        values
            .clone()
            .flat_map(|(observed, predicted)| predicted.into_iter().chain([observed]))
    };
    let scale = if summary.has_small_odd_parts {
        let least = all().filter(|&value| value > 0.0).fold(10.0, f64::min);
        Scale::logarithmic(least, 100.0, |k| {
            format!("{:.*}", (-k).max(0) as usize, 10f64.powi(k))
        })
    } else {
        Scale::linear(all().fold(0.0, f64::max))
    };
    let along = |index: usize| (index as f64 + 0.5) / figures.len() as f64;
    let below: Vec<_> = figures
        .iter()
        .enumerate()
        .map(|(index, figure)| (along(index), figure.value.clone()))
        .collect();
    axes(canvas, LEFT, &scale, &below, [&label, share]);
    for (index, (observed, predicted)) in values.enumerate() {
        let x = LEFT + PANEL * along(index);
        if observed > 0.0 || !scale.is_logarithmic {
            canvas.dot((x, scale.height(observed)), 4.0, COLOURS[0]);
        }
        if let Some(y) = predicted.map(|predicted| scale.height(predicted)) {
            canvas.line(&[(x - 9.0, y), (x + 9.0, y)], PREDICTED);
        }
    }
    let y = TOP - 14.0;
    canvas.dot((LEFT + 6.0, y), 4.0, COLOURS[0]);
    canvas.text((LEFT + 16.0, y + 4.0), "", "observed");
    if figures.iter().any(|figure| figure.predicted.is_some()) {
        canvas.line(&[(LEFT + 96.0, y), (LEFT + 114.0, y)], PREDICTED);
        canvas.text(
            (LEFT + 120.0, y + 4.0),
            "",
            "Cohen\u{2013}Lenstra\u{2013}Martinet",
        );
    }
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
    "10".chars()
        .chain(exponent.to_string().chars().filter_map(raised))
        .collect()
}

/// The right panel: the shares of multiples of 3, 5 and 7 as the table grows.
fn convergence(canvas: &mut Canvas, summary: &Summary, h: &str, [rows, share]: [&str; 2]) {
    const LEFT: f64 = 520.0;
    const DASHED: &str = "stroke-dasharray=\"6 4\"";
    let stages: Vec<&Section> = summary
        .earlier
        .iter()
        .chain([&summary.whole])
        .map(|stage| &stage.multiples)
        .collect();
    let whole = &summary.whole.multiples;
    let values = stages.iter().flat_map(|stage| {
        stage.figures[1..4]
            .iter()
            .map(|figure| percentages(stage, figure))
    });
    let vertical = Scale::linear(
        values
            .map(|(observed, predicted)| observed.max(predicted.unwrap_or(0.0)))
            .fold(0.0, f64::max),
    );
    let horizontal = Scale::logarithmic(stages[0].rows as f64, whole.rows as f64, power_of_ten);
    let below: Vec<_> = horizontal
        .ticks
        .iter()
        .map(|(value, label)| (horizontal.at(*value), label.clone()))
        .collect();
    axes(
        canvas,
        LEFT,
        &vertical,
        &below,
        [
            &format!("Number of {rows}, in the order of the table"),
            share,
        ],
    );
    let y = TOP - 14.0;
    for (index, colour) in (1..).zip(COLOURS) {
        let point = |stage: &Section| {
            (
                LEFT + PANEL * horizontal.at(stage.rows as f64),
                vertical.height(percentages(stage, &stage.figures[index]).0),
            )
        };
        let solid = format!("stroke=\"{colour}\" stroke-width=\"2\" stroke-linejoin=\"round\"");
        canvas.line(
            &stages.iter().map(|stage| point(stage)).collect::<Vec<_>>(),
            &solid,
        );
        canvas.dot(point(whole), 3.0, colour);
        if let Some(limit) = percentages(whole, &whole.figures[index])
            .1
            .map(|limit| vertical.height(limit))
        {
            canvas.line(
                &[(LEFT, limit), (LEFT + PANEL, limit)],
                &format!("stroke=\"{colour}\" {DASHED}"),
            );
        }
        let x = LEFT + 76.0 * (index - 1) as f64;
        canvas.line(&[(x, y), (x + 20.0, y)], &solid);
        canvas.text(
            (x + 26.0, y + 4.0),
            "",
            &format!("{} | {h}", whole.figures[index].value),
        );
    }
    if whole
        .figures
        .iter()
        .any(|figure| figure.predicted.is_some())
    {
        canvas.line(
            &[(LEFT + 228.0, y), (LEFT + 254.0, y)],
            &format!("{BLACK} {DASHED}"),
        );
        canvas.text((LEFT + 260.0, y + 4.0), "", "predicted limit");
    }
}

pub(crate) fn draw(summary: &Summary) -> String {
    let mut canvas = Canvas(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    ));
    let (h, rows) = if summary.is_relative {
        ("H", "orders")
    } else {
        ("h", "fields")
    };
    let count = indicatif::HumanCount(summary.whole.multiples.rows);
    let table = summary
        .table
        .as_ref()
        .map(|table| format!(" ({table})"))
        .unwrap_or_default();
    let numbers = if summary.is_relative {
        "Relative class numbers"
    } else {
        "Class numbers"
    };
    let title = format!("{numbers} {h} of {count} {rows}{table}");
    canvas.text(
        (WIDTH / 2.0, 30.0),
        "text-anchor=\"middle\" font-size=\"16\"",
        &title,
    );
    let share = format!("Share of {rows} (%)");
    distribution(&mut canvas, summary, h, &share);
    convergence(&mut canvas, summary, h, [rows, &share]);
    canvas.0 + "</svg>\n"
}
