//! The picture by which a user judges an analysis.

use super::traces::median;
use super::{MeasuredFront, Traces};
use crate::plot::{Axis, ColourMap, Curve, LinePlot, Panel, Size, Span, theory};
use crate::table::rounded;

const G: &str = "*G* / (*G*_{r} *g*(*V*))";
/// The most dots of one curve.
const DOTS: usize = 1500;

struct Picture<'a> {
    traces: &'a Traces,
    g: Vec<f64>,
    error: Option<&'a [f64]>,
}

impl MeasuredFront {
    /// The traces and the front, G and its error, and G against the normal speed.
    pub(crate) fn picture(&self, traces: &Traces, order: usize) -> Vec<Panel> {
        let g = (0..traces.values.len()).map(|index| self.rate.g_at(index, order));
        let picture = Picture {
            traces,
            g: g.collect(),
            error: self.g_error(),
        };
        let speed = rounded(self.crack.speed(), 4);
        let title = format!("{}, *V* = {speed} *b*", theory(self.crack.medium().model()));
        let mut panels = vec![picture.fronts(&title, &self.front())];
        if traces.z.len() > 1 && traces.t.len() > 1 {
            panels.push(picture.map("The energy release rate", G, &picture.g));
            let title = "Its error, as one standard deviation";
            panels.extend(
                picture
                    .error
                    .map(|error| picture.map(title, "error of *G*", error)),
            );
        }
        panels.push(picture.section());
        let speeds = self.history.normal_speeds(self.crack.speed());
        panels.push(picture.against_speed(&speeds.collect::<Vec<_>>()));
        panels
    }
}

impl Picture<'_> {
    /// `axis` is 0 for a length and 1 for a time.
    fn label(&self, symbol: &str, axis: usize) -> String {
        match self.traces.units[axis] {
            "" => symbol.to_owned(),
            unit => format!("{symbol} ({unit})"),
        }
    }

    /// A field along the front at one time. A front of one position is drawn against time.
    fn along<'a>(&'a self, time: usize, field: &'a [f64]) -> impl Iterator<Item = (f64, f64)> {
        let (places, first) = match self.traces.z() {
            [_] => (self.traces.t(), 0),
            z => (z, time * z.len()),
        };
        places.iter().copied().zip(field[first..].iter().copied())
    }

    fn plot(&self, title: &str, value: &str) -> LinePlot {
        let across = match self.traces.z() {
            [_] => self.label("*t*", 1),
            _ => self.label("*z*", 0),
        };
        LinePlot::new(title, Axis::linear(across), Axis::linear(value))
    }

    /// A few frames, each moved to just above the last, so that the noise can be seen.
    fn fronts(&self, title: &str, front: &[f64]) -> Panel {
        let times = self.traces.t.len();
        let count = if self.traces.z.len() > 1 {
            times.min(4)
        } else {
            1
        };
        let (mut dots, mut line, mut top) = (Vec::new(), Vec::new(), 0.0);
        let mut stamps = Vec::new();
        for time in (0..count).map(|index| (2 * index + 1) * times / (2 * count)) {
            let heights = || self.along(time, front).map(|point| point.1);
            let [low, high] = [f64::min, f64::max].map(|pick| heights().fold(f64::NAN, pick));
            let lift = |(z, x): (f64, f64)| (z, x - low + top);
            let stride = (count * self.traces.z.len()).div_ceil(DOTS);
            dots.extend(
                self.along(time, &self.traces.values)
                    .step_by(stride)
                    .map(lift),
            );
            line.extend(
                self.along(time, front)
                    .map(lift)
                    .chain([(f64::NAN, f64::NAN)]),
            );
            top += 1.1 * (high - low);
            stamps.push(rounded(self.traces.t()[time], 4).to_string());
        }
        let traced = format!("traces at *t* = {}", stamps.join(", "));
        let curves = [
            Curve::new(traced, dots).specks(),
            Curve::new("the front that *G* belongs to", line).solid(),
        ];
        let plot = self.plot(title, &self.label("position, with frames stacked", 0));
        plot.with(curves).draw(Size::Page)
    }

    fn map(&self, title: &str, label: &str, field: &[f64]) -> Panel {
        let (z, t) = (self.traces.z(), self.traces.t());
        let span = |symbol, axis, at: &[f64]| {
            Span::new(
                self.label(symbol, axis),
                [at[0], at[at.len() - 1]],
                at.len(),
            )
        };
        let mut map = ColourMap::new(title, span("*z*", 0, z), span("*t*", 1, t), label);
        for (index, value) in field.iter().enumerate() {
            map.add(z[index % z.len()], t[index / z.len()], *value);
        }
        map.draw(Size::Page)
    }

    fn section(&self) -> Panel {
        let time = self.traces.t.len() / 2;
        let mut curves = vec![Curve::new("", self.along(time, &self.g))];
        if let Some(error) = self.error {
            let edge = |sign: f64| {
                let points = self.along(time, &self.g).zip(self.along(time, error));
                let points = points.map(move |((z, g), (_, error))| (z, g + sign * 2.0 * error));
                points.chain([(f64::NAN, f64::NAN)])
            };
            curves.push(Curve::new("two error bars", edge(1.0).chain(edge(-1.0))).guide());
        }
        let title = match self.traces.z() {
            [_] => String::new(),
            _ => format!("At *t* = {}", rounded(self.traces.t()[time], 4)),
        };
        self.plot(&title, G).with(curves).draw(Size::Page)
    }

    /// Where G = Γ, this is the toughness against speed. Samples with a large error are left out.
    fn against_speed(&self, speeds: &[f64]) -> Panel {
        const GROUPS: usize = 12;
        let limit = self.error.and_then(|error| median(error.to_vec()));
        let is_good = |i: &usize| {
            self.error
                .zip(limit)
                .is_none_or(|(error, usual)| error[*i] <= 2.0 * usual)
        };
        let mut points: Vec<_> = (0..speeds.len())
            .filter(is_good)
            .map(|i| (speeds[i], self.g[i]))
            .collect();
        points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mean = |group: &[(f64, f64)]| {
            let (speed, g) = group
                .iter()
                .fold((0.0, 0.0), |sum, p| (sum.0 + p.0, sum.1 + p.1));
            (speed / group.len() as f64, g / group.len() as f64)
        };
        let dots = points.iter().copied().step_by(points.len().div_ceil(DOTS));
        let means = points.chunks(points.len().div_ceil(GROUPS)).map(mean);
        let curves = [
            Curve::new("samples", dots).specks(),
            Curve::new("their means", means).solid().markers(),
        ];
        let across = Axis::linear("normal speed *V*_{⊥} / *b*");
        let plot = LinePlot::new("*G* against the local speed", across, Axis::linear(G));
        plot.with(curves).draw(Size::Page)
    }
}
