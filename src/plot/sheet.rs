//! Drawings that a problem's code has made, as `www/code/shapes.js` packs them. They come from a sandbox, so nothing
//! about them is trusted.

use super::design::{Drawn, Picture, picture_of};
use crate::error::{Error, Result};
use crate::formula::design::{COLOURS, FIGURES, Figure, MAX_LABEL, MAX_PARTS, Part};

const BY_SHADE: f64 = -1.0;

/// One shape: its figure, its colour's code, and its width, its shade and its own numbers.
type Packed<'a> = (Figure, f64, &'a [f64]);

fn unpack(mut rest: &[f64]) -> Option<Vec<Packed<'_>>> {
    let mut shapes = Vec::new();
    while !rest.is_empty() && shapes.len() < MAX_PARTS {
        let &[figure, colour, count] = rest.split_off(..3)? else { return None };
        let (figure, numbers) = (FIGURES.get(figure as usize)?.1, rest.split_off(..count as usize)?);
        let least = if matches!(figure, Figure::Polygon | Figure::Path | Figure::Curve) { 2 } else { 4 };
        if numbers.len() < least || (figure == Figure::Circle && numbers.len() != 5) {
            return None;
        }
        shapes.push((figure, colour, numbers));
    }
    Some(shapes)
}

/// A shape is scenery if it is the same in each of the `references`, which are drawings at other points.
pub fn picture(
    (numbers, texts): (&[f64], &[String]),
    references: &[Vec<f64>],
    ghosts: &[Vec<f64>],
    size: [f64; 2],
    is_dark: bool,
) -> Result<Picture> {
    let malformed = || Error::new("the code's drawing is malformed");
    let references = references.iter().map(|sheet| unpack(sheet)).collect::<Option<Vec<_>>>().ok_or_else(malformed)?;
    let drawn = |numbers: &[f64], texts: &[String]| {
        let (mut parts, mut values, mut texts) = (Vec::new(), Vec::new(), texts.iter());
        for (k, shape) in unpack(numbers).ok_or_else(malformed)?.into_iter().enumerate() {
            let (figure, code, own) = shape;
            let is_fixed = references.iter().all(|reference| reference.get(k) == Some(&shape));
            let named = Some(code as usize).filter(|&named| code >= 0.0 && named < COLOURS.len());
            let colour = (code != BY_SHADE).then(|| named.unwrap_or(figure.usual_colour(is_fixed)));
            let words = if figure == Figure::Label { texts.next() } else { None };
            let text = words.iter().flat_map(|words| words.chars()).take(MAX_LABEL).collect();
            parts.push(Part { figure, count: own.len(), text, colour, is_fixed });
            values.extend(own);
        }
        Ok((parts, values))
    };
    let ghosts = ghosts.iter().map(|sheet| drawn(sheet, &[])).collect::<Result<Vec<_>>>()?;
    let ghosts: Vec<Drawn> = ghosts.iter().map(|(parts, values)| Drawn { parts, values }).collect();
    let (parts, values) = drawn(numbers, texts)?;
    Ok(picture_of(Drawn { parts: &parts, values: &values }, &ghosts, size, is_dark))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::random::Random;

    #[test]
    fn any_numbers_are_drawn_or_refused() {
        let (mut random, choices) =
            (Random::new(1), [0.0, 1.0, 2.0, 4.0, 5.0, 7.0, -1.0, 1e300, f64::NAN, f64::INFINITY]);
        let mut drawn = 0;
        for _ in 0..100_000 {
            let numbers: Vec<f64> = (0..5 + random.below(5)).map(|_| choices[random.below(choices.len())]).collect();
            drawn +=
                usize::from(picture((&numbers, &[]), &[], std::slice::from_ref(&numbers), [99.0; 2], false).is_ok());
        }
        assert!((500..50_000).contains(&drawn), "{drawn}");
    }
}
