//! A profile as folded stacks, and as a flame graph.

use inferno::flamegraph::color::{BackgroundColor, Color, PaletteMap};
use inferno::flamegraph::{self, Direction, Options};

use super::profiled::{Procedure, Profiled};
use super::tree::Node;
use crate::error::{Error, Result};
use crate::measure::layout::{counted, oracle_notice, plain};

const WIDTH: usize = 1200;
/// A character's width, as a part of the 12 pixels of its height.
const FONT_WIDTH: f64 = 0.62;
const WHITE: Color = Color { r: 255, g: 255, b: 255 };
const BLACK_BOX: Color = Color { r: 125, g: 180, b: 235 };
const WARM: [Color; 6] = [
    Color { r: 250, g: 200, b: 120 },
    Color { r: 245, g: 170, b: 130 },
    Color { r: 240, g: 220, b: 130 },
    Color { r: 235, g: 185, b: 165 },
    Color { r: 215, g: 210, b: 150 },
    Color { r: 250, g: 215, b: 170 },
];

impl Profiled<'_> {
    /// A line for each chain of calls, with its own steps. The first frame names any oracles.
    pub fn folded(&self) -> String {
        let oracles: Vec<&str> = self.oracles().collect();
        let label = |node: &Node<Procedure>| match node.depth {
            0 if !oracles.is_empty() => frame(&format!("{}[oracle:{}]", node.key, oracles.join(","))),
            _ => frame(&node.key.to_string()),
        };
        self.stacks(0, label).into_iter().map(|line| line + "\n").collect()
    }

    /// An SVG that reads as a still picture, and zooms and searches in a browser.
    pub fn flame_graph(&self) -> Result<String> {
        let steps: u64 = self.outcome.steps;
        if steps == 0 {
            return Err(Error::invalid("a run of no steps has no flame graph"));
        }
        let mut palette: PaletteMap = PaletteMap::default();
        let mut inside: Vec<bool> = Vec::new();
        let label = |node: &Node<Procedure>| {
            inside.truncate(node.depth);
            inside.push(node.key.parameter.is_some() || inside.last() == Some(&true));
            // The palette goes by label, so one inside a parameter gets a mark of its own.
            let mark: &str = if inside[node.depth] && node.key.parameter.is_none() { "›" } else { "" };
            let percent: f64 = 100.0 * node.counts.total as f64 / steps as f64;
            let text: String = format!("{mark}{}", caption(&node.key, percent));
            let module: &str = node.key.name.split('.').next().unwrap_or_default();
            let warm: Color = WARM[module.bytes().map(usize::from).sum::<usize>() % WARM.len()];
            palette.insert(&text, if inside[node.depth] { BLACK_BOX } else { warm });
            text
        };
        let stacks: Vec<String> = self.stacks(steps / 1000, label);
        // The library adds a nameless frame above the machine's own.
        palette.insert("", WHITE);

        let mut options: Options = Options::default();
        options.title =
            format!("{}: {}{}", plain(&self.machine.name), counted(steps, "step"), self.unfinished());
        options.subtitle = Some(self.legend());
        options.count_name = "steps".to_owned();
        options.name_type = "Procedure:".to_owned();
        options.direction = Direction::Inverted;
        options.bgcolors = Some(BackgroundColor::Flat(WHITE));
        options.stroke_color = flamegraph::color::StrokeColor::Color(WHITE);
        options.text_truncate_direction = flamegraph::TextTruncateDirection::Right;
        (options.image_width, options.frame_height, options.font_width) = (Some(WIDTH), 21, FONT_WIDTH);
        options.palette_map = Some(&mut palette);
        // This keeps the order given, from the last line to the first, in place of the alphabet's.
        options.flame_chart = true;
        let mut svg: Vec<u8> = Vec::new();
        flamegraph::from_lines(&mut options, stacks.iter().rev().map(String::as_str), &mut svg)
            .map_err(|error| Error::invalid(format!("cannot draw the flame graph: {error}")))?;
        Ok(String::from_utf8_lossy(&svg).into_owned())
    }

    fn unfinished(&self) -> String {
        match self.outcome.status.name() {
            "halted" => String::new(),
            status => format!(" ({status})"),
        }
    }

    fn legend(&self) -> String {
        let real = self.outcome.ledger.iter().filter(|row| row.steps > 0).map(|row| plain(&row.name));
        let real: String = real.collect::<Vec<String>>().join(" or ");
        let blue: String = if real.is_empty() { real } else { format!(" Blue is inside {real}.") };
        format!(
            "Width is the share of steps; callees are below.{blue} {}",
            oracle_notice(self.oracles()).unwrap_or_default()
        )
    }

    /// Folded stacks. A node with fewer than `least` steps in all counts as part of its caller.
    fn stacks(&self, least: u64, mut label: impl FnMut(&Node<Procedure>) -> String) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let mut path: Vec<(String, u64)> = Vec::new();
        let mut unwind = |path: &mut Vec<(String, u64)>, depth: usize| {
            while path.len() > depth {
                let stack: String =
                    path.iter().map(|(name, _)| name.as_str()).collect::<Vec<&str>>().join(";");
                lines.extend(
                    path.pop().filter(|&(_, steps)| steps > 0).map(|(_, steps)| format!("{stack} {steps}")),
                );
            }
        };
        for node in self.procedures.walk().filter(|node| node.counts.total >= least) {
            unwind(&mut path, node.depth);
            if let Some((_, steps)) = path.last_mut() {
                *steps -= node.counts.total;
            }
            path.push((label(node), node.counts.total));
        }
        unwind(&mut path, 0);
        lines
    }
}

/// The fullest caption that a frame has room for. The module's name goes first, then the share.
fn caption(procedure: &Procedure, percent: f64) -> String {
    let room: usize = (percent / 100.0 * WIDTH as f64 / (12.0 * FONT_WIDTH)) as usize;
    let short: String = frame(procedure.parameter.or(procedure.name.rsplit('.').next()).unwrap_or_default());
    let captions = [frame(&procedure.to_string()), short.clone()].map(|name| format!("{name} {percent:.0}%"));
    // A frame too narrow for any text keeps the whole, for a browser to show on hovering.
    captions.into_iter().find(|caption| caption.len() < room || room < 3).unwrap_or(short)
}

/// A name without the characters that give a folded stack its structure.
fn frame(name: &str) -> String {
    plain(name).replace(|c: char| c == ';' || c.is_whitespace(), "_")
}
