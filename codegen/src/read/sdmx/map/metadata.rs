//! The schema for the reports of a 2.1 metadata structure (SDMX-ML 2.1, section 3.5):
//! the set and the targets.

use std::collections::BTreeMap;

use super::builder::{Builder, Field, SOME, Shape, choice, documented, sequence};
use super::{Module, Result, report};
use crate::graph::{Builtin, Content, Meta, Occurs, Particle, Term, TypeId};
use crate::read::sdmx::model::{
    Header, MetadataStructure, MetadataTarget, Scheme, TargetKind, TargetObject, Version,
};

pub(super) const FRAME: Module = Module::new(
    Version::V2_1,
    "metadata/structurespecific",
    "msd",
    "SDMXMetadataStructureSpecific.xsd",
);

pub(super) fn namespace(structure: &MetadataStructure) -> String {
    let key = &structure.header.key;
    format!("urn:sdmx:org.sdmx.infomodel.metadatastructure.MetadataStructure={key}")
}

/// An abstract type whose `id` is one of a list, for concrete types that each fix it.
#[derive(Clone, Copy)]
pub(super) struct Family {
    pub ty: TypeId,
    pub ids: TypeId,
}

impl Family {
    /// `codes` names the type of the ids and lists them.
    pub fn new<'c>(
        b: &mut Builder,
        name: &str,
        base: TypeId,
        codes: (&str, impl Iterator<Item = (&'c String, &'c Meta)>),
        content: Option<Particle>,
    ) -> Result<Self> {
        let wider = inherited(b, base, "id");
        let ids = b.enumeration(codes.0, wider, codes.1, &Meta::default())?;
        let shape = Shape {
            is_abstract: true,
            content,
            fields: vec![Field::optional("id", ids)],
            ..Shape::default()
        };
        let name = b.free_name(name);
        let ty = b.restriction(&name, base, shape)?;
        Ok(Self { ty, ids })
    }

    pub fn member(
        self,
        b: &mut Builder,
        name: &str,
        id: &str,
        content: Option<Particle>,
    ) -> Result<TypeId> {
        let shape = Shape {
            content,
            fields: vec![Field::optional("id", self.ids).fixed(id)],
            ..Shape::default()
        };
        b.restriction(name, self.ty, shape)
    }
}

/// The content model of a type, for a restriction that keeps it.
pub(super) fn content_of(b: &Builder, ty: TypeId) -> Option<Particle> {
    match &b.graph[ty].complex()?.content {
        Content::Elements { particle, .. } => Some(particle.clone()),
        Content::Empty | Content::Simple(_) => None,
    }
}

/// What the report structures need to know of the targets.
pub(super) struct Targets<'a> {
    pub family: Family,
    /// The content of each, by id.
    pub contents: BTreeMap<&'a str, Particle>,
}

pub(super) fn build(b: &mut Builder, structure: &MetadataStructure) -> Result<()> {
    reserve_names(b, structure)?;
    let base = b.frame_type("TargetType")?;
    let codes = structure
        .targets
        .iter()
        .map(|target| (&target.id, &target.meta));
    let mut targets = Targets {
        family: Family::new(
            b,
            "TargetType",
            base,
            ("Target.ID", codes),
            content_of(b, base),
        )?,
        contents: BTreeMap::new(),
    };
    for target in &structure.targets {
        targets
            .contents
            .insert(&target.id, target_content(b, target)?);
    }
    let report = report::build(b, &structure.reports, &targets)?;

    let provider = b.common_type("DataProviderReferenceType")?;
    let content = [
        b.common_element("Name", Occurs::ANY)?,
        b.unqualified("DataProvider", provider, Occurs::OPTIONAL),
        b.unqualified("Report", report, SOME),
    ];
    let shape = Shape {
        content: b.annotated(content)?,
        meta: structure.header.meta.clone(),
        ..Shape::default()
    };
    b.restriction("MetadataSetType", b.frame_type("MetadataSetType")?, shape)?;
    Ok(())
}

fn reserve_names(b: &mut Builder, structure: &MetadataStructure) -> Result<()> {
    b.reserve("MetadataSetType", &Meta::default())?;
    for target in &structure.targets {
        for object in &target.objects {
            b.reserve(&format!("{}.{}", target.id, object.id), &object.meta)?;
        }
    }
    for report in &structure.reports {
        b.reserve(&report.id, &report.meta)?;
        for target in &report.targets {
            b.reserve(&format!("{}.{target}", report.id), &report.meta)?;
        }
    }
    Ok(())
}

/// As many reference values as the target has objects. Their order is free.
fn target_content(b: &mut Builder, target: &MetadataTarget) -> Result<Particle> {
    let base = b.frame_type("ReferenceValueType")?;
    let name = format!("{}.ReferenceValueType", target.id);
    let ids = format!("{}.TargetObject.ID", target.id);
    let codes = target
        .objects
        .iter()
        .map(|object| (&object.id, &object.meta));
    let values = Family::new(b, &name, base, (&ids, codes), content_of(b, base))?;
    for object in &target.objects {
        let name = format!("{}.{}", target.id, object.id);
        let (element, ty) = reference_value(b, &name, object)?;
        let content = choice(Occurs::ONCE, [b.unqualified(element, ty, Occurs::ONCE)]);
        values.member(b, &name, &object.id, Some(content))?;
    }
    let count = target.objects.len() as u64;
    let occurs = Occurs::new(count, Some(count));
    Ok(sequence([b.unqualified(
        "ReferenceValue",
        values.ty,
        occurs,
    )]))
}

/// The name and type of the element that holds a target object's value.
fn reference_value(
    b: &mut Builder,
    name: &str,
    object: &TargetObject,
) -> Result<(&'static str, TypeId)> {
    Ok(match &object.kind {
        TargetKind::DataKey => ("DataKey", b.common_type("DataKeyType")?),
        TargetKind::DataSet => ("DataSetReference", b.common_type("SetReferenceType")?),
        TargetKind::Constraint => (
            "ConstraintContentReference",
            b.common_type("AttachmentConstraintReferenceType")?,
        ),
        TargetKind::ReportPeriod(periods) => {
            let any = b.common_type("ObservationalTimePeriodType")?;
            (
                "ReportPeriod",
                b.narrowed(any, &format!("{name}.Period"), periods, &object.meta)?,
            )
        }
        TargetKind::Identifiable {
            object_type,
            scheme,
        } => {
            let any = object_reference(b, object_type, &object.meta)?;
            let listed = scheme
                .as_ref()
                .map(|scheme| item_reference(b, name, any, scheme));
            ("ObjectReference", listed.transpose()?.unwrap_or(any))
        }
    })
}

/// The common type for references to a class of object.
fn object_reference(b: &mut Builder, class: &str, meta: &Meta) -> Result<TypeId> {
    let stem = match class {
        "Any" => "Object",
        "DimensionDescriptor" => "KeyDescriptor",
        "DimensionDescriptorValuesTarget" => "KeyDescriptorValuesTarget",
        "GroupDimensionDescriptor" => "GroupKeyDescriptor",
        other => other,
    };
    let root = b.common_type("ReferenceType")?;
    match b.common_type(&format!("{stem}ReferenceType")) {
        Ok(ty) if b.derives(ty, root) => Ok(ty),
        _ => {
            b.warn(
                format!("SDMX has no reference type for `{class}`, so any object is allowed"),
                meta,
            );
            b.common_type("ObjectReferenceType")
        }
    }
}

/// A restriction of the reference type `any` to the items of one scheme.
fn item_reference(b: &mut Builder, name: &str, any: TypeId, scheme: &Scheme) -> Result<TypeId> {
    let content = content_of(b, any);
    let first = content
        .as_ref()
        .and_then(|content| content.leaves().first().copied());
    let any_ref = match first.map(|leaf| &leaf.term) {
        Some(Term::Element(element)) => b.graph[*element].ty,
        _ => b.common_type("RefBaseType")?,
    };
    let (ids, urns) = item_types(b, any_ref, scheme)?;
    let item_ref = item_ref(b, name, any_ref, &scheme.header, ids)?;
    let both = [
        b.unqualified("Ref", item_ref, Occurs::ONCE),
        b.unqualified("URN", urns, Occurs::OPTIONAL),
    ];
    let urn = b.unqualified("URN", urns, Occurs::ONCE);
    let shape = Shape {
        content: Some(choice(Occurs::ONCE, [sequence(both), urn])),
        meta: documented(format!("Points to an item of {}.", scheme.header.key)),
        ..Shape::default()
    };
    let name = b.free_name(&format!("{name}.Reference"));
    b.restriction(&name, any, shape)
}

/// The types of the ids and of the URNs of a scheme's items, which all targets share.
fn item_types(b: &mut Builder, any_ref: TypeId, scheme: &Scheme) -> Result<(TypeId, TypeId)> {
    let (class, Header { key, meta }) = (scheme.class, &scheme.header);
    if let Some(known) = b.item_types.get(&(class.scheme, key.clone())) {
        return Ok(*known);
    }
    let start = format!(
        "urn:sdmx:org.sdmx.infomodel.{}.{}={key}",
        class.package, class.item
    );
    let items = scheme.items.iter();
    let urns = (items.clone()).map(|item| (format!("{start}.{}", item.id), &item.meta));
    let (name, uri) = (key.dotted(), TypeId::of(Builtin::AnyUri));
    let urns = b.enumeration(&format!("{name}.URN"), uri, urns, meta)?;
    let (any_id, ids) = (
        inherited(b, any_ref, "id"),
        items.map(|it| (&it.id, &it.meta)),
    );
    let ids = b.enumeration(&format!("{name}.ID"), any_id, ids, meta)?;
    b.item_types
        .insert((class.scheme, key.clone()), (ids, urns));
    Ok((ids, urns))
}

/// The type of the `Ref` in such a restriction.
fn item_ref(
    b: &mut Builder,
    name: &str,
    base: TypeId,
    scheme: &Header,
    ids: TypeId,
) -> Result<TypeId> {
    let key = &scheme.key;
    let fixed = [
        ("agencyID", key.agency.as_ref(), true),
        ("maintainableParentID", Some(&key.id), true),
        ("maintainableParentVersion", key.version.as_ref(), false),
    ];
    let fixed = fixed.into_iter().filter_map(|(name, value, required)| {
        let field = Field::optional(name, inherited(b, base, name));
        Some(field.fixed(value?).required(required))
    });
    let id = Field::optional("id", ids).required(true);
    let shape = Shape {
        fields: fixed.chain([id]).collect(),
        meta: Meta {
            span: scheme.meta.span.clone(),
            ..Meta::default()
        },
        ..Shape::default()
    };
    let name = b.free_name(&format!("{name}.Ref"));
    b.restriction(&name, base, shape)
}

/// The type that a base gives an attribute, or else any text.
fn inherited(b: &Builder, base: TypeId, attribute: &str) -> TypeId {
    let ty = b.attribute_type(base, attribute);
    ty.unwrap_or(TypeId::of(Builtin::String))
}
