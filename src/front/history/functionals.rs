//! H⁽¹⁾ = 2I₁[f], and H⁽²⁾ of the display after (B.82), grouped as
//!
//! H⁽²⁾ = I₁[f]² − f (I₁I₁ + VI₂)[f] + I₁[2f I₁[f] − ½I₁[f²]] + ½V I₂[f²].
//!
//! Products that a kernel acts on are formed on a grid twice as fine, and keep all their modes. So
//! nothing is aliased, and nothing is dropped.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;

use super::fourier::{Line, TILE_TIMES, Tile, Track};
use super::operator::{Operator, Record, extent};
use super::{History, HistoryError};
use crate::kernel::Crack;

/// H⁽¹⁾, H⁽²⁾ and f_z at every sample.
pub(super) struct Functionals {
    pub(super) h1: Vec<f64>,
    pub(super) h2: Vec<f64>,
    pub(super) slope: Vec<f64>,
}

/// The passes over one history, which go alternately along the front and along time.
struct Passes<'a> {
    history: &'a History,
    record: Record,
    speed: f64,
    period: usize,
    dk: f64,
    /// A constant in f changes nothing, and would cost digits in the products.
    offset: f64,
    lines: (Line, Line),
    tick: &'a (dyn Fn() + Sync),
}

impl Functionals {
    pub(super) fn of(
        history: &History,
        crack: &Crack,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Self, HistoryError> {
        let passes = Passes::new(history, crack, tick)?;
        let [h1, h2, slope] = [(); 3].map(|()| vec![0.0; history.values.len()]);
        let mut functionals = Self { h1, h2, slope };
        let linear = passes.integrate_front(passes.analyse(&history.values));
        let products = passes.multiply(linear, &mut functionals);
        passes.add_to(passes.integrate_products(products), &mut functionals.h2);
        Ok(functionals)
    }

    pub(super) fn keep_every(&mut self, stride: usize, points: usize) {
        for field in [&mut self.h1, &mut self.h2, &mut self.slope] {
            let rows = field.chunks(points).step_by(stride);
            *field = rows.flatten().copied().collect();
        }
    }
}

/// I₁[f] at every sample of fronts that share a grid, and so the work on each mode's kernel.
pub(super) fn first_integrals(
    histories: &[History],
    crack: &Crack,
) -> Result<Vec<Vec<f64>>, HistoryError> {
    let passes = Passes::new(&histories[0], crack, &|| ())?;
    let mut fronts: Vec<Vec<Tile>> = histories
        .iter()
        .map(|h| passes.analyse(&h.values))
        .collect();
    let mut by_mode: Vec<Vec<Track>> = Vec::new();
    by_mode.resize_with(passes.period / 2 + 1, Vec::new);
    for front in &mut fronts {
        by_mode
            .iter_mut()
            .zip(Track::all(front))
            .for_each(|(tracks, track)| tracks.push(track));
    }
    passes.for_each_mode(by_mode.into_par_iter(), |operator, [x, _], tracks| {
        for mut track in tracks {
            track.read(x);
            operator.first(x);
            track.write(x);
        }
    });
    let values = |tiles| {
        let mut values = vec![0.0; histories[0].values.len()];
        passes.add_to(tiles, &mut values);
        values
    };
    Ok(fronts.into_iter().map(values).collect())
}

impl<'a> Passes<'a> {
    fn new(
        history: &'a History,
        crack: &Crack,
        tick: &'a (dyn Fn() + Sync),
    ) -> Result<Self, HistoryError> {
        let (period, times) = (history.boundary.period(history.points), history.times());
        let dk = TAU / (period as f64 * history.dz);
        if !(dk * history.dt).is_normal() || !(dk * history.dt * period as f64).is_finite() {
            return Err(HistoryError::Overflow);
        }
        let extents = (1..=period).map(|m| extent(crack, m as f64 * dk * history.dt, times));
        Ok(Self {
            history,
            record: Record::new(crack, times, history.dt, extents.fold(0.0, f64::max))?,
            speed: crack.speed(),
            period,
            dk,
            offset: history.values[..history.points].iter().sum::<f64>() / history.points as f64,
            lines: (Line::new(period), Line::new(2 * period)),
            tick,
        })
    }

    fn tile_length(&self) -> usize {
        TILE_TIMES * self.history.points
    }

    /// The modes of f.
    fn analyse(&self, values: &[f64]) -> Vec<Tile> {
        let (points, boundary) = (self.history.points, self.history.boundary);
        let analyse = |line: &mut Line, rows: &[f64]| {
            let mut tile = Tile::zero(self.period / 2 + 1, rows.len() / points);
            for (time, row) in rows.chunks(points).enumerate() {
                let samples = boundary.unfold(row).map(|f| f - self.offset);
                tile.set(time, line.analyse(samples));
            }
            tile
        };
        let blocks = values.par_chunks(self.tile_length());
        blocks.map_with(self.lines.0.clone(), analyse).collect()
    }

    /// Runs `work` on the tracks of each mode but the mean, on which the kernels vanish.
    fn for_each_mode<T: Send>(
        &self,
        tracks: impl IndexedParallelIterator<Item = T>,
        work: impl Fn(&mut Operator<'_>, &mut [Vec<Complex64>; 2], T) + Sync,
    ) {
        tracks.enumerate().skip(1).for_each_init(
            || (Operator::new(&self.record), Default::default()),
            |(operator, buffers), (m, tracks)| {
                operator.tune(m as f64 * self.dk);
                work(operator, buffers, tracks);
                (self.tick)();
            },
        );
    }

    /// The modes of f, I₁[f] and (I₁I₁ + VI₂)[f].
    fn integrate_front(&self, mut front: Vec<Tile>) -> [Vec<Tile>; 3] {
        let [mut once, mut twice]: [Vec<Tile>; 2] =
            [(); 2].map(|()| front.par_iter().map(Tile::zero_like).collect());
        let [f, u, w] = [&mut front, &mut once, &mut twice].map(|tiles| Track::all(tiles));
        let tracks = (f, u, w).into_par_iter();
        self.for_each_mode(tracks, |operator, [x, _], (f, mut once, mut twice)| {
            f.read(x);
            operator.first(x);
            once.write(x);
            operator.again(x, self.speed);
            twice.write(x);
        });
        [front, once, twice]
    }

    /// Fills in all that is local, and gives the modes of f² and f I₁[f].
    fn multiply(&self, linear: [Vec<Tile>; 3], out: &mut Functionals) -> (Vec<Tile>, Vec<Tile>) {
        let points = self.history.points;
        let [front, once, twice] = linear;
        let [h1, h2, slope] = [&mut out.h1, &mut out.h2, &mut out.slope]
            .map(|field| field.par_chunks_mut(self.tile_length()));
        let blocks = (front, once, twice, h1, h2, slope).into_par_iter();
        let products = blocks.map_with(self.lines.clone(), |(line, fine), block| {
            let (front, once, twice, h1, h2, slope) = block;
            let times = h1.len() / points;
            let [mut square, mut mixed] = [(); 2].map(|()| Tile::zero(self.period + 1, times));
            for time in 0..times {
                let row = time * points..(time + 1) * points;
                let f = fine.synthesise(front.at(time)).to_vec();
                let u = fine.synthesise(once.at(time)).to_vec();
                let w = line.synthesise(twice.at(time));
                for (j, index) in row.clone().enumerate() {
                    h1[index] = 2.0 * u[2 * j];
                    h2[index] = u[2 * j] * u[2 * j] - f[2 * j] * w[j];
                }
                slope[row].copy_from_slice(&line.slope(front.at(time), self.dk)[..points]);
                square.set(time, fine.analyse(f.iter().map(|f| f * f)));
                mixed.set(time, fine.analyse(f.iter().zip(&u).map(|(f, u)| f * u)));
            }
            (square, mixed)
        });
        products.unzip()
    }

    /// The modes, but for the mean, of I₁[2f I₁[f] − ½I₁[f²]] + ½V I₂[f²].
    fn integrate_products(&self, (mut square, mut mixed): (Vec<Tile>, Vec<Tile>)) -> Vec<Tile> {
        let tracks = (Track::all(&mut square), Track::all(&mut mixed)).into_par_iter();
        self.for_each_mode(tracks, |operator, [x, y], (square, mut mixed)| {
            square.read(x);
            operator.first(x);
            mixed.read(y);
            for (y, x) in y.iter_mut().zip(&*x) {
                *y = 2.0 * *y - 0.5 * x;
            }
            operator.again(y, 0.5 * self.speed);
            mixed.write(y);
        });
        mixed
    }

    /// Adds a field without its mean. At the samples, the upper modes of a product are the lower ones again.
    fn add_to(&self, tiles: Vec<Tile>, sums: &mut [f64]) {
        let blocks = (tiles, sums.par_chunks_mut(self.tile_length())).into_par_iter();
        blocks.for_each_with(self.lines.0.clone(), |line, (mut tile, sums)| {
            tile.fold(self.period);
            for (time, row) in sums.chunks_mut(self.history.points).enumerate() {
                for (sum, part) in row.iter_mut().zip(line.synthesise(tile.at(time))) {
                    *sum += part;
                }
            }
        });
    }
}
