//! The stored state of a run. `docs/computing/simulate.md` gives the format, which every later release must read.

use std::io::{self, Read, Write};
use std::path::Path;

use crc32fast::Hasher;
use num_complex::Complex64;

use super::{MotionLaw, MotionWarning, Simulation};
use crate::Model;
use crate::table::{AtomicFile, FileError, Shortest};

const MAGIC: &[u8; 24] = b"crackfront checkpoint\n\0\0";
const VERSION: f64 = 2.0;
/// The laws, by their numbers.
const LAWS: [MotionLaw; 2] = [MotionLaw::Paper, MotionLaw::Intensity];
/// Stands for the time of a warning that has not been given.
const NEVER: f64 = -1.0;

/// Why a checkpoint cannot be taken up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// It does not start as a checkpoint does.
    #[error("this is not a crackfront checkpoint")]
    Foreign,
    /// A later release wrote it, in this version of the format.
    #[error("the checkpoint has format version {0}, but this release reads only 1 to {VERSION}")]
    Version(f64),
    /// It ends too soon.
    #[error("the checkpoint is truncated")]
    Truncated,
    /// Its contents are not those that were written.
    #[error("the checkpoint is damaged: its contents do not match its checksum")]
    Damaged,
    /// It belongs to a run that differs as described.
    #[error("the checkpoint belongs to another run: {0}")]
    Mismatch(String),
    /// It cannot be read.
    #[error("cannot read the checkpoint: {0}")]
    Io(io::Error),
}

impl From<io::Error> for CheckpointError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}

/// A stream of little-endian doubles, and the CRC-32 of all its bytes so far.
struct Doubles<S> {
    stream: S,
    checksum: Hasher,
}

impl<S> Doubles<S> {
    fn new(stream: S) -> Self {
        let mut checksum = Hasher::new();
        checksum.update(MAGIC);
        Self { stream, checksum }
    }

    fn checksum(&self) -> f64 {
        self.checksum.clone().finalize().into()
    }
}

impl<W: Write> Doubles<W> {
    fn put(&mut self, values: impl IntoIterator<Item = f64>) -> io::Result<()> {
        let words: Vec<[u8; 8]> = values.into_iter().map(f64::to_le_bytes).collect();
        self.checksum.update(words.as_flattened());
        self.stream.write_all(words.as_flattened())
    }

    fn seal(&mut self) -> io::Result<()> {
        self.put([self.checksum()])
    }
}

impl<R: Read> Doubles<R> {
    fn take(&mut self, count: usize) -> io::Result<Vec<f64>> {
        let mut words = vec![[0; 8]; count];
        self.stream.read_exact(words.as_flattened_mut())?;
        self.checksum.update(words.as_flattened());
        Ok(words.into_iter().map(f64::from_le_bytes).collect())
    }

    fn pairs(&mut self, count: usize) -> io::Result<Vec<Complex64>> {
        let parts = self.take(2 * count)?;
        let pair = |&[re, im]: &[f64; 2]| Complex64::new(re, im);
        Ok(parts.as_chunks().0.iter().map(pair).collect())
    }

    fn check_seal(&mut self) -> Result<(), CheckpointError> {
        let is_whole = [self.checksum()] == *self.take(1)?;
        is_whole.then_some(()).ok_or(CheckpointError::Damaged)
    }
}

impl Simulation {
    /// What two runs must share for one to continue the other, the map apart.
    fn settings(&self) -> [(&'static str, f64); 12] {
        let medium = self.crack.medium();
        let model = f64::from(medium.model() == Model::ModeOne);
        let damping = f64::from(self.is_damped());
        let law = f64::from(self.law == LAWS[1]);
        [
            ("the model (0 for scalar, 1 for mode1)", model),
            ("nu", medium.nu().unwrap_or(0.0)),
            ("the speed", self.crack.speed()),
            ("the order", self.schedule.order as f64),
            ("the number of positions", self.map.points as f64),
            ("dz", self.map.dz),
            ("dx", self.map.dx),
            ("the time between frames", self.schedule.every),
            ("the number of steps between frames", self.stride as f64),
            ("the damping (0 for off, 1 for on)", damping),
            ("the rate dependence", self.schedule.rate_dependence),
            ("the law (0 for paper, 1 for intensity)", law),
        ]
    }

    /// The CRC-32 of the rows of the map that the front has met.
    fn map_checksum(&self) -> f64 {
        let lead = self.front.iter().copied().fold(f64::MIN, f64::max);
        let x = self.crack.speed() * (self.done as f64 * self.dt()) + lead;
        let mut checksum = Hasher::new();
        for row in self.map.behind(x).chunks(self.map.points) {
            let words: Vec<[u8; 8]> = row.iter().map(|value| value.to_le_bytes()).collect();
            checksum.update(words.as_flattened());
        }
        checksum.finalize().into()
    }

    /// Writes a checkpoint, from which [`resume`](Self::resume) continues to the same result.
    ///
    /// It fails after a blow-up. To lose nothing in a crash, write to a new file and then rename it.
    pub fn save(&self, mut writer: impl Write) -> io::Result<()> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        writer.write_all(MAGIC)?;
        let mut out = Doubles::new(writer);
        out.put([VERSION])?;
        out.put(self.settings().map(|(_, value)| value))?;
        out.put([self.done as f64, self.map_checksum(), self.watch.growth])?;
        out.put(self.watch.peaks)?;
        out.put(MotionWarning::KINDS.map(|kind| self.watch.time_of(kind).unwrap_or(NEVER)))?;
        out.seal()?;

        out.put(self.front.iter().copied())?;
        let influences = self.influences.iter().flatten();
        out.put(influences.flat_map(|past| [past.bracket, past.stretch]))?;
        for (_, frame) in self.frames() {
            out.put(frame.iter().copied())?;
        }
        for input in self.memory.inputs() {
            out.put(input.flat_map(|value| [value.re, value.im]))?;
        }
        out.seal()?;
        out.stream.flush()
    }

    /// Writes a checkpoint to a file that appears whole or not at all.
    pub(crate) fn save_as(&self, path: &Path) -> Result<(), FileError> {
        let mut file = AtomicFile::create(path)?;
        let saved = self.save(&mut file);
        saved.map_err(|error| FileError::new(path, error))?;
        file.finish()
    }

    /// Takes up a checkpoint of the same run. Only the duration, and the map ahead of the front, may differ.
    ///
    /// If the [`Schedule`](super::Schedule) chose no law, the run takes the checkpoint's. That of a
    /// checkpoint of version 1 is the paper's.
    pub fn resume(mut self, mut reader: impl Read) -> Result<Self, CheckpointError> {
        let mismatch = |how: String| Err(CheckpointError::Mismatch(how));
        let mut magic = Vec::new();
        Read::take(&mut reader, MAGIC.len() as u64).read_to_end(&mut magic)?;
        if !MAGIC.starts_with(&magic) {
            return Err(CheckpointError::Foreign);
        }
        let mut input = Doubles::new(reader);
        let version = input.take(1)?[0];
        let counts = match version {
            1.0 => [10, 3, 3],
            VERSION => [12, 7, 6],
            _ => return Err(CheckpointError::Version(version)),
        };
        let (mut settings, mut state) = (input.take(counts[0])?, input.take(counts[1])?);
        let warned = input.take(counts[2])?;
        input.check_seal()?;
        // What version 1 lacks is zero.
        settings.resize(12, 0.0);
        state.resize(7, 0.0);
        let law = LAWS[usize::from(settings[11] == 1.0)];
        self.law = self.schedule.law.unwrap_or(law);
        for ((name, here), there) in self.settings().into_iter().zip(settings) {
            if here != there {
                let (here, there) = (Shortest(here), Shortest(there));
                return mismatch(format!("{name} was {there}, but is now {here}"));
            }
        }
        self.done = state[0] as usize;
        if self.done > self.steps {
            let time = Shortest(self.time());
            return mismatch(format!("it is at t = {time}, past the duration"));
        }
        self.watch.growth = state[2];
        self.watch.peaks.copy_from_slice(&state[3..]);
        let warnings = &mut self.watch.warnings;
        warnings.retain(|warning| matches!(warning, MotionWarning::LongStep(..)));
        let given = MotionWarning::KINDS.into_iter().zip(warned);
        let given = given.filter(|(_, time)| *time != NEVER);
        warnings.extend(given.map(|(kind, time)| kind(time)));
        warnings.sort_by(|a, b| a.time().total_cmp(&b.time()));

        let (points, done) = (self.map.points, self.done);
        self.front = input.take(points)?;
        let influences = self.influences.as_flattened_mut();
        for (pair, past) in input.pairs(influences.len())?.iter().zip(influences) {
            (past.bracket, past.stretch) = (pair.re, pair.im);
        }
        self.frames.clear();
        for _ in 0..=done / self.stride {
            self.frames.extend(input.take(points)?);
        }
        self.memory.restore(done, || input.pairs(done + 1))?;
        input.check_seal()?;
        if input.stream.read(&mut [0])? > 0 {
            return Err(CheckpointError::Damaged);
        } else if state[1] != self.map_checksum() {
            return mismatch("the toughness map differs".to_owned());
        }
        self.failure = None;
        Ok(self)
    }
}
