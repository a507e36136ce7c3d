//! The value of a sum on a front made of plane waves.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Factor, Operator, Sum, Symbol, Word};

/// The front `amplitude × exp(i(kz + ωt))`. A real wave is two modes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mode {
    pub(crate) amplitude: Complex64,
    pub(crate) k: f64,
    pub(crate) omega: f64,
}

/// A value, with the sum of the sizes of its parts, which is the scale of its rounding error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Value {
    pub(crate) value: Complex64,
    pub(crate) scale: f64,
}

/// How many times each mode enters a product.
type Harmonic = SmallVec<[u32; 8]>;
type Spectrum = BTreeMap<Harmonic, Complex64>;

/// Evaluates sums at z = t = 0 on a sum of modes; for another point, turn the amplitudes.
///
/// It asks for each multiplier once, however many sums it evaluates.
pub(crate) struct PlaneWaves<'a, S, M> {
    modes: &'a [Mode],
    symbol: S,
    multiplier: M,
    multipliers: FxHashMap<(Operator, Harmonic), Complex64>,
    factors: FxHashMap<Factor, Rc<Spectrum>>,
}

impl<'a, S, M> PlaneWaves<'a, S, M>
where
    S: FnMut(Symbol) -> Complex64,
    M: FnMut(Operator, f64, f64) -> Complex64,
{
    /// `multiplier` takes an operator, k and ω. It is never asked for k = ω = 0, where it is zero.
    pub(crate) fn new(modes: &'a [Mode], symbol: S, multiplier: M) -> Self {
        Self {
            modes,
            symbol,
            multiplier,
            multipliers: FxHashMap::default(),
            factors: FxHashMap::default(),
        }
    }

    pub(crate) fn evaluate(&mut self, sum: &Sum) -> Value {
        let mut total = Value::default();
        for (word, coefficient) in sum.words() {
            let (mut value, mut scale) = (Complex64::ONE, 1.0);
            for factor in word.factors() {
                let spectrum = self.factor(factor);
                value *= spectrum.values().sum::<Complex64>();
                scale *= spectrum.values().map(|part| part.norm()).sum::<f64>();
            }
            for (monomial, rational) in coefficient.terms() {
                let mut constant = Complex64::from(rational.to_f64().value());
                for &(symbol, power) in monomial.powers() {
                    constant *= (self.symbol)(symbol).powi(power);
                }
                total.value += constant * value;
                total.scale += constant.norm() * scale;
            }
        }
        total
    }

    fn word(&mut self, word: &Word) -> Spectrum {
        let mut product = Spectrum::from([(smallvec![0; self.modes.len()], Complex64::ONE)]);
        for factor in word.factors() {
            let spectrum = self.factor(factor);
            for (first, x) in std::mem::take(&mut product) {
                for (second, y) in spectrum.iter() {
                    let harmonic = first.iter().zip(second).map(|(a, b)| a + b).collect();
                    *product.entry(harmonic).or_default() += x * y;
                }
            }
        }
        product
    }

    fn factor(&mut self, factor: &Factor) -> Rc<Spectrum> {
        if let Some(known) = self.factors.get(factor) {
            return known.clone();
        }
        let spectrum = Rc::new(match factor {
            &Factor::Front { t, z } => (self.modes.iter().enumerate())
                .map(|(index, mode)| {
                    let harmonic = (0..self.modes.len())
                        .map(|j| u32::from(j == index))
                        .collect();
                    let (dt, dz) = (Complex64::I * mode.omega, Complex64::I * mode.k);
                    (harmonic, mode.amplitude * dt.powu(t) * dz.powu(z))
                })
                .collect(),
            Factor::Applied {
                operators,
                argument,
            } => {
                let mut spectrum = self.word(argument);
                for (harmonic, amplitude) in &mut spectrum {
                    for &operator in operators.iter() {
                        *amplitude *= self.multiplier_at(operator, harmonic);
                    }
                }
                spectrum
            }
        });
        self.factors.insert(factor.clone(), spectrum.clone());
        spectrum
    }

    fn multiplier_at(&mut self, operator: Operator, harmonic: &Harmonic) -> Complex64 {
        *self
            .multipliers
            .entry((operator, harmonic.clone()))
            .or_insert_with(|| {
                let (mut k, mut omega) = (0.0, 0.0);
                for (mode, &count) in self.modes.iter().zip(harmonic) {
                    k += f64::from(count) * mode.k;
                    omega += f64::from(count) * mode.omega;
                }
                if k == 0.0 && omega == 0.0 {
                    Complex64::ZERO
                } else {
                    (self.multiplier)(operator, k, omega)
                }
            })
    }
}
