//! The frames of a run, written as they come and drawn at the end.

use std::io::Write;
use std::path::Path;

use crate::cli::exit::Failure;
use crate::cli::plot::theory;
use crate::front::Simulation;
use crate::kernel::Crack;
use crate::plot::{ColourMap, Panel, Size, Span};
use crate::table::{Axis, Shortest, TableWriter, names_an_array};

/// A `z,t,f` table, or as `.npy` a matrix with one row per frame.
pub(super) struct Output<'a> {
    writer: TableWriter<'a>,
    /// The file, if it is a matrix.
    array: Option<&'a Path>,
    z: &'a Axis,
    promised: usize,
    written: usize,
}

impl<'a> Output<'a> {
    pub(super) fn open(
        path: Option<&'a Path>,
        stream: &'a mut dyn Write,
        z: &'a Axis,
        frames: usize,
    ) -> Result<Self, Failure> {
        const HEADER: [&str; 3] = ["z", "t", "f"];
        let array = path.filter(|path| names_an_array(path));
        let writer = match (array, path) {
            (Some(path), _) => TableWriter::create_matrix(path, frames, z.len()),
            (None, Some(path)) => TableWriter::create(path, &HEADER, frames * z.len()),
            (None, None) => Ok(TableWriter::to_stream(stream, &HEADER)),
        };
        Ok(Self {
            writer: writer.map_err(Failure::bad_input)?,
            array,
            z,
            promised: frames,
            written: 0,
        })
    }

    pub(super) fn is_behind(&self, simulation: &Simulation) -> bool {
        self.written < simulation.frames().len()
    }

    /// Writes the frames that are new.
    pub(super) fn catch_up(&mut self, simulation: &Simulation) -> Result<(), Failure> {
        while self.is_behind(simulation) {
            let (t, front) = simulation.frame(self.written);
            if self.array.is_some() {
                self.writer.row(front)?;
            } else {
                for (&z, &f) in self.z.coordinates().iter().zip(front) {
                    self.writer.row(&[z, t, f])?;
                }
            }
            self.written += 1;
        }
        Ok(self.writer.flush()?)
    }

    pub(super) fn finish(mut self, simulation: &Simulation) -> Result<(), Failure> {
        let frames = simulation.frames().len();
        // An array's header has promised more rows than a run that blew up can give.
        if let Some(path) = self.array.filter(|_| frames < self.promised) {
            self.writer = TableWriter::create_matrix(path, frames, self.z.len())
                .map_err(Failure::bad_input)?;
            self.written = 0;
        }
        self.catch_up(simulation)?;
        Ok(self.writer.finish()?)
    }
}

/// The speed V + f_t over (z, t), as its mean between each frame and the next.
pub(super) fn speed_map(simulation: &Simulation, crack: &Crack, z: &Axis, every: f64) -> Panel {
    let (z, intervals) = (z.coordinates(), simulation.frames().len() - 1);
    let mut title = theory(crack.medium().model());
    if let Some(nu) = crack.medium().nu() {
        title += &format!(", *ν* = {}", Shortest(nu));
    }
    title += &format!(", *V* = {}", Shortest(crack.speed()));
    let mut map = ColourMap::new(
        title,
        Span::new("*z*", [z[0], z[z.len() - 1]], z.len()),
        Span::new(
            "*t*",
            [0.5 * every, (intervals as f64 - 0.5) * every],
            intervals,
        ),
        "speed *V* + *f*_{t}",
    );
    for ((t, before), (_, after)) in simulation.frames().zip(simulation.frames().skip(1)) {
        for ((z, before), after) in z.iter().zip(before).zip(after) {
            map.add(
                *z,
                t + 0.5 * every,
                crack.speed() + (after - before) / every,
            );
        }
    }
    map.draw(Size::Page)
}
