//! Traces from a user's files: one table, one matrix, one file for each frame, or arrival times.

use std::path::{Path, PathBuf};

use super::{TraceError, Traces};
use crate::table::Dimension::{self, Length, Time};
use crate::table::{
    FileError, List, Matrix, Quantity, Samples, Shortest, Unit, Units, Use, rounded,
};

/// The files, and the flags that say what is in them.
pub(crate) struct Source {
    /// One file, or those of the frames in any order.
    pub(crate) files: Vec<PathBuf>,
    /// What messages call them.
    pub(crate) name: PathBuf,
    pub(crate) is_one_per_frame: bool,
    /// `--dz` and `--dt`.
    pub(crate) steps: [Option<Quantity>; 2],
    /// The spacing of the rows, if the file holds arrival times.
    pub(crate) dx: Option<Quantity>,
    /// The metres in a pixel, and the seconds in a frame.
    pub(crate) camera: [Option<f64>; 2],
    pub(crate) usage: Use,
}

/// Traces, and what was understood about them.
pub(crate) struct Reading {
    pub(crate) traces: Traces,
    pub(crate) units: Units,
    pub(crate) notes: Vec<String>,
    /// Whether nothing in the file says what its values are.
    pub(crate) is_bare: bool,
}

/// The files that `paths` stand for: themselves, or those in the one folder that they name.
pub(crate) fn files_of(paths: &[PathBuf]) -> Result<Vec<PathBuf>, FileError> {
    let [folder] = paths else {
        return Ok(paths.to_vec());
    };
    if !folder.is_dir() {
        return Ok(paths.to_vec());
    }
    let entries = std::fs::read_dir(folder).map_err(|error| FileError::new(folder, error))?;
    let is_frame = |path: &PathBuf| {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_hidden = path
            .file_name()
            .is_some_and(|name| name.as_encoded_bytes()[0] == b'.');
        let is_data = ["csv", "tsv", "txt", "dat", "npy"]
            .iter()
            .any(|known| ending == *known);
        is_data && !is_hidden && frame_number(path).is_some()
    };
    let files: Vec<_> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(is_frame)
        .collect();
    match files.is_empty() {
        true => Err(FileError::new(
            folder,
            "the folder has no file of a frame, with a number in its name and an ending of .csv, .tsv, .txt, .dat or .npy",
        )),
        false => Ok(files),
    }
}

/// The last number in a file's name.
fn frame_number(path: &Path) -> Option<u64> {
    let stem = path.file_stem()?.to_string_lossy();
    let mut runs = stem.rsplit(|c: char| !c.is_ascii_digit());
    runs.find(|run| !run.is_empty())?.parse().ok()
}

impl Source {
    pub(crate) fn read(&self) -> Result<Reading, FileError> {
        let mut notes = Vec::new();
        let samples = match (self.dx, self.is_one_per_frame) {
            (Some(_), _) => Samples::Matrix(Matrix::read_for(&self.files[0], self.usage)?),
            (None, false) => Samples::read(&self.files[0], self.usage, false)?,
            (None, true) => Samples::List(self.frames(&mut notes)?),
        };
        let is_bare = matches!(samples, Samples::Matrix(_));
        let (mut traces, units) = match samples {
            Samples::Matrix(matrix) => self.of_matrix(matrix, &mut notes)?,
            Samples::List(list) => self.of_list(list, &mut notes)?,
        };
        traces.units = units.names();
        Ok(Reading {
            traces,
            units,
            notes,
            is_bare,
        })
    }

    fn error(&self, cause: impl std::fmt::Display) -> FileError {
        FileError::new(&self.name, cause)
    }

    /// The units that the file names; or else the camera's; or else those on the steps.
    fn units(&self, named: [Option<Unit>; 2]) -> Units {
        let on_flag = |step: Option<Quantity>| Some(step?.unit?.0);
        let data = [Length, Time].map(|dimension| {
            let axis = dimension as usize;
            let camera = self.camera[axis].map(|_| Unit::CAMERA[axis]);
            let fits = |unit: &Unit| unit.dimension == dimension;
            let flagged = on_flag(self.dx).filter(fits).or(on_flag(self.steps[axis]));
            named[axis].filter(fits).or(camera).or(flagged).filter(fits)
        });
        Units {
            data,
            camera: self.camera,
        }
    }

    fn step(
        &self,
        flag: &str,
        given: Option<Quantity>,
        units: &Units,
        dimension: Dimension,
    ) -> Result<Option<f64>, FileError> {
        let convert = |given: Quantity| match units.convert(given, dimension) {
            Ok(step) if step.is_normal() && step > 0.0 => Ok(step),
            Ok(_) => Err(self.error(format_args!("{flag} must be positive, not {given}"))),
            Err(cause) => Err(self.error(format_args!("{flag} {given}: {cause}"))),
        };
        given.map(convert).transpose()
    }

    fn steps(&self, units: &Units) -> Result<[Option<f64>; 2], FileError> {
        let dz = self.step("--dz", self.steps[0], units, Length)?;
        Ok([dz, self.step("--dt", self.steps[1], units, Time)?])
    }

    fn of_matrix(
        &self,
        matrix: Matrix,
        notes: &mut Vec<String>,
    ) -> Result<(Traces, Units), FileError> {
        let (units, rows, points) = (self.units([None; 2]), matrix.rows(), matrix.columns());
        let steps = self.steps(&units)?;
        notes.extend_from_slice(matrix.notes());
        let step = |axis: usize, flag: &str, count: usize| {
            let is_implied = count == 1 || self.camera[axis].is_some();
            steps[axis].or(is_implied.then_some(1.0)).ok_or_else(|| match self.dx {
                Some(_) => self.error("arrival times need --dz and --dx; --dz is missing"),
                None => self.error(format_args!("with no `z,t,f` header this is a matrix of {rows} times × {points} positions, which needs --dz and --dt; {flag} is missing")),
            })
        };
        let (dz, values) = (step(0, "--dz", points)?, matrix.into_values());
        let traces = match self.step("--dx", self.dx, &units, Length)? {
            Some(dx) => Traces::from_arrivals(&values, points, dz, dx, steps[1]),
            None => Traces::from_grid(values, points, dz, step(1, "--dt", rows)?),
        };
        let unit = units.names()[usize::from(self.dx.is_some())];
        if !unit.is_empty() {
            notes.push(format!("the values are taken to be in {unit}"));
        }
        Ok((traces.map_err(|error| self.error(error))?, units))
    }

    fn of_list(
        &self,
        mut list: List,
        notes: &mut Vec<String>,
    ) -> Result<(Traces, Units), FileError> {
        let [along, time, across] = list.units;
        let units = self.units([along.or(across), time]);
        if let Some((z, f)) = along.zip(across).filter(|(z, f)| z != f) {
            let doubt = |cause| {
                self.error(format_args!(
                    "z is in {} but f is in {}: {cause}",
                    z.name, f.name
                ))
            };
            let factor = units.factor(f, Length).map_err(doubt)?;
            list.samples
                .iter_mut()
                .for_each(|sample| sample[2] *= factor);
            notes.push(format!(
                "z is in {} but f is in {}, so f was converted",
                z.name, f.name
            ));
        }
        let [dz, dt] = self.steps(&units)?;
        let mut traces =
            Traces::from_points(&list.samples, dz, dt).map_err(|error| match error {
                TraceError::Repeated { indices, .. } if !list.lines.is_empty() => {
                    let [first, second] = indices.map(|index| list.lines[index]);
                    self.error(format_args!(
                        "line {second}: {error}: it is also on line {first}"
                    ))
                }
                _ => self.error(error),
            })?;
        traces.is_absolute = list.is_absolute;
        Ok((traces, units))
    }

    /// The files of the frames as one list. They are timed by their own columns, or by their numbers.
    fn frames(&self, notes: &mut Vec<String>) -> Result<List, FileError> {
        let mut lists = Vec::new();
        for path in &self.files {
            let list = match Samples::read(path, self.usage, true)? {
                Samples::List(list) => list,
                Samples::Matrix(matrix) => self.frame_of(path, matrix, notes)?,
            };
            lists.push((frame_number(path), path, list));
        }
        lists.sort_by_key(|(number, path, _)| (*number, *path));
        let (_, first, model) = &lists[0];
        let mut all = List {
            units: model.units,
            is_absolute: model.is_absolute,
            ..List::default()
        };
        let is_untimed = |list: &List| list.samples.iter().any(|sample| sample[1].is_nan());
        let per_number = match lists.iter().any(|(.., list)| is_untimed(list)) {
            true => Some(self.time_per_number(&lists, notes)?),
            false => None,
        };
        for (number, path, list) in &lists {
            if list.units != all.units {
                return Err(FileError::new(
                    path,
                    format_args!("its units differ from those of {}", first.display()),
                ));
            }
            let time = per_number
                .zip(*number)
                .map(|(step, number)| rounded(step * number as f64, 15).0);
            all.samples.extend(
                list.samples
                    .iter()
                    .map(|&[z, t, f]| [z, time.unwrap_or(t), f]),
            );
        }
        Ok(all)
    }

    fn time_per_number(
        &self,
        lists: &[(Option<u64>, &PathBuf, List)],
        notes: &mut Vec<String>,
    ) -> Result<f64, FileError> {
        let mut least = None;
        for (index, (number, path, _)) in lists.iter().enumerate() {
            let before = index.checked_sub(1).and_then(|index| lists[index].0);
            if number.is_none() || *number == before {
                return Err(FileError::new(
                    path,
                    "a frame with no column `t` is timed by the last number in its file's name, so that needs a number of its own",
                ));
            }
            least = least
                .into_iter()
                .chain(number.zip(before).map(|(a, b)| a - b))
                .min();
        }
        let step = match (
            self.camera[1],
            self.steps(&self.units([lists[0].2.units[0], None]))?[1],
        ) {
            (Some(_), _) => 1.0,
            (None, Some(dt)) => dt / least.unwrap_or(1) as f64,
            (None, None) => {
                return Err(
                    self.error("the files have no column `t`, so give --dt or --frame-rate")
                );
            }
        };
        let [first, last] = [0, lists.len() - 1].map(|index| lists[index].1.display());
        notes.push(format!(
            "{} files, from {first} to {last}, are at t = {} × the last number in their names",
            lists.len(),
            Shortest(step)
        ));
        Ok(step)
    }

    /// A frame with no header: the columns z and f, or the values alone.
    fn frame_of(
        &self,
        path: &Path,
        matrix: Matrix,
        notes: &mut Vec<String>,
    ) -> Result<List, FileError> {
        let (shape, mut said) = ([matrix.rows(), matrix.columns()], matrix.notes().to_vec());
        let values = matrix.into_values();
        let samples = match shape {
            [1, _] | [_, 1] => {
                let dz = self.step("--dz", self.steps[0], &self.units([None; 2]), Length)?;
                let dz = dz.or(self.camera[0].map(|_| 1.0));
                let dz = dz.ok_or_else(|| {
                    FileError::new(path, "a frame with no column of z needs --dz")
                })?;
                values
                    .iter()
                    .zip(0u32..)
                    .map(|(f, j)| [f64::from(j) * dz, f64::NAN, *f])
                    .collect()
            }
            [_, 2] => {
                said.push(
                    "the two columns of a frame with no header are taken as z and f".to_owned(),
                );
                values
                    .chunks(2)
                    .filter(|row| !row[0].is_nan())
                    .map(|row| [row[0], f64::NAN, row[1]])
                    .collect()
            }
            [rows, columns] => {
                return Err(FileError::new(
                    path,
                    format_args!(
                        "a frame is the columns z and f, or one row or column of values, but this is {rows} × {columns}"
                    ),
                ));
            }
        };
        said.retain(|note| !notes.contains(note));
        notes.extend(said);
        Ok(List {
            samples,
            ..List::default()
        })
    }
}
