//! The parsing methods that a grammar can be checked for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Ll1,
    Lr(LrMethod),
}

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LrMethod {
    /// A finished item is reduced whatever comes next.
    Lr0,
    /// It is reduced on FOLLOW of its rule.
    Slr,
    /// It is reduced on what can follow in its state.
    Lalr,
    /// As LALR, but states with different lookaheads are kept apart.
    Lr1,
}

impl Method {
    pub const ALL: [Self; 5] = [
        Self::Ll1,
        Self::Lr(LrMethod::Lr0),
        Self::Lr(LrMethod::Slr),
        Self::Lr(LrMethod::Lalr),
        Self::Lr(LrMethod::Lr1),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|method| method.name().eq_ignore_ascii_case(name))
    }

    pub fn lr(self) -> Option<LrMethod> {
        if let Self::Lr(method) = self { Some(method) } else { None }
    }

    pub fn name(self) -> &'static str {
        self.lr().map_or("ll1", LrMethod::name)
    }

    pub fn title(self) -> &'static str {
        self.lr().map_or("LL(1)", LrMethod::title)
    }
}

impl LrMethod {
    pub const ALL: [Self; 4] = [Self::Lr0, Self::Slr, Self::Lalr, Self::Lr1];

    pub fn name(self) -> &'static str {
        ["lr0", "slr", "lalr", "lr1"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}
