//! A study's outcome in plain words, and what to call its entries.

use crate::run::catalogue::name_of;
use std::cmp::Ordering;
use std::collections::HashMap;

/// What to call each of some rows' labels. A recipe goes by its name, with its hash only where two would look alike.
/// `recipes` has the names that are known, by their recipes' labels.
pub fn titles(labels: &[&str], recipes: &HashMap<String, String>) -> Vec<String> {
    let plain: Vec<String> = labels.iter().map(|label| title(label, recipes, false)).collect();
    let is_shared = |k: usize| (0..labels.len()).any(|other| plain[other] == plain[k] && labels[other] != labels[k]);
    labels.iter().enumerate().map(|(k, label)| title(label, recipes, is_shared(k))).collect()
}

fn title(label: &str, recipes: &HashMap<String, String>, has_hash: bool) -> String {
    let mut words: Vec<&str> = label.split(' ').collect();
    let id = words.remove(0);
    let recipe = words.extract_if(.., |word| word.starts_with("recipe=")).next().map(|word| &word["recipe=".len()..]);
    let name = match recipe.and_then(|recipe| Some((recipe, recipe.rsplit_once('@')?))) {
        None => name_of(id).unwrap_or(id).into(),
        Some((recipe, (slug, hash))) => {
            let name = recipes.get(recipe).cloned().unwrap_or_else(|| slug.into());
            if has_hash { format!("{name} @{hash}") } else { name }
        }
    };
    if words.is_empty() { name } else { format!("{name} ({})", words.join(", ")) }
}

/// `findings` has each problem's name, and how the first entry did there, unless there are too few runs to say.
pub fn sentence([first, rival]: [&str; 2], dim: u32, findings: &[(&str, Option<Ordering>)]) -> String {
    const KINDS: [(Option<Ordering>, &str); 4] = [
        (Some(Ordering::Less), "better"),
        (Some(Ordering::Greater), "worse"),
        (Some(Ordering::Equal), "no clear difference"),
        (None, "too few runs to say"),
    ];
    let problems_with =
        |wanted| findings.iter().filter(|finding| finding.1 == wanted).map(|finding| finding.0).collect();
    let mut groups: Vec<(&str, Vec<&str>)> = KINDS.map(|(kind, words)| (words, problems_with(kind))).into();
    if groups[1].1.len() > groups[0].1.len() {
        groups.swap(0, 1);
    }
    let clear = groups[..2].iter().filter(|group| !group.1.is_empty()).count();
    groups.retain(|group| !group.1.is_empty());

    let tally = |(words, names): &(&str, Vec<&str>)| format!("{words} on {} of {}", names.len(), findings.len());
    let outcome = groups.iter().take(clear.max(1)).map(tally).collect::<Vec<_>>().join(", and ");
    let place = if dim > 0 { format!(", with CEC 2017 at D = {dim}") } else { String::new() };
    let lists = groups.iter().map(|(words, names)| format!("{words} on {}", names.join(", ")));
    let detail = match groups.len() {
        0 | 1 => String::new(),
        _ => format!(" {}.", capitalised(lists.collect::<Vec<_>>().join("; "))),
    };
    format!("{}: {first} against {rival}{place}.{detail}", capitalised(outcome))
}

fn capitalised(mut text: String) -> String {
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use Ordering::{Equal, Greater, Less};

    #[test]
    fn a_sentence_leads_with_the_outcome() {
        let of = |outcomes: [Option<Ordering>; 3]| {
            sentence(["Mine", "DE"], 10, &["C01", "C04", "g06"].into_iter().zip(outcomes).collect::<Vec<_>>())
        };
        assert_eq!(
            of([Some(Less), Some(Greater), Some(Greater)]),
            "Worse on 2 of 3, and better on 1 of 3: Mine against DE, with CEC 2017 at D = 10. Worse on C04, g06; better on C01."
        );
        assert_eq!(
            of([Some(Equal), Some(Equal), Some(Less)]),
            "Better on 1 of 3: Mine against DE, with CEC 2017 at D = 10. Better on g06; no clear difference on C01, C04."
        );
        assert_eq!(of([None; 3]), "Too few runs to say on 3 of 3: Mine against DE, with CEC 2017 at D = 10.");
    }

    #[test]
    fn a_hash_shows_only_where_names_collide() {
        let known = [("mine@01", "Mine!"), ("mine@02", "Mine!"), ("jde@03", "jDE"), ("lone@04", "Lone")];
        let recipes = known.map(|(label, name)| (label.into(), name.into())).into();
        let labels =
            ["de recipe=mine@01", "de recipe=mine@02", "de recipe=jde@03", "jde", "de recipe=lone@04 w=2", "rdex"];
        assert_eq!(titles(&labels, &recipes), ["Mine! @01", "Mine! @02", "jDE @03", "jDE", "Lone (w=2)", "rdex"]);
    }
}
