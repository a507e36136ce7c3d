//! The Wiener–Hopf recursion for an intensity factor at any order, (B.19)–(B.25).
//!
//! With p = iq and M = 1 + Σ Λₙ/pⁿ, the field near the front is e^{pf} (1 − M Σ pʳ w_r). It has
//! the physical singularity only if no positive power of p is left, and its p⁰ term is then K/K₀.
//! Λ⁻ gives K^u, and Λ⁺ gives K^σ.

/// The arithmetic that the recursion needs, for one front f and one family Λₙ.
///
/// Every field that the recursion builds is homogeneous in f.
pub(crate) trait Fields {
    /// A function of z and t.
    type Field;

    fn zero(&self) -> Self::Field;

    fn one(&self) -> Self::Field;

    /// Adds `term` to `sum`.
    fn add(&self, sum: &mut Self::Field, term: &Self::Field);

    /// Subtracts `term` from `sum`.
    fn subtract(&self, sum: &mut Self::Field, term: &Self::Field);

    /// f × `field` / `divisor`.
    fn times_front(&self, field: &Self::Field, divisor: usize) -> Self::Field;

    /// Λₙ applied to `field`, for n ≥ 1.
    fn lambda(&self, n: usize, field: &Self::Field) -> Self::Field;
}

/// The recursion, solved one order in f at a time.
pub(crate) struct Recursion<'a, A: Fields> {
    fields: &'a A,
    /// `weights[j][r − 1]` is w_{r,j} of (B.22).
    weights: Vec<Vec<A::Field>>,
    /// `bracket[j][d]` is the part of 1 − M Σ pʳ w_r that has order j in f and the power p^(j − d).
    /// Only what the orders solved so far have needed is there.
    bracket: Vec<Vec<A::Field>>,
}

impl<'a, A: Fields> Recursion<'a, A> {
    pub(crate) fn new(fields: &'a A) -> Self {
        Self {
            fields,
            weights: vec![Vec::new()],
            bracket: vec![vec![fields.one()]],
        }
    }

    /// Solves the next order l = 1, 2, …, and gives the term of that order in K/K₀.
    pub(crate) fn next_order(&mut self) -> A::Field {
        let (fields, order) = (self.fields, self.weights.len());
        for j in 0..order {
            while self.bracket[j].len() <= order {
                let part = self.convolved(&self.weights[j], j, self.bracket[j].len());
                self.bracket[j].push(part);
            }
        }

        // (B.23), from the highest power of p down: each power p^m gives w_{m,l}.
        let (mut weights, mut bracket) = (Vec::new(), Vec::new());
        for depth in 0..order {
            let known = self.lower_orders(order, depth);
            let mut part = fields.zero();
            fields.subtract(&mut part, &known);
            bracket.push(part);

            let mut weight = known;
            for (n, higher) in (1..).zip(weights.iter().rev()) {
                fields.subtract(&mut weight, &fields.lambda(n, higher));
            }
            weights.push(weight);
        }
        weights.reverse();

        // (B.25): what is left at p⁰.
        let last = self.convolved(&weights, order, order);
        let mut intensity = self.lower_orders(order, order);
        fields.add(&mut intensity, &last);
        bracket.push(last);
        self.weights.push(weights);
        self.bracket.push(bracket);
        intensity
    }

    /// w_{r,j}, if 1 ≤ r ≤ j and order j is solved.
    pub(crate) fn weight(&self, r: usize, j: usize) -> Option<&A::Field> {
        self.weights.get(j)?.get(r.checked_sub(1)?)
    }

    /// `bracket[j][depth]` where the power of p is not positive: −Σᵣ Λ_{r + depth − j} w_{r,j}.
    fn convolved(&self, weights: &[A::Field], j: usize, depth: usize) -> A::Field {
        let mut part = self.fields.zero();
        for (r, weight) in (1..).zip(weights) {
            self.fields
                .subtract(&mut part, &self.fields.lambda(r + depth - j, weight));
        }
        part
    }

    /// What the orders j < l give to the power p^(l − depth): Σⱼ f^(l−j)/(l−j)! `bracket[j][depth]`,
    /// by Horner's rule.
    fn lower_orders(&self, order: usize, depth: usize) -> A::Field {
        let mut total = self.fields.zero();
        for j in 0..order {
            self.fields.add(&mut total, &self.bracket[j][depth]);
            total = self.fields.times_front(&total, order - j);
        }
        total
    }
}

/// The terms of orders 0 to `order` in K/K₀. Those of G/G₀ are the Cauchy product of the two sides.
pub(crate) fn intensity_terms<A: Fields>(fields: &A, order: usize) -> Vec<A::Field> {
    let mut recursion = Recursion::new(fields);
    let higher = (0..order).map(|_| recursion.next_order());
    std::iter::once(fields.one()).chain(higher).collect()
}
