//! The frames of a run, written as they come and drawn at the end.

use std::io::{self, Write};
use std::iter::zip;
use std::path::Path;

use super::Simulation;
use crate::plot::{ColourMap, Panel, Size, Span, theory};
use crate::table::{Axis, FileError, Shortest, TableWriter, names_an_array};

/// A `z,t,f` table, or as `.npy` a matrix with one row per frame.
pub(crate) struct FrameWriter<'a> {
    writer: TableWriter<'a>,
    /// The file, if it is a matrix.
    array: Option<&'a Path>,
    z: Axis,
    written: usize,
}

impl<'a> FrameWriter<'a> {
    pub(crate) fn open(
        path: Option<&'a Path>,
        stream: &'a mut dyn Write,
        run: &Simulation,
    ) -> Result<Self, FileError> {
        const HEADER: [&str; 3] = ["z", "t", "f"];
        let (points, frames) = (run.map.points, run.steps / run.stride + 1);
        let array = path.filter(|path| names_an_array(path));
        Ok(Self {
            writer: match (array, path) {
                (Some(path), _) => TableWriter::create_matrix(path, frames, points)?,
                (None, Some(path)) => TableWriter::create(path, &HEADER, frames * points)?,
                (None, None) => TableWriter::to_stream(stream, &HEADER),
            },
            array,
            z: Axis::from_zero(run.map.dz, points),
            written: 0,
        })
    }

    pub(crate) fn is_behind(&self, run: &Simulation) -> bool {
        self.written < run.frames().len()
    }

    /// Writes the frames that are new.
    pub(crate) fn catch_up(&mut self, run: &Simulation) -> io::Result<()> {
        while self.is_behind(run) {
            let (t, front) = run.frame(self.written);
            let mut rows = zip(self.z.coordinates(), front).map(|(&z, &f)| [z, t, f]);
            match self.array {
                Some(_) => self.writer.row(front)?,
                None => rows.try_for_each(|row| self.writer.row(&row))?,
            }
            self.written += 1;
        }
        self.writer.flush()
    }

    pub(crate) fn finish(mut self, run: &Simulation) -> io::Result<()> {
        // An array's header has promised more rows than a run that stopped early can give.
        if let Some(path) = self
            .array
            .filter(|_| run.frames().len() <= run.steps / run.stride)
        {
            let shorter = TableWriter::create_matrix(path, run.frames().len(), self.z.len());
            (self.writer, self.written) = (shorter.map_err(io::Error::other)?, 0);
        }
        self.catch_up(run)?;
        self.writer.finish()
    }
}

impl Simulation {
    /// The speed V + f_t over (z, t), as its mean between each frame and the next.
    pub(crate) fn speed_map(&self) -> Panel {
        let mut title = theory(self.crack.medium().model());
        let (speed, every) = (self.crack.speed(), self.schedule.every);
        if let Some(nu) = self.crack.medium().nu() {
            title += &format!(", *ν* = {}", Shortest(nu));
        }
        title += &format!(", *V* = {}", Shortest(speed));
        let z = Axis::from_zero(self.map.dz, self.map.points);
        let (z, intervals) = (z.coordinates(), self.frames().len() - 1);
        let across = Span::new("*z*", [z[0], z[z.len() - 1]], z.len());
        let times = [0.5 * every, (intervals as f64 - 0.5) * every];
        let up = Span::new("*t*", times, intervals);
        let mut map = ColourMap::new(title, across, up, "speed *V* + *f*_{t}");
        for ((t, before), (_, after)) in zip(self.frames(), self.frames().skip(1)) {
            for ((z, before), after) in zip(z, before).zip(after) {
                map.add(*z, t + 0.5 * every, speed + (after - before) / every);
            }
        }
        map.draw(Size::Page)
    }
}
