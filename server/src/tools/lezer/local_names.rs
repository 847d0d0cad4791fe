//! The names in a Lezer file that are no symbols: those of markers, and the parameters of templates.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span};
use crate::tools::Reference;

use crate::snapshot::Snapshot;
use crate::syntax::NameId;
use crate::syntax::formats::lezer::{LezerTree, Marker, Parameter};

#[derive(Clone, Copy)]
pub enum Local<'a> {
    Precedence(NameId),
    Ambiguity(NameId),
    Parameter(&'a Parameter),
}

/// The name at the cursor, and its span.
pub fn at(tree: &LezerTree, offset: usize) -> Option<(Local<'_>, Span)> {
    let marker = tree.markers.iter().find(|marker| marker.span.touches(offset));
    let marker = marker.map(|marker| (Local::of_marker(marker), marker.name.span));
    let declared = tree.precedences.iter().map(|declared| (Local::Precedence(declared.name.name), declared.name.span));
    let parameters = parameters_at(tree, offset).flat_map(|parameter| {
        std::iter::once(&parameter.declared.span)
            .chain(&parameter.uses)
            .map(move |&span| (Local::Parameter(parameter), span))
    });
    marker.or_else(|| declared.chain(parameters).find(|(_, span)| span.touches(offset)))
}

pub fn parameters_at(tree: &LezerTree, offset: usize) -> impl Iterator<Item = &Parameter> {
    tree.parameters.iter().filter(move |parameter| parameter.template.touches(offset))
}

impl Local<'_> {
    fn of_marker(marker: &Marker) -> Self {
        if marker.is_ambiguity { Self::Ambiguity(marker.name.name) } else { Self::Precedence(marker.name.name) }
    }

    /// In file order. The name of an ambiguity is declared nowhere, so its first use stands for that.
    pub fn references(self, tree: &LezerTree) -> Vec<Reference> {
        let in_markers = |name: NameId, is_ambiguity: bool| {
            let same = tree
                .markers
                .iter()
                .filter(move |marker| marker.name.name == name && marker.is_ambiguity == is_ambiguity);
            same.map(|marker| marker.name.span).collect::<Vec<_>>()
        };
        let (declared, mut spans) = match self {
            Self::Parameter(parameter) => (Some(parameter.declared.span), parameter.uses.clone()),
            Self::Precedence(name) => (
                tree.declaration_of(name).map(|position| tree.precedences[position].name.span),
                in_markers(name, false),
            ),
            Self::Ambiguity(name) => (in_markers(name, true).first().copied(), in_markers(name, true)),
        };
        spans.extend(declared);
        spans.sort();
        spans.dedup();
        spans.into_iter().map(|span| Reference { span, is_definition: Some(span) == declared }).collect()
    }

    pub fn rename(self, snapshot: &Snapshot, tree: &LezerTree, wanted: &str) -> Result<Vec<Edit>, Prose> {
        let wanted = wanted.trim().trim_start_matches(['!', '~']);
        let references = self.references(tree);
        if references.iter().all(|reference| reference.span.of(&snapshot.text) == wanted) {
            return Ok(Vec::new());
        } else if wanted.is_empty() || !wanted.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-') {
            return Err(prose!(
                "{} is no name to Lezer: it may have letters, digits, underscores and hyphens.",
                Code(wanted)
            ));
        } else if snapshot.syntax.names.find(wanted).is_some_and(|name| self.is_taken(snapshot, tree, name)) {
            return Err(prose!("The name {} is already taken.", Code(wanted)));
        }
        Ok(references.iter().map(|reference| Edit::replace(reference.span, wanted)).collect())
    }

    /// A parameter would also hide a rule or a token that its template uses.
    fn is_taken(self, snapshot: &Snapshot, tree: &LezerTree, name: NameId) -> bool {
        match self {
            Self::Precedence(_) => !Self::Precedence(name).references(tree).is_empty(),
            Self::Ambiguity(_) => !Self::Ambiguity(name).references(tree).is_empty(),
            Self::Parameter(own) => {
                let mut used =
                    snapshot.syntax.mentions.iter().filter(|mention| mention.span.start() > own.declared.span.start());
                parameters_at(tree, own.declared.span.start()).any(|other| other.declared.name == name)
                    || used.any(|mention| mention.name == name && own.template.contains(mention.span))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::base::text::apply;
    use crate::ide::{completion, navigation, rename};
    use crate::snapshot::Snapshot;

    const FILE: &str = "@precedence { a @left, b }\n@top T { a !a kw<\"x\"> ~a | a ~a }\na { \"y\" }\n\
        kw[@name={w}]<w> { a w }\n@tokens { str<a> { a \"+\" a } \"y\" @precedence { \"y\", str } Y { \"y\" } }";

    fn offset(before: &str) -> usize {
        FILE.find(before).unwrap() + before.len()
    }

    /// The lines that change.
    fn renamed(before: &str, wanted: &str) -> String {
        match rename::rename(&Snapshot::from(FILE), offset(before), wanted) {
            Ok(renamed) => {
                apply(FILE, &renamed.edits).lines().filter(|line| !FILE.contains(line)).collect::<Vec<_>>().join("\n")
            }
            Err(reason) => reason.plain(),
        }
    }

    #[test]
    fn a_precedence_an_ambiguity_and_a_rule_of_one_name_are_renamed_apart() {
        assert_eq!(renamed("a !", "p"), "@precedence { p @left, b }\n@top T { a !p kw<\"x\"> ~a | a ~a }");
        assert_eq!(renamed("> ~", "g"), "@top T { a !a kw<\"x\"> ~g | a ~g }");
        assert_eq!(
            renamed("@top T { ", "r"),
            "@top T { r !a kw<\"x\"> ~a | r ~a }\nr { \"y\" }\nkw[@name={w}]<w> { r w }"
        );
        assert_eq!(renamed("a !", "b"), "The name `b` is already taken.");
    }

    #[test]
    fn a_parameter_is_renamed_in_its_template_and_its_properties() {
        assert_eq!(renamed("]<", "word"), "kw[@name={word}]<word> { a word }");
        assert!(renamed("str<", "q").starts_with("@tokens { str<q> { q \"+\" q }"));
        assert_eq!(renamed("]<", "a"), "The name `a` is already taken.");
    }

    #[test]
    fn a_literal_is_renamed_where_tokens_lists_it_but_not_in_a_token_body() {
        assert!(renamed("a { \"", "z").ends_with("\"z\" @precedence { \"z\", str } Y { \"y\" } }"));
    }

    #[test]
    fn a_marker_and_a_parameter_lead_to_their_declarations() {
        let definitions = |before| {
            navigation::definitions(&Snapshot::from(FILE), offset(before))
                .iter()
                .map(|location| location.span.start())
                .collect::<Vec<_>>()
        };
        assert_eq!(definitions("a !"), [offset("@precedence { ")]);
        assert_eq!(definitions("<w> { a "), [offset("]<")]);
    }

    #[test]
    fn completion_offers_the_names_that_fit_the_place() {
        let labels = |before| {
            completion::complete(&Snapshot::from(FILE), offset(before))
                .items
                .into_iter()
                .map(|item| item.label)
                .collect::<Vec<_>>()
        };
        assert_eq!(labels("a !"), ["a", "b"]);
        assert_eq!(labels("> ~"), ["a"]);
        assert_eq!(labels("<w> { ")[0], "w");
    }
}
