//! A file's elements, in the order in which they open.

use std::borrow::Cow;

pub struct Element<'a> {
    pub name: &'a str,
    pub attributes: Vec<(&'a str, Value<'a>)>,
    /// What follows the last child, less comments. Wazuh keeps no other text.
    pub text: Value<'a>,
    pub line: u32,
    /// How many of the elements that follow lie inside this one.
    pub descendants: usize,
}

#[derive(Default)]
pub struct Value<'a> {
    pub text: Cow<'a, str>,
    /// It uses an undeclared variable. That is reported once, so no other check judges the value.
    pub unresolved: bool,
}

/// An element with everything inside it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub element: &'a Element<'a>,
    inside: &'a [Element<'a>],
}

/// The outermost of `elements`.
pub fn roots<'a>(mut elements: &'a [Element<'a>]) -> impl Iterator<Item = Node<'a>> {
    std::iter::from_fn(move || {
        let (element, rest) = elements.split_first()?;
        let (inside, after) = rest.split_at_checked(element.descendants)?;
        elements = after;
        Some(Node { element, inside })
    })
}

impl<'a> Node<'a> {
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        roots(self.inside)
    }

    pub fn children_named(self, name: &str) -> impl Iterator<Item = &'a Element<'a>> {
        self.children().map(|child| child.element).filter(move |child| child.is(name))
    }
}

impl<'a> Element<'a> {
    /// Wazuh's loaders match names without regard to case.
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn attribute(&self, name: &str) -> Option<&Value<'a>> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value)
    }
}

impl<'a> From<Cow<'a, str>> for Value<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self { text, unresolved: false }
    }
}
