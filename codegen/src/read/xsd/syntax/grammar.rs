//! The schema for schemas, as tables.

use super::Tag::{self, *};
use super::values::Kind::{self, *};
use crate::graph::FacetKind;

/// What an element may have, besides `id`, foreign attributes and a leading annotation.
pub struct Rule {
    pub required: &'static [(&'static str, Kind)],
    pub optional: &'static [(&'static str, Kind)],
    pub content: &'static [Slot],
}

/// A place in a sequence, which any of these tags can fill.
pub struct Slot {
    pub tags: &'static [Tag],
    pub required: bool,
    pub repeats: bool,
}

impl Slot {
    pub fn admits(&self, tag: Tag) -> bool {
        self.tags
            .iter()
            .any(|own| std::mem::discriminant(own) == std::mem::discriminant(&tag))
    }
}

macro_rules! slot {
    ($required:literal, $repeats:literal, $($tag:expr),+) => {
        Slot { tags: &[$($tag),+], required: $required, repeats: $repeats }
    };
}
macro_rules! one { ($($tag:expr),+) => { slot!(true, false, $($tag),+) }; }
macro_rules! optional { ($($tag:expr),+) => { slot!(false, false, $($tag),+) }; }
macro_rules! any { ($($tag:expr),+) => { slot!(false, true, $($tag),+) }; }
macro_rules! rule {
    ([$($required:expr),*], [$($optional:expr),*], [$($slot:expr),*]) => {
        &Rule { required: &[$($required),*], optional: &[$($optional),*], content: &[$($slot),*] }
    };
}

type Declared = (&'static str, Kind);
const NAME: Declared = ("name", NcName);
const REF: Declared = ("ref", QName);
const TYPE: Declared = ("type", QName);
const BASE: Declared = ("base", QName);
const MIN: Declared = ("minOccurs", Count);
const MAX: Declared = ("maxOccurs", CountOrUnbounded);
const DEFAULT: Declared = ("default", Text);
const FIXED: Declared = ("fixed", Text);
const MIXED: Declared = ("mixed", Boolean);
const ABSTRACT: Declared = ("abstract", Boolean);
const NILLABLE: Declared = ("nillable", Boolean);
const LOCATION: Declared = ("schemaLocation", Uri);
const FORM: Kind = OneOf(&["qualified", "unqualified"]);
const BLOCK: Kind = SetOf(&["extension", "restriction", "substitution"]);
const DERIVATIONS: Kind = SetOf(&["extension", "restriction"]);
const PROCESS: Declared = ("processContents", OneOf(&["skip", "lax", "strict"]));
const USE: Declared = ("use", OneOf(&["optional", "required", "prohibited"]));

const PARTICLE: Slot = optional!(Group, All, Choice, Sequence);
const PARTICLES: Slot = any!(Element, Group, Choice, Sequence, Any);
const ATTRIBUTES: Slot = any!(Attribute, AttributeGroup);
const WILDCARD: Slot = optional!(AnyAttribute);
const FACETS: Slot = any!(Facet(FacetKind::Length), Assertion);
const ASSERTS: Slot = any!(Assert);
const INNER_TYPE: Slot = optional!(SimpleType);
const ELEMENT_TYPE: Slot = optional!(SimpleType, ComplexType);
const IDENTITIES: Slot = any!(Unique, Key, KeyRef);
const FIELDS: Slot = slot!(true, true, Field);
const DERIVED: Slot = one!(SimpleContent, ComplexContent);

/// What decides between the rules of one tag.
#[derive(Clone, Copy)]
pub struct Context {
    pub parent: Tag,
    pub has_ref: bool,
    /// Whether a child is `simpleContent` or `complexContent`.
    pub is_derived: bool,
}

#[rustfmt::skip]
pub fn rule(tag: Tag, context: Context) -> &'static Rule {
    let Context { parent, has_ref, is_derived } = context;
    let top = matches!(parent, Schema | Redefine);
    match tag {
        Schema => rule!([], [
            ("targetNamespace", Namespace), ("version", Text),
            ("elementFormDefault", FORM), ("attributeFormDefault", FORM), ("blockDefault", BLOCK),
            ("finalDefault", SetOf(&["extension", "restriction", "list", "union"]))
        ], [
            any!(Include, Import, Redefine),
            any!(SimpleType, ComplexType, Group, AttributeGroup, Element, Attribute, Notation)
        ]),
        Include => rule!([LOCATION], [], []),
        Import => rule!([], [("namespace", Namespace), LOCATION], []),
        Redefine => rule!([LOCATION], [], [any!(SimpleType, ComplexType, Group, AttributeGroup)]),
        Notation => rule!([NAME], [("public", Text), ("system", Uri)], []),
        Annotation => rule!([], [], [any!(AppInfo, Documentation)]),
        AppInfo | Documentation => rule!([], [("source", Uri)], []),

        Element if top => rule!([NAME], [
            TYPE, ("substitutionGroup", QName), DEFAULT, FIXED, NILLABLE, ABSTRACT,
            ("final", DERIVATIONS), ("block", BLOCK)
        ], [ELEMENT_TYPE, IDENTITIES]),
        Element if has_ref => rule!([REF], [MIN, MAX], []),
        Element => rule!([NAME], [
            TYPE, MIN, MAX, DEFAULT, FIXED, NILLABLE, ("block", BLOCK), ("form", FORM)
        ], [ELEMENT_TYPE, IDENTITIES]),
        Unique | Key => rule!([NAME], [], [one!(Selector), FIELDS]),
        KeyRef => rule!([NAME, ("refer", QName)], [], [one!(Selector), FIELDS]),
        Selector | Field => rule!([("xpath", Text)], [], []),

        Attribute if top => rule!([NAME], [TYPE, DEFAULT, FIXED], [INNER_TYPE]),
        Attribute if has_ref => rule!([REF], [USE, DEFAULT, FIXED], []),
        Attribute => rule!([NAME], [TYPE, USE, DEFAULT, FIXED, ("form", FORM)], [INNER_TYPE]),
        AttributeGroup if top => rule!([NAME], [], [ATTRIBUTES, WILDCARD]),
        AttributeGroup => rule!([REF], [], []),
        AnyAttribute => rule!([], [("namespace", Namespaces), PROCESS], []),

        Group if top => rule!([NAME], [], [one!(All, Choice, Sequence)]),
        Group => rule!([REF], [MIN, MAX], []),
        All if parent == Group => rule!([], [], [any!(Element)]),
        All => rule!([], [MIN, MAX], [any!(Element)]),
        Choice | Sequence if parent == Group => rule!([], [], [PARTICLES]),
        Choice | Sequence => rule!([], [MIN, MAX], [PARTICLES]),
        Any => rule!([], [("namespace", Namespaces), PROCESS, MIN, MAX], []),

        ComplexType if top && is_derived => rule!([NAME], [
            MIXED, ABSTRACT, ("final", DERIVATIONS), ("block", DERIVATIONS)
        ], [DERIVED]),
        ComplexType if top => rule!([NAME], [
            MIXED, ABSTRACT, ("final", DERIVATIONS), ("block", DERIVATIONS)
        ], [PARTICLE, ATTRIBUTES, WILDCARD, ASSERTS]),
        ComplexType if is_derived => rule!([], [MIXED], [DERIVED]),
        ComplexType => rule!([], [MIXED], [PARTICLE, ATTRIBUTES, WILDCARD, ASSERTS]),
        SimpleContent => rule!([], [], [one!(Restriction, Extension)]),
        ComplexContent => rule!([], [MIXED], [one!(Restriction, Extension)]),
        Restriction | Extension if parent == ComplexContent => {
            rule!([BASE], [], [PARTICLE, ATTRIBUTES, WILDCARD, ASSERTS])
        }
        Extension => rule!([BASE], [], [ATTRIBUTES, WILDCARD, ASSERTS]),
        Restriction if parent == SimpleContent => {
            rule!([BASE], [], [INNER_TYPE, FACETS, ATTRIBUTES, WILDCARD, ASSERTS])
        }

        SimpleType if top => rule!([NAME], [
            ("final", SetOf(&["restriction", "list", "union"]))
        ], [one!(Restriction, List, Union)]),
        SimpleType => rule!([], [], [one!(Restriction, List, Union)]),
        Restriction => rule!([], [BASE], [INNER_TYPE, FACETS]),
        List => rule!([], [("itemType", QName)], [INNER_TYPE]),
        Union => rule!([], [("memberTypes", QNames)], [any!(SimpleType)]),
        Facet(FacetKind::Pattern | FacetKind::Enumeration) => rule!([("value", Text)], [], []),
        Facet(_) => rule!([("value", Text)], [("fixed", Boolean)], []),
        Assert | Assertion => rule!([], [("test", Text), ("xpathDefaultNamespace", Text)], []),
    }
}

/// Whether XSD 1.1 added this element, which has no [`Tag`].
pub fn is_element_of_1_1(name: &str) -> bool {
    matches!(
        name,
        "alternative" | "openContent" | "defaultOpenContent" | "override" | "explicitTimezone"
    )
}

/// Whether XSD 1.1 added this attribute to this element.
pub fn is_attribute_of_1_1(tag: Tag, name: &str) -> bool {
    matches!(
        (tag, name),
        (Schema, "defaultAttributes" | "xpathDefaultNamespace")
            | (Selector | Field, "xpathDefaultNamespace")
            | (ComplexType, "defaultAttributesApply")
            | (Any | AnyAttribute, "notNamespace" | "notQName")
            | (Element | Attribute, "targetNamespace")
            | (Attribute, "inheritable")
            | (Unique | Key | KeyRef, "ref")
    )
}
