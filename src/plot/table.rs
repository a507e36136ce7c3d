//! The choice of a figure for a table, and the paper's symbols for its columns.

use super::{Axis, ColourMap, Curve, LinePlot, Panel, PlotFile, STYLES, Size, Span};
use crate::Model;
use crate::table::rounded;

/// The most values that are kept for curves. A colour map keeps none.
const POINT_LIMIT: usize = 20_000_000;
const PANEL_LIMIT: usize = 16;

/// An input of a table, and the values that it takes.
pub(crate) struct Variable {
    name: String,
    ends: [f64; 2],
    count: usize,
}

impl Variable {
    pub(crate) fn even(name: String, ends: [f64; 2], count: usize) -> Self {
        let count = if ends[0] == ends[1] { 1 } else { count };
        Self { name, ends, count }
    }

    pub(crate) fn listed(name: impl ToString, values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let ends = [values.first(), values.last()].map(|end| end.copied().unwrap_or_default());
        Self::even(name.to_string(), ends, values.len())
    }
}

/// What a table holds: in each row, the `inputs` and then the `outputs`.
pub(crate) struct Layout {
    title: String,
    inputs: Vec<Variable>,
    outputs: Vec<String>,
    /// What an axis is called when several outputs share it.
    quantity: &'static str,
    /// The outputs that share a panel, when one input varies.
    groups: Vec<Vec<usize>>,
    /// The outputs that get a panel each, when several inputs vary.
    main: Vec<usize>,
    /// The two inputs, across and up, that make a colour map however few their values are.
    plane: Option<[usize; 2]>,
}

/// Gathers the rows of a table, and draws them.
pub(crate) struct TablePlot {
    file: PlotFile,
    layout: Layout,
    figure: Figure,
}

enum Figure {
    /// The input across, those whose combinations each get a curve, and all the cells so far.
    Curves(usize, Vec<usize>, Vec<f64>),
    /// The inputs across and up, and a map for each of the main outputs.
    Maps([usize; 2], Vec<ColourMap>),
}

impl TablePlot {
    /// The error says what a plot needs, and this table lacks.
    pub(crate) fn new(file: PlotFile, mut layout: Layout) -> Result<Self, String> {
        for input in layout.inputs.iter().filter(|input| input.count == 1) {
            layout.title += &format!(", {}", setting(input, input.ends[0]));
        }
        Ok(Self {
            file,
            figure: layout.figure()?,
            layout,
        })
    }

    /// Takes the inputs and then the outputs, with NaN for an empty cell.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = f64>) {
        match &mut self.figure {
            Figure::Curves(.., rows) => rows.extend(cells),
            Figure::Maps([x, y], maps) => {
                let cells: Vec<f64> = cells.into_iter().collect();
                let outputs = &cells[self.layout.inputs.len()..];
                for (map, output) in maps.iter_mut().zip(&self.layout.main) {
                    map.add(cells[*x], cells[*y], outputs[*output]);
                }
            }
        }
    }

    pub(crate) fn save(self) -> std::io::Result<()> {
        self.file.save(&match &self.figure {
            Figure::Maps(_, maps) => maps.iter().map(|map| map.draw(Size::Page)).collect(),
            Figure::Curves(x, others, rows) => self.layout.curves(*x, others, rows),
        })
    }
}

impl Layout {
    pub(crate) fn of_kernels(model: Model, inputs: Vec<Variable>, outputs: Vec<String>) -> Self {
        let all: Vec<usize> = (0..outputs.len()).collect();
        Self {
            title: theory(model),
            inputs,
            outputs,
            quantity: "kernel",
            groups: vec![all.clone()],
            main: all,
            plane: None,
        }
    }

    /// The last two inputs are z and t, and the first output is G.
    pub(crate) fn of_g(model: Model, inputs: Vec<Variable>, outputs: Vec<String>) -> Self {
        let terms = (0..outputs.len()).filter(|index| outputs[*index].starts_with("dG"));
        Self {
            title: theory(model),
            quantity: "term of *G* / (*G*_{r} *g*(*V*))",
            groups: vec![vec![0], terms.collect()],
            main: vec![0],
            plane: Some([inputs.len() - 2, inputs.len() - 1]),
            inputs,
            outputs,
        }
    }

    fn figure(&self) -> Result<Figure, String> {
        let (inputs, panels) = (&self.inputs, self.main.len());
        let mut others: Vec<usize> = (0..inputs.len()).filter(|i| inputs[*i].count > 1).collect();
        others.sort_by_key(|index| inputs[*index].count);
        let x = others
            .pop()
            .ok_or("needs a range to draw along, such as 0:1:101, but the table has one point")?;
        let counts = others.iter().map(|i| inputs[*i].count);
        let family = counts.fold(1, usize::saturating_mul);
        if !others.is_empty() && panels > PANEL_LIMIT {
            return Err(format!(
                "draws at most {PANEL_LIMIT} columns over several ranges, not {panels}"
            ));
        }
        match (&others[..], self.plane) {
            ([y], Some(plane)) if plane.contains(&x) && plane.contains(y) => Ok(self.maps(plane)),
            ([y], _) if family > STYLES => Ok(self.maps([x.max(*y), x.min(*y)])),
            _ if family > STYLES => {
                let names: Vec<&str> = others.iter().map(|i| &*inputs[*i].name).collect();
                let (names, across) = (names.join(" and "), &inputs[x].name);
                Err(format!(
                    "draws at most {STYLES} curves or a map over two ranges, but {names} take {family} combinations beside {across}"
                ))
            }
            _ if family * inputs[x].count * self.width() > POINT_LIMIT => Err(format!(
                "draws curves from at most {POINT_LIMIT} cells of a table: use fewer points"
            )),
            _ => Ok(Figure::Curves(x, others, Vec::new())),
        }
    }

    fn width(&self) -> usize {
        self.inputs.len() + self.outputs.len()
    }

    fn maps(&self, plane: [usize; 2]) -> Figure {
        let span = |input: &Variable| Span::new(symbol(&input.name), input.ends, input.count);
        let map = |output: &usize| {
            let [x, y] = plane.map(|index| span(&self.inputs[index]));
            ColourMap::new(&self.title, x, y, symbol(&self.outputs[*output]))
        };
        Figure::Maps(plane, self.main.iter().map(map).collect())
    }

    fn curves(&self, x: usize, others: &[usize], cells: &[f64]) -> Vec<Panel> {
        let mut rows: Vec<&[f64]> = cells.chunks(self.width()).collect();
        rows.sort_by(|a, b| {
            let inputs = || others.iter().chain([&x]);
            let order = inputs().map(|i| a[*i]).partial_cmp(inputs().map(|i| b[*i]));
            order.unwrap_or(std::cmp::Ordering::Equal)
        });
        let panel = |outputs: &[usize]| {
            let mut curves = Vec::new();
            for rows in rows.chunk_by(|a, b| others.iter().all(|i| a[*i] == b[*i])) {
                let settings = others.iter().map(|&i| setting(&self.inputs[i], rows[0][i]));
                let settings = settings.collect::<Vec<_>>().join(", ");
                for output in outputs {
                    let label = match outputs {
                        [_] => settings.clone(),
                        _ => symbol(&self.outputs[*output]),
                    };
                    let column = self.inputs.len() + output;
                    let curve = Curve::new(label, rows.iter().map(|row| (row[x], row[column])));
                    curves.push(match rows.len() {
                        ..=20 => curve.markers(),
                        _ => curve,
                    });
                }
            }
            let y = match outputs {
                [output] => Axis::linear(symbol(&self.outputs[*output])),
                _ => Axis::linear(self.quantity),
            };
            let plot = LinePlot::new(&self.title, Axis::linear(symbol(&self.inputs[x].name)), y);
            plot.with(curves).draw(Size::Page)
        };
        let groups = self.groups.iter().flat_map(|group| group.chunks(STYLES));
        match others {
            [] => groups.map(panel).collect(),
            _ => self.main.chunks(1).map(panel).collect(),
        }
    }
}

/// As in `V = 0.4`.
fn setting(input: &Variable, value: f64) -> String {
    format!("{} = {}", symbol(&input.name), rounded(value, 8)).replace('-', "−")
}

/// How a title names a theory.
pub(crate) fn theory(model: Model) -> String {
    match model {
        Model::Scalar => "Scalar elasticity",
        Model::ModeOne => "Mode I",
    }
    .to_owned()
}

/// A column's heading in the paper's symbols, as a label of a plot.
fn symbol(heading: &str) -> String {
    for (ending, part) in [("_re", "Re"), ("_im", "Im")] {
        if let Some(name) = heading.strip_suffix(ending) {
            return format!("{part} {}", symbol(name));
        }
    }
    let digit = heading.find(|c: char| c.is_ascii_digit());
    let (stem, rest) = heading.split_at(digit.unwrap_or(heading.len()));
    let order = rest.trim_end_matches(['p', 'm']);
    match (stem, order) {
        ("G", "") => "*G* / (*G*_{r} *g*(*V*))".to_owned(),
        ("k(V)", _) => "*k*(*V*)".to_owned(),
        ("nu", _) => "*ν*".to_owned(),
        ("omega", _) => "*ω*".to_owned(),
        (_, "") => format!("*{stem}*"),
        ("dG", _) => format!("*δG*^{{({order})}}"),
        ("H", _) => format!("*H*^{{({order})}}"),
        ("pi", _) => format!("*π*_{{{order}}}"),
        ("Lambda", _) if rest.ends_with('p') => format!("Λ_{{{order}}}^{{+}}"),
        ("Lambda", _) => format!("Λ_{{{order}}}^{{−}}"),
        _ => format!("*{stem}*_{{{order}}}"),
    }
}
