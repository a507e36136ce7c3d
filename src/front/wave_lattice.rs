//! The modes that products of a front's modes can reach.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::wave::Mode;

/// Multiplying by f moves a share of one mode's coefficient to another.
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) amplitude: Complex64,
}

/// Modes, starting with k = ω = 0, and the links between them.
pub(super) struct Lattice {
    /// Each (k, ω).
    pub(super) points: Vec<[f64; 2]>,
    /// In the order of their `from`.
    pub(super) links: Vec<Link>,
}

impl Lattice {
    /// Every sum of up to `order` of the modes, unless they are more than `limit`.
    ///
    /// Equal sums are one point, so the harmonics of one wave stay few. Sums of fewer modes come
    /// first, so a field of low order fills only the start of the list.
    pub(super) fn of_sums(modes: &[Mode], order: usize, limit: usize) -> Option<Self> {
        /// Links cost memory where points do not: on many harmonics of one wave.
        const LINKS_PER_POINT: usize = 40;
        let (k, omega) = (
            Decimals::new(modes.iter().map(|mode| mode.k)),
            Decimals::new(modes.iter().map(|mode| mode.omega)),
        );
        let mut sums = vec![[0; 2]];
        let mut indices = FxHashMap::from_iter([([0; 2], 0)]);
        let mut links = Vec::new();
        let mut shell = 0..1;
        for _ in 0..order {
            for from in shell.clone() {
                for ((mode, k), omega) in modes.iter().zip(&k.multiples).zip(&omega.multiples) {
                    let sum = [sums[from][0] + k, sums[from][1] + omega];
                    let to = *indices.entry(sum).or_insert_with(|| {
                        sums.push(sum);
                        sums.len() - 1
                    });
                    links.push(Link {
                        from,
                        to,
                        amplitude: mode.amplitude,
                    });
                }
                if sums.len() > limit || links.len() > LINKS_PER_POINT * limit {
                    return None;
                }
            }
            shell = shell.end..sums.len();
        }
        Some(Self {
            points: sums
                .into_iter()
                .map(|sum| [k.value(sum[0]), omega.value(sum[1])])
                .collect(),
            links,
        })
    }

    /// The sums in which no mode is used twice. The last is that of all the modes.
    #[cfg(test)]
    pub(super) fn of_subsets(modes: &[[f64; 2]]) -> Self {
        let [k, omega] = [0, 1].map(|part| Decimals::new(modes.iter().map(|mode| mode[part])));
        let subsets = 0..1usize << modes.len();
        let bits = |subset: usize, set: bool| {
            (0..modes.len()).filter(move |bit| (subset >> bit & 1 == 1) == set)
        };
        let sum = |part: &Decimals, subset| {
            part.value(bits(subset, true).map(|bit| part.multiples[bit]).sum())
        };
        let links_from = |from| {
            bits(from, false).map(move |bit| Link {
                from,
                to: from | 1 << bit,
                amplitude: Complex64::ONE,
            })
        };
        Self {
            points: subsets
                .clone()
                .map(|subset| [sum(&k, subset), sum(&omega, subset)])
                .collect(),
            links: subsets.flat_map(links_from).collect(),
        }
    }
}

/// Numbers as multiples of one power of ten, so that 0.1 + 0.2 − 0.3 is zero in any order.
struct Decimals {
    multiples: Vec<i128>,
    exponent: i32,
}

impl Decimals {
    /// Digits kept below the first of the largest number. A hundred such numbers fit an `i128`.
    const DIGITS: i32 = 35;

    fn new(values: impl Iterator<Item = f64> + Clone) -> Self {
        let largest = values
            .clone()
            .map(f64::abs)
            .fold(f64::MIN_POSITIVE, f64::max);
        let exponent = largest.log10().floor() as i32 - Self::DIGITS;
        let multiple = |value: f64| {
            let text = format!("{value:e}");
            let (mantissa, power) = text.split_once('e')?;
            let decimals = mantissa
                .split_once('.')
                .map_or(0, |(_, decimals)| decimals.len()) as i32;
            let digits: i128 = mantissa.replace('.', "").parse().ok()?;
            let shift = power.parse::<i32>().ok()? - decimals - exponent;
            let factor = 10i128.checked_pow(shift.unsigned_abs())?;
            Some(if shift < 0 {
                digits / factor
            } else {
                digits * factor
            })
        };
        // Only zero, or a number that is nothing beside the largest, has no multiple.
        Self {
            multiples: values.map(|value| multiple(value).unwrap_or(0)).collect(),
            exponent,
        }
    }

    fn value(&self, multiple: i128) -> f64 {
        format!("{multiple}e{}", self.exponent)
            .parse()
            .expect("an integer and an exponent make a float")
    }
}
