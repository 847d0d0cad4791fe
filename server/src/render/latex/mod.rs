//! LaTeX that needs no package. This file escapes a user's text, a `phrase` is the text of one cell, `fitting` finds
//! how a table fits on a page, and `tables` writes it.

mod fitting;
mod phrase;
mod tables;

pub use tables::{grid, grid_with_row_numbers, rules};

use crate::base::prose::printable;

/// Sets a character as itself where the engine can, and otherwise by its number, so that no name stops pdfLaTeX.
/// That engine knows a character if it has a `u8:` command for it, as it has for Cyrillic once `fontenc` is loaded.
const ANY_CHARACTER: &str = r"\providecommand{\grammarchar}[2]{\ifdefined\Umathchar#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}%
";

/// Characters that LaTeX's default font encoding lacks and T1 has. Every other one from Latin-1 on is in the default.
const ONLY_IN_T1: &str = "«»‹›‚„ÐðÞþĐđŊŋĄąĘęĮįŲųǪǫ˛";

/// Letters and signs that LaTeX has in its mathematics fonts, each followed by its command.
const MATHEMATICS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
    λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega \
    Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega \
    → rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto \
    ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ⊤ top ⊥ bot ⊢ vdash ⊣ dashv ∈ in ∉ notin ∅ emptyset ∪ cup ∩ cap \
    ⊂ subset ⊃ supset ⊆ subseteq ⊇ supseteq ≤ leq ≥ geq ≠ neq ≡ equiv ≈ approx ∘ circ ∗ ast ⋅ cdot ⊕ oplus ⊗ otimes \
    ⟨ langle ⟩ rangle ∞ infty • bullet … ldots ⋮ vdots ∣ mid ′ prime";

/// Between two tables, which would otherwise touch.
pub const GAP: &str = "\n\\bigskip\n\n";

/// With the command that its characters need, if any do.
pub fn with_definitions(latex: String) -> String {
    if latex.is_ascii() { latex } else { format!("{ANY_CHARACTER}{latex}") }
}

pub fn typewriter(name: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // The character alone is an opening quote, and turns a `!` before it upside down.
        '`' => "\\`{}".into(),
        // These would otherwise join into dashes and curly quotes.
        '-' | '\'' | ',' => format!("{c}{{}}"),
        _ if c.is_ascii() => c.to_string(),
        _ => beyond_ascii(c),
    };
    format!("\\texttt{{{}}}", printable(name).chars().map(escape).collect::<String>())
}

fn mathematics_command(character: char) -> Option<&'static str> {
    let mut words = MATHEMATICS.split(' ');
    words.find(|word| word.starts_with(character)).and(words.next())
}

fn beyond_ascii(character: char) -> String {
    match mathematics_command(character) {
        Some(command) => format!("$\\{command}$"),
        None if ONLY_IN_T1.contains(character) => format!("{{\\fontencoding{{T1}}\\selectfont {character}}}"),
        None => format!("\\grammarchar{{{character}}}{{{:04X}}}", u32::from(character)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::tables::{Cell, Grid};

    fn table_of(name: &str) -> String {
        grid(&Grid::new(vec![Cell::symbol(name)], Vec::new()))
    }

    #[test]
    fn a_character_that_the_default_encoding_lacks_is_set_in_another() {
        assert!(table_of("«þ").contains(r"{\fontencoding{T1}\selectfont «}{\fontencoding{T1}\selectfont þ}"));
    }

    #[test]
    fn greek_and_logic_are_set_as_mathematics() {
        assert_eq!(typewriter("λ∧"), r"\texttt{$\lambda$$\wedge$}");
    }

    #[test]
    fn any_other_character_has_its_number_to_fall_back_on() {
        let table = table_of("字");
        assert!(table.starts_with(r"\providecommand{\grammarchar}") && table.contains(r"\grammarchar{字}{5B57}"));
        assert!(table_of("ε").starts_with(r"\begin{tabular}"));
    }
}
