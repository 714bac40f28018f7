//! The tests of the engine and its command line. They are one program, since linking takes longer than most of them run.

mod arrays;
mod cases;
mod cec2017;
mod command_line;
mod common;
mod conditions;
mod drawing;
mod endings;
mod expressions;
mod frozen;
mod gate;
mod intervals;
mod language;
mod marks;
mod model_files;
mod modelling;
mod notation;
mod reading;
mod recipe_words;
mod recipes;
mod runs;
mod sizes;
mod small_budgets;
mod structure;
