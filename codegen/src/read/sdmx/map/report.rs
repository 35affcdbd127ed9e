//! The reports of a 2.1 metadata structure and their attributes (SDMX-ML 2.1, section 3.5).

use venetian_runtime::Name;

use super::Result;
use super::builder::{Builder, Field, SOME, Shape, check_name, sequence};
use super::metadata::{Family, Targets, content_of};
use crate::graph::{Element, Identity, IdentityKind, NameTest, Occurs, Particle, Path, TypeId};
use crate::read::sdmx::model::{MetadataAttribute, ReportStructure, Representation};

/// The abstract type of all the reports.
pub(super) fn build(
    b: &mut Builder,
    reports: &[ReportStructure],
    targets: &Targets,
) -> Result<TypeId> {
    let content = [
        b.unqualified("Target", targets.family.ty, Occurs::ONCE),
        b.unqualified("AttributeSet", TypeId::ANY, Occurs::ONCE),
    ];
    let (base, content) = (b.frame_type("ReportType")?, b.annotated(content)?);
    let codes = reports.iter().map(|report| (&report.id, &report.meta));
    let family = Family::new(b, "ReportType", base, ("Report.ID", codes), content)?;
    for report in reports {
        let target = target(b, report, targets)?;
        let attributes = attribute_set(b, &report.id, &report.attributes)?;
        let attributes = b.unqualified("AttributeSet", attributes, Occurs::ONCE);
        family.member(
            b,
            &report.id,
            &report.id,
            b.annotated([target, attributes])?,
        )?;
    }
    Ok(family.ty)
}

/// A report's `Target`, in which no target object may come twice.
fn target(b: &mut Builder, report: &ReportStructure, targets: &Targets) -> Result<Particle> {
    let id = &report.id;
    let base = targets.family.ty;
    let codes = report.targets.iter().map(|target| (target, &report.meta));
    let (name, ids) = (format!("{id}.TargetType"), format!("{id}.Target.ID"));
    let family = Family::new(b, &name, base, (&ids, codes), content_of(b, base))?;
    for target in &report.targets {
        let content = targets.contents.get(target.as_str()).cloned();
        family.member(b, &format!("{id}.{target}"), target, content)?;
    }
    let path = |steps, attribute| {
        vec![Path {
            descendant: false,
            steps,
            attribute,
        }]
    };
    let unique = Identity {
        name: b.name(&format!("{id}.Target.ReferenceValue.Unique")),
        kind: IdentityKind::Unique,
        selector: path(vec![NameTest::Any], None),
        fields: vec![path(Vec::new(), Some(NameTest::Name(Name::new("", "id"))))],
    };
    let element = Element {
        identities: vec![unique],
        ..Element::new(Name::new("", "Target"), family.ty)
    };
    Ok(b.local(element, Occurs::ONCE))
}

/// The type that lists the attributes below the report or attribute at `path`.
fn attribute_set(b: &mut Builder, path: &str, attributes: &[MetadataAttribute]) -> Result<TypeId> {
    let mut particles = Vec::new();
    for attribute in attributes {
        let component = &attribute.component;
        check_name(&component.id, &component.meta)?;
        let ty = attribute_type(b, &format!("{path}.{}", component.id), attribute)?;
        let element = Element {
            meta: component.meta.clone(),
            ..Element::new(Name::new("", &component.id), ty)
        };
        particles.push(b.local(element, attribute.occurs));
    }
    let shape = Shape {
        content: Some(sequence(particles)),
        ..Shape::default()
    };
    let name = b.free_name(&format!("{path}.AttributeSet"));
    b.restriction(&name, TypeId::ANY, shape)
}

fn attribute_type(b: &mut Builder, path: &str, attribute: &MetadataAttribute) -> Result<TypeId> {
    let MetadataAttribute {
        component,
        children,
        ..
    } = attribute;
    let name = b.free_name(path);
    let mut content = Vec::new();
    let mut fields = vec![Field::optional("id", b.common_type("IDType")?).fixed(&component.id)];
    if !attribute.presentational {
        if let Some((element, occurs)) = text_element(&component.representation) {
            content.push(b.common_element(element, occurs)?);
        } else {
            let ty = b.value_type(
                &format!("{path}.Value"),
                &component.representation,
                &component.meta,
            )?;
            fields.push(Field::optional("value", ty).required(true));
        }
    }
    if !children.is_empty() {
        let is_needed = children.iter().any(|child| child.occurs.min > 0);
        let set = attribute_set(b, path, children)?;
        content.push(b.unqualified("AttributeSet", set, Occurs::new(is_needed.into(), Some(1))));
    }
    let shape = Shape {
        content: b.annotated(content)?,
        fields,
        without: &["value"],
        meta: component.meta.clone(),
        ..Shape::default()
    };
    b.restriction(&name, b.frame_type("ReportedAttributeType")?, shape)
}

/// The element that holds a value in place of the XML attribute `value`.
///
/// `isMultiLingual` defaults to true, but the standard's own sample takes it so for XHTML only.
fn text_element(representation: &Representation) -> Option<(&'static str, Occurs)> {
    let Representation::Text(format) = representation else {
        return None;
    };
    match (format.text_type.as_deref(), format.multilingual) {
        (Some("XHTML"), Some(false)) => Some(("StructuredText", Occurs::ONCE)),
        (Some("XHTML"), _) => Some(("StructuredText", SOME)),
        (_, Some(true)) => Some(("Text", SOME)),
        _ => None,
    }
}
