//! Curves as an SVG plot on logarithmic axes.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;

use super::curves::{Curve, Curves, exponent};
use crate::error::{Diagnostic, Error, Result};
use crate::measure::layout::{approximate, plain};

const WIDTH: u32 = 860;
const CHART_HEIGHT: u32 = 480;
const LINE: i32 = 22;
const LEFT: i32 = 96;
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(40, 40, 40);
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];

/// Words to use in place of those that a plot makes from its formulas.
pub struct Captions<'a> {
    pub title: Option<&'a str>,
    pub x: Option<&'a str>,
    pub y: Option<&'a str>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Curves<'_> {
    /// Plots the ratio if there is one, and otherwise `y`. The legend is below, where it hides nothing.
    pub fn plot(&self, captions: &Captions) -> Result<String> {
        let all: Vec<(f64, f64)> = self.curves.iter().flat_map(points).collect();
        if all.is_empty() {
            let hint: &str = "logarithmic axes need a run that ended, with both values above zero";
            return Err(Diagnostic::error("there is no point to plot").hint(hint).into());
        }
        let mut notices: Vec<String> = self.notices();
        let left_out: usize = self.curves.iter().map(|curve| curve.samples.len()).sum::<usize>() - all.len();
        notices.extend((left_out > 0).then(|| {
            format!("Points not drawn, for want of a finished run or a positive value: {left_out}.")
        }));

        let mut svg: String = String::new();
        let height: u32 = CHART_HEIGHT + LINE as u32 * (self.curves.len() + notices.len()) as u32 + 24;
        let draw = |root: Area| -> Drawn {
            root.fill(&WHITE)?;
            let (top, bottom): (Area, Area) = root.split_vertically(CHART_HEIGHT);
            self.chart(&top, captions, &all)?;
            self.legend(&bottom, &notices)?;
            root.present()
        };
        draw(SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area())
            .map_err(|error| Error::invalid(format!("cannot draw the plot: {error}")))?;
        Ok(svg)
    }

    fn chart(&self, area: &Area, captions: &Captions, all: &[(f64, f64)]) -> Drawn {
        let title: &str = &captions.title.map_or_else(|| self.title(), plain);
        let measure: String = self.axes.ratio_text().unwrap_or_else(|| self.axes.y.text().to_owned());
        area.draw(&Text::new(
            title,
            (LEFT, 14),
            (FONT, if title.len() > 70 { 16 } else { 21 }).into_font().color(&INK),
        ))?;
        let (x, y): (Axis, Axis) = (Axis::over(all.iter().map(|p| p.0)), Axis::over(all.iter().map(|p| p.1)));
        let (x_powers, y_powers): (bool, bool) = (x.needs_powers(), y.needs_powers());
        let mut builder = ChartBuilder::on(area);
        builder
            .margin_top(46)
            .margin_right(36)
            .margin_left(12)
            .x_label_area_size(56)
            .y_label_area_size(LEFT - 12);
        let mut chart = builder.build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(captions.x.map_or_else(|| self.x_text(), plain))
            .y_desc(plain(captions.y.unwrap_or(&measure)))
            .x_label_formatter(&|&value| tick_label(value, x_powers))
            .y_label_formatter(&|&value| tick_label(value, y_powers))
            .label_style((FONT, 17).into_font().color(&INK))
            .axis_desc_style((FONT, 19).into_font().color(&INK))
            .bold_line_style(RGBColor(225, 225, 225))
            .light_line_style(TRANSPARENT)
            .draw()?;
        for (index, curve) in self.curves.iter().enumerate() {
            let line: Vec<(i32, i32)> = points(curve).map(|point| chart.backend_coord(&point)).collect();
            stroke(area, index, &line, &line)?;
        }
        Ok(())
    }

    fn legend(&self, area: &Area, notices: &[String]) -> Drawn {
        let row = |index: usize| 14 + LINE * index as i32;
        for (index, curve) in self.curves.iter().enumerate() {
            let middle: i32 = row(index) + 6;
            stroke(area, index, &[(LEFT, middle), (LEFT + 32, middle)], &[(LEFT + 16, middle)])?;
            // Adding zero turns a rounded -0.00 into 0.00.
            let slope: Option<String> = exponent(points(curve))
                .map(|slope| format!(", slope {:.2}", (slope * 100.0).round() / 100.0 + 0.0));
            let label: String = format!("{}{}", curve.label, slope.unwrap_or_default());
            area.draw(&Text::new(label, (LEFT + 42, row(index)), (FONT, 17).into_font().color(&INK)))?;
        }
        for (index, notice) in (self.curves.len()..).zip(notices) {
            area.draw(&Text::new(
                notice.as_str(),
                (LEFT, row(index) + 4),
                (FONT, 16).into_font().color(&RGBColor(90, 90, 90)),
            ))?;
        }
        Ok(())
    }
}

/// The points that logarithmic axes can show.
fn points<'a>(curve: &'a Curve) -> impl Iterator<Item = (f64, f64)> + 'a {
    let drawable = |value: f64| (1e-100..1e100).contains(&value);
    curve
        .samples
        .iter()
        .map(|sample| (sample.x, sample.ratio))
        .filter(move |&(x, y)| drawable(x) && drawable(y))
}

/// A line with markers. Their shapes differ too, so that a plot survives printing in grey.
fn stroke(area: &Area, index: usize, line: &[(i32, i32)], markers: &[(i32, i32)]) -> Drawn {
    let colour: RGBColor = COLOURS[index % COLOURS.len()];
    area.draw(&PathElement::new(line, colour.stroke_width(2)))?;
    markers.iter().try_for_each(|&(x, y)| match index % 4 {
        0 => area.draw(&Circle::new((x, y), 4, colour.filled())),
        1 => area.draw(&Rectangle::new([(x - 4, y - 4), (x + 4, y + 4)], colour.filled())),
        2 => area.draw(&TriangleMarker::new((x, y), 6, colour.filled())),
        _ => area.draw(&Polygon::new([(x - 5, y), (x, y - 5), (x + 5, y), (x, y + 5)], colour.filled())),
    })
}

/// A logarithmic axis whose ticks suit any span. The library's own has none within a decade.
struct Axis {
    /// The common logarithms of its ends.
    low: f64,
    high: f64,
}

impl Axis {
    /// At least a factor of two, so that a flat curve looks flat.
    fn over(values: impl Iterator<Item = f64> + Clone) -> Axis {
        let (low, high): (f64, f64) =
            (values.clone().fold(f64::MAX, f64::min).log10(), values.fold(0.0, f64::max).log10());
        let margin: f64 = (0.04 * (high - low)).max((0.32 - (high - low)) / 2.0);
        Axis { low: low - margin, high: high + margin }
    }

    /// Whether some tick would be too long in plain digits.
    fn needs_powers(&self) -> bool {
        self.low < -3.0 || self.high >= 6.0
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (f64::from(end - start) * (value.log10() - self.low) / (self.high - self.low)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let span: f64 = self.high - self.low;
        let digits: &[f64] = match span {
            ..0.7 => &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..1.5 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
            ..4.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let decades =
            (self.low.floor() as i32..=self.high.ceil() as i32).step_by((span / 12.0).ceil() as usize);
        let ticks = decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(decade)));
        ticks.filter(|tick| self.range().contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        10f64.powf(self.low)..10f64.powf(self.high)
    }
}

/// Such as `0.5`, `20,000`, `10⁶` and `2×10⁷`.
fn tick_label(value: f64, as_power: bool) -> String {
    let trimmed = |text: String| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
    };
    if !as_power {
        return trimmed(approximate(value));
    }
    let decade: i32 = (value.log10() + 1e-9).floor() as i32;
    let raise =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    let power: String = decade.to_string().chars().map(raise).collect();
    match trimmed(format!("{:.1}", value / 10f64.powi(decade))).as_str() {
        "1" => format!("10{power}"),
        digits => format!("{digits}×10{power}"),
    }
}
