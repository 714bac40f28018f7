//! The gallery: problem files whose comments give a title, a lesson, and hints for the page.

macro_rules! gallery {
    ($($group:literal: $($name:literal),*;)*) => {
        /// Each problem's name and text.
        pub static PROBLEMS: [(&str, &str); [$($($name),*),*].len()] = [$($(($name, include_str!(concat!($name, ".txt")))),*),*];
        /// Each group's heading, and its problems.
        pub static GROUPS: &[(&str, &[&str])] = &[$(($group, &[$($name),*])),*];
    };
}

gallery! {
    "Watch a design take shape": "circles", "bridge", "obstacles", "arm", "slide", "three-bar-truss", "can", "spring";
    "Simulations and fits": "controller", "epidemic", "tones", "fit";
    "How APDE-NS behaves": "crossing", "islands", "loose", "tight", "impossible", "ring", "valleys", "curve";
    "Plans and prices": "workshop", "fence", "portfolio", "transport";
    "Classic tests, from CEC 2006": "g06", "g07", "g08", "g11", "g24";
}

pub fn text(name: &str) -> Option<&'static str> {
    PROBLEMS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
