mod directives;
mod doubts;
mod kinds;
mod other_tools;
mod random_traits;
mod spellings;
