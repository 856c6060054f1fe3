//! Draws lines, dots, text and axes as SVG, in panels that stand side by side. It knows nothing of what is plotted.
//!
//! Lengths are in pixels, and y grows downwards. Small offsets keep labels in the 13-pixel font clear of their marks.

pub(super) const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 410.0;

/// The top and bottom of every panel, and the width of each.
pub(super) const TOP: f64 = 80.0;
const BOTTOM: f64 = 355.0;
pub(super) const PANEL: f64 = 360.0;

const TICK_LENGTH: f64 = 4.0;

/// Text is centred on a height when its baseline lies this far below.
pub(super) const BASELINE: f64 = 4.0;

const MIDDLE: &str = "text-anchor=\"middle\"";
pub(super) const BLACK: &str = "stroke=\"black\"";

#[derive(Clone, Copy)]
pub(super) struct Point {
    x: f64,
    y: f64,
}

pub(super) fn at(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// A mark on an axis.
pub(super) struct Tick {
    /// How far along the axis it lies, from 0 to 1.
    pub(super) along: f64,
    pub(super) label: String,
}

pub(super) struct Axis<'a> {
    pub(super) title: &'a str,
    pub(super) ticks: &'a [Tick],
}

/// The map from values to places along an axis.
pub(super) struct Scale {
    pub(super) is_logarithmic: bool,
    /// The values at the ends, or their logarithms.
    low: f64,
    high: f64,
    pub(super) ticks: Vec<Tick>,
}

impl Scale {
    /// From 0 to a round number of per cent above `most`.
    pub(super) fn linear(most: f64) -> Self {
        // More steps than these would crowd the labels. Five of the widest reach 100 per cent.
        const MOST_STEPS: f64 = 7.0;
        const STEPS: [f64; 7] = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0];
        const WIDEST_STEP: f64 = 20.0;

        let fitting = STEPS.into_iter().find(|step| MOST_STEPS * step > most);
        let step = fitting.unwrap_or(WIDEST_STEP);
        let count = (most / step).ceil().max(1.0) as u32;
        let mut scale = Self {
            is_logarithmic: false,
            low: 0.0,
            high: f64::from(count) * step,
            ticks: Vec::new(),
        };
        for k in 0..=count {
            // Rounding to tenths keeps 3 · 0.1 from being printed with a tail of digits.
            let value = (f64::from(k) * step * 10.0).round() / 10.0;
            scale.add_tick(value, value.to_string());
        }
        scale
    }

    /// Over the whole decades that hold `least` and `most`. `spell` labels a power of 10, given its exponent.
    pub(super) fn logarithmic(least: f64, most: f64, spell: fn(i32) -> String) -> Self {
        let first = least.log10().floor() as i32;
        let last = (most.log10().ceil() as i32).max(first + 1);
        let mut scale = Self {
            is_logarithmic: true,
            low: first.into(),
            high: last.into(),
            ticks: Vec::new(),
        };
        for exponent in first..=last {
            scale.add_tick(10f64.powi(exponent), spell(exponent));
        }
        scale
    }

    fn add_tick(&mut self, value: f64, label: String) {
        let along = self.along(value);
        self.ticks.push(Tick { along, label });
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn along(&self, value: f64) -> f64 {
        let place = if self.is_logarithmic {
            value.log10()
        } else {
            value
        };
        (place - self.low) / (self.high - self.low)
    }

    /// The y of a value, if the axis is vertical.
    pub(super) fn height(&self, value: f64) -> f64 {
        height(self.along(value))
    }
}

fn height(along: f64) -> f64 {
    BOTTOM - (BOTTOM - TOP) * along
}

/// The text of a picture so far.
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn new() -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        ))
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    pub(super) fn line(&mut self, points: &[Point], style: &str) {
        let mut pairs = Vec::new();
        for Point { x, y } in points {
            pairs.push(format!("{x:.1},{y:.1}"));
        }
        let pairs = pairs.join(" ");
        self.0 += &format!("<polyline points=\"{pairs}\" fill=\"none\" {style}/>\n");
    }

    pub(super) fn dot(&mut self, Point { x, y }: Point, radius: f64, colour: &str) {
        self.0 +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    pub(super) fn text(&mut self, Point { x, y }: Point, attributes: &str, text: &str) {
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}</text>\n");
    }

    /// Draws the grid, the frame and the labels of the panel that begins at `left`.
    pub(super) fn axes(&mut self, left: f64, horizontal: &Axis, vertical: &Axis) {
        let right = left + PANEL;
        for tick in vertical.ticks {
            let y = height(tick.along);
            self.line(&[at(left, y), at(right, y)], "stroke=\"#e4e4e4\"");
            self.line(&[at(left - TICK_LENGTH, y), at(left, y)], BLACK);
            self.text(
                at(left - 7.0, y + BASELINE),
                "text-anchor=\"end\"",
                &tick.label,
            );
        }
        for tick in horizontal.ticks {
            let x = left + PANEL * tick.along;
            self.line(&[at(x, BOTTOM), at(x, BOTTOM + TICK_LENGTH)], BLACK);
            self.text(at(x, BOTTOM + 19.0), MIDDLE, &tick.label);
        }
        let frame = [
            at(left, TOP),
            at(left, BOTTOM),
            at(right, BOTTOM),
            at(right, TOP),
            at(left, TOP),
        ];
        self.line(&frame, BLACK);
        self.text(
            at(left + PANEL / 2.0, BOTTOM + 42.0),
            MIDDLE,
            horizontal.title,
        );
        // The place of a rotated text is given in the rotated coordinates.
        let rotated = at(-(TOP + BOTTOM) / 2.0, left - 46.0);
        self.text(
            rotated,
            "text-anchor=\"middle\" transform=\"rotate(-90)\"",
            vertical.title,
        );
    }
}
