//! How names are spelt in print: Greek letters and subscripts.

use crate::language::token::is_reserved;

#[rustfmt::skip]
pub const GREEK: [(&str, &str); 39] = [
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("epsilon", "ε"), ("zeta", "ζ"), ("eta", "η"),
    ("theta", "θ"), ("iota", "ι"), ("kappa", "κ"), ("lambda", "λ"), ("mu", "μ"), ("nu", "ν"), ("xi", "ξ"), ("pi", "π"),
    ("rho", "ρ"), ("sigma", "σ"), ("tau", "τ"), ("upsilon", "υ"), ("phi", "φ"), ("chi", "χ"), ("psi", "ψ"),
    ("omega", "ω"), ("Gamma", "Γ"), ("Delta", "Δ"), ("Theta", "Θ"), ("Lambda", "Λ"), ("Xi", "Ξ"), ("Pi", "Π"),
    ("Sigma", "Σ"), ("Phi", "Φ"), ("Psi", "Ψ"), ("Omega", "Ω"), ("ell", "ℓ"),
    ("varepsilon", "ε"), ("varphi", "φ"), ("vartheta", "θ"), ("varrho", "ρ"), ("varsigma", "σ"),
];

/// The second letter of each pair, for a text that has both forms.
pub const VARIANTS: [(&str, &str); 5] =
    [("phi", "ϕ"), ("epsilon", "ϵ"), ("vartheta", "ϑ"), ("varrho", "ϱ"), ("varsigma", "ς")];

/// Each lowered character, and its plain form.
pub fn lowered_characters() -> impl Iterator<Item = (char, char)> {
    "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙₘₜ".chars().zip("0123456789ijknmt".chars())
}

pub fn lowered(character: char) -> Option<char> {
    lowered_characters().find(|pair| pair.0 == character).map(|pair| pair.1)
}

/// The base and the subscript of `x_1`, `x₁`, `x_ij`, `xᵢ` or `x1`. A prime goes with the base.
pub fn subscript(name: &str) -> Option<(String, String)> {
    let (name, primes) = name.split_at(name.trim_end_matches('\'').len());
    let (base, rest) = match name.rsplit_once('_') {
        Some(parts) => parts,
        None => name.split_at(
            name.trim_end_matches(|c: char| c.is_ascii_digit() || (!c.is_ascii() && lowered(c).is_some())).len(),
        ),
    };
    let fits = !base.is_empty() && (1..=9).contains(&rest.chars().count()) && !is_reserved(name);
    fits.then(|| {
        (format!("{base}{primes}"), rest.chars().map(|character| lowered(character).unwrap_or(character)).collect())
    })
}
