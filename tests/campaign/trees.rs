//! Random formulae, with no regard for whether they mean anything.

use fastrand::Rng;

pub fn pick<'a>(draw: &mut Rng, words: &'a str) -> &'a str {
    draw.choice(words.split_whitespace().collect::<Vec<_>>())
        .unwrap()
}

const LEAVES: &str = "x x x y y n 0 1 2 -1 1/2 0.3 1e-30 1e30 1000 pi I";
const FUNCTIONS: &str = "sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec \
    acsc asinh acosh atanh acoth asech acsch exp log sqrt abs sign arg conj re im erf erfc Gamma factorial J0 J2 u \
    floor heaviside ellipk ellipe digamma";
const FORMS: &str = "#+# #-# #*# #/# #+# #*# #/# #^# #^2 #^(1/3) -# binomial(#,#) besselj(#,#) bessely(1,#) \
    besseli(#,#) besselk(1/2,#) diff(#,x) at(#,x,#) taylor(#,x,2) integral(#,x,#,#) integral(#,x,0,inf) \
    sum(#,n,1,3) sum(#,n,1,inf) product(#,n,0,2) limit(#,x,#) limit(#,x,0,1) limit(#,x,inf) \
    cases(#,less(#,#),#) cases(#,equal(#,#)) at_most(#,#) unequal(#,#) \
    pv(#/(x-#),x,-2,2) integral(dirac(x-#)*#,x,0,inf) legendre(n,#) chebyu(#,#) hankel1(0,#) max(#,#)";

pub fn tree(draw: &mut Rng, depth: u32) -> String {
    if depth == 0 || draw.u32(..8) == 0 {
        return format!("({})", pick(draw, LEAVES));
    }
    if draw.bool() {
        return format!("{}({})", pick(draw, FUNCTIONS), tree(draw, depth - 1));
    }
    let mut text = pick(draw, FORMS).to_owned();
    while text.contains('#') {
        text = text.replacen('#', &tree(draw, depth - 1), 1);
    }
    format!("({text})")
}

pub fn remainder(draw: &mut Rng) -> &'static str {
    ["", "", "", " + O(x^2)", " + O(x^(1/2))"][draw.usize(..5)]
}
