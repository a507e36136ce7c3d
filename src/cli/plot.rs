//! `--plot FILE.svg`, and the choice of a figure for a table.

use std::io::Write;
use std::path::PathBuf;

use super::exit::Failure;
use super::sweep::Sweep;
use crate::Model;
use crate::plot::{Axis, ColourMap, Curve, LinePlot, Panel, STYLES, Size, Span, svg};
use crate::table::{AtomicFile, Shortest};

/// The most values that are kept for curves. A colour map keeps none.
const POINT_LIMIT: usize = 20_000_000;
const PANEL_LIMIT: usize = 16;

#[derive(clap::Args)]
pub(super) struct PlotArgument {
    /// Also draws the result: curves along a range, or a colour map over two
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotArgument {
    pub(super) fn path(&self) -> Option<&std::path::Path> {
        self.plot.as_deref()
    }

    /// The file, if one is asked for. Open it before the work, so that a bad path is found at once.
    pub(super) fn open(&self) -> Result<Option<PlotFile>, Failure> {
        let Some(path) = &self.plot else {
            return Ok(None);
        };
        if path
            .extension()
            .is_some_and(|ending| !ending.eq_ignore_ascii_case("svg"))
        {
            return Err(Failure::bad_input(format_args!(
                "--plot {}: plots are SVG, so give a name that ends in .svg",
                path.display()
            )));
        }
        let file = AtomicFile::create(path).map_err(Failure::bad_input)?;
        Ok(Some(PlotFile(file)))
    }

    /// As [`open`](Self::open), for a table whose rows are still to come.
    pub(super) fn table(
        &self,
        layout: impl FnOnce() -> Layout,
    ) -> Result<Option<TablePlot>, Failure> {
        self.open()?
            .map(|file| TablePlot::new(file, layout()))
            .transpose()
    }
}

/// A file that appears only at [`save`](Self::save).
pub(super) struct PlotFile(AtomicFile);

impl PlotFile {
    /// Writes the panels, one above another.
    pub(super) fn save(mut self, panels: &[Panel]) -> Result<(), Failure> {
        self.0.write_all(svg(panels).as_bytes())?;
        self.0.finish().map_err(Failure::bad_input)
    }
}

/// An input of a table, and the values that it takes.
pub(super) struct Variable {
    name: String,
    ends: [f64; 2],
    count: usize,
}

impl Variable {
    pub(super) fn swept(name: impl ToString, sweep: &Sweep) -> Self {
        let ends = sweep.ends();
        let count = if ends[0] == ends[1] { 1 } else { sweep.len() };
        Self {
            name: name.to_string(),
            ends,
            count,
        }
    }

    pub(super) fn listed(name: impl ToString, values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let ends = [values.first(), values.last()].map(|end| end.copied().unwrap_or_default());
        Self {
            name: name.to_string(),
            ends,
            count: values.len(),
        }
    }
}

/// What a table holds: in each row, the `inputs` and then the `outputs`.
pub(super) struct Layout {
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
pub(super) struct TablePlot {
    file: PlotFile,
    layout: Layout,
    figure: Figure,
}

enum Figure {
    /// Curves against the input `x`, one for each combination of the `others`.
    Curves {
        x: usize,
        others: Vec<usize>,
        rows: Vec<f64>,
    },
    Maps {
        plane: [usize; 2],
        maps: Vec<ColourMap>,
    },
}

impl TablePlot {
    fn new(file: PlotFile, mut layout: Layout) -> Result<Self, Failure> {
        let refuse = |cause: String| Err(Failure::bad_input(format_args!("--plot {cause}")));
        let inputs = &layout.inputs;
        for input in inputs.iter().filter(|input| input.count == 1) {
            layout.title += &format!(", {}", setting(input, input.ends[0]));
        }
        let mut others: Vec<usize> = (0..inputs.len()).filter(|i| inputs[*i].count > 1).collect();
        others.sort_by_key(|index| inputs[*index].count);
        let Some(x) = others.pop() else {
            return refuse(
                "needs a range to draw along, such as 0:1:101, but the table has one point".into(),
            );
        };
        let family = others
            .iter()
            .fold(1, |count, i| inputs[*i].count.saturating_mul(count));
        if !others.is_empty() && layout.main.len() > PANEL_LIMIT {
            return refuse(format!(
                "draws at most {PANEL_LIMIT} columns over several ranges, not {}",
                layout.main.len()
            ));
        }
        let plane = match (&others[..], layout.plane) {
            ([y], Some(plane)) if plane.contains(&x) && plane.contains(y) => Some(plane),
            ([y], _) if family > STYLES => Some([x.max(*y), x.min(*y)]),
            _ => None,
        };
        let figure = if let Some(plane) = plane {
            let map = |output: &usize| {
                let [x, y] = plane
                    .map(|i| Span::new(symbol(&inputs[i].name), inputs[i].ends, inputs[i].count));
                ColourMap::new(&layout.title, x, y, symbol(&layout.outputs[*output]))
            };
            Figure::Maps {
                plane,
                maps: layout.main.iter().map(map).collect(),
            }
        } else if family > STYLES {
            let names: Vec<&str> = others.iter().map(|i| &*inputs[*i].name).collect();
            return refuse(format!(
                "draws at most {STYLES} curves or a map over two ranges, but {} take {family} combinations beside {}",
                names.join(" and "),
                inputs[x].name
            ));
        } else if family * inputs[x].count * (inputs.len() + layout.outputs.len()) > POINT_LIMIT {
            return refuse(format!(
                "draws curves from at most {POINT_LIMIT} cells of a table: use fewer points"
            ));
        } else {
            Figure::Curves {
                x,
                others,
                rows: Vec::new(),
            }
        };
        Ok(Self {
            file,
            layout,
            figure,
        })
    }

    /// Takes the inputs and then the outputs, with NaN for an empty cell.
    pub(super) fn row(&mut self, cells: impl IntoIterator<Item = f64>) {
        match &mut self.figure {
            Figure::Curves { rows, .. } => rows.extend(cells),
            Figure::Maps {
                plane: [x, y],
                maps,
            } => {
                let cells: Vec<f64> = cells.into_iter().collect();
                for (map, output) in maps.iter_mut().zip(&self.layout.main) {
                    map.add(
                        cells[*x],
                        cells[*y],
                        cells[self.layout.inputs.len() + output],
                    );
                }
            }
        }
    }

    pub(super) fn save(self) -> Result<(), Failure> {
        let panels = match &self.figure {
            Figure::Maps { maps, .. } => maps.iter().map(|map| map.draw(Size::Page)).collect(),
            Figure::Curves { x, others, rows } => self.layout.curves(*x, others, rows),
        };
        self.file.save(&panels)
    }
}

impl Layout {
    pub(super) fn of_kernels(model: Model, inputs: Vec<Variable>, outputs: Vec<String>) -> Self {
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
    pub(super) fn of_release_rate(
        model: Model,
        inputs: Vec<Variable>,
        outputs: Vec<String>,
    ) -> Self {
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

    fn curves(&self, x: usize, others: &[usize], cells: &[f64]) -> Vec<Panel> {
        let mut rows: Vec<&[f64]> = cells
            .chunks(self.inputs.len() + self.outputs.len())
            .collect();
        let key = |row: &[f64]| others.iter().map(|i| row[*i]).collect::<Vec<f64>>();
        let order = |a: &&[f64], b: &&[f64]| {
            let mut inputs = others.iter().chain([&x]);
            inputs.find_map(|i| a[*i].partial_cmp(&b[*i]).filter(|order| order.is_ne()))
        };
        rows.sort_by(|a, b| order(a, b).unwrap_or(std::cmp::Ordering::Equal));
        let family: Vec<&[&[f64]]> = rows.chunk_by(|a, b| key(a) == key(b)).collect();

        let curve = |label: String, rows: &[&[f64]], output: usize| {
            let column = self.inputs.len() + output;
            let curve = Curve::new(label, rows.iter().map(|row| (row[x], row[column])));
            if rows.len() <= 20 {
                curve.markers()
            } else {
                curve
            }
        };
        let panel = |outputs: &[usize], curves: Vec<Curve>| {
            let y = match outputs {
                [output] => Axis::linear(symbol(&self.outputs[*output])),
                _ => Axis::linear(self.quantity),
            };
            let x = Axis::linear(symbol(&self.inputs[x].name));
            LinePlot::new(&self.title, x, y)
                .with(curves)
                .draw(Size::Page)
        };
        if others.is_empty() {
            let group = |outputs: &[usize]| {
                let label = |output: usize| match outputs.len() {
                    1 => String::new(),
                    _ => symbol(&self.outputs[output]),
                };
                let curves = outputs
                    .iter()
                    .map(|output| curve(label(*output), &rows, *output));
                panel(outputs, curves.collect())
            };
            return self
                .groups
                .iter()
                .flat_map(|outputs| outputs.chunks(STYLES))
                .map(group)
                .collect();
        }
        let across_family = |output: &usize| {
            let curves = family.iter().map(|rows| {
                let settings: Vec<String> = others
                    .iter()
                    .map(|i| setting(&self.inputs[*i], rows[0][*i]))
                    .collect();
                curve(settings.join(", "), rows, *output)
            });
            panel(&[*output], curves.collect())
        };
        self.main.iter().map(across_family).collect()
    }
}

/// As in `V = 0.4`.
fn setting(input: &Variable, value: f64) -> String {
    let rounded = format!("{value:.7e}").parse().unwrap_or(value);
    format!("{} = {}", symbol(&input.name), Shortest(rounded)).replace('-', "−")
}

/// How a title names a theory.
pub(super) fn theory(model: Model) -> String {
    match model {
        Model::Scalar => "Scalar elasticity",
        Model::ModeOne => "Mode I",
    }
    .to_owned()
}

/// A column's heading in the paper's symbols, as a label of a plot.
pub(super) fn symbol(heading: &str) -> String {
    for (ending, part) in [("_re", "Re"), ("_im", "Im")] {
        if let Some(name) = heading.strip_suffix(ending) {
            return format!("{part} {}", symbol(name));
        }
    }
    let (stem, rest) = heading.split_at(
        heading
            .find(|c: char| c.is_ascii_digit())
            .unwrap_or(heading.len()),
    );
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
        ("Lambda", _) => format!(
            "Λ_{{{order}}}^{{{}}}",
            if rest.ends_with('p') { '+' } else { '−' }
        ),
        _ => format!("*{stem}*_{{{order}}}"),
    }
}
