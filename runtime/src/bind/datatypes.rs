//! Builds the checkers of simple types from their tables, each on first use.

use std::sync::Arc;

use super::link::literal;
use super::table::{self, Kind, Type};
use crate::datatype::{Builtin, Datatype, Facet, FacetKind};
use crate::violation::quoted;
use crate::{Code, ValueError};

impl Type {
    /// The checker of a simple type or of simple content. The generator found its facets legal,
    /// so it fails only if the bindings were edited, or made by a version that differs on that.
    pub(super) fn datatype(&self) -> Result<&Arc<Datatype>, ValueError> {
        let built = self
            .datatype
            .get_or_init(|| self.build_datatype().map_err(Box::new));
        built.as_ref().map_err(|error| ValueError::clone(error))
    }

    fn build_datatype(&self) -> Result<Arc<Datatype>, ValueError> {
        Ok(match (self.kind, self.base) {
            (Kind::Builtin(builtin), _) => Datatype::builtin(builtin),
            (Kind::Text(text), _) => Arc::clone(text.datatype()?),
            (Kind::List(item), _) => Datatype::list(item.datatype()?),
            (Kind::Union(members), _) => {
                let members = members.iter().map(|member| member.datatype().cloned());
                Datatype::union(members.collect::<Result<_, _>>()?)
            }
            (Kind::Restriction(facets), Some(base)) => {
                self.restrict(base, facets.iter().copied())?
            }
            (Kind::Narrowing(bounds, codes), Some(base)) => {
                let bounds = bounds
                    .iter()
                    .map(|&(kind, value)| table::facet(kind, value));
                self.restrict(base, bounds.chain([table::enumeration(codes)]))?
            }
            _ => Datatype::builtin(Builtin::AnySimpleType),
        })
    }

    fn restrict(
        &self,
        base: &Self,
        facets: impl Iterator<Item = table::Facet>,
    ) -> Result<Arc<Datatype>, ValueError> {
        let facets: Vec<Facet> = facets.flat_map(expand).collect();
        Datatype::restrict(base.datatype()?, &facets).map_err(|error| ValueError {
            code: Code::IllegalSchema,
            found: format!(
                "an illegal facet on the type {} ({error})",
                quoted(self.name)
            ),
            expected: "bindings as this version of Venetian generates them".into(),
        })
    }

    /// The member types of a union.
    pub(super) fn members(&self) -> &'static [&'static Type] {
        match (self.kind, self.base) {
            (Kind::Union(members), _) => members,
            (Kind::Restriction(_), Some(base)) => base.members(),
            _ => &[],
        }
    }
}

fn expand(facet: table::Facet) -> impl Iterator<Item = Facet> {
    let codes = facet
        .codes
        .iter()
        .map(|code| Facet::new(FacetKind::Enumeration, code));
    codes.chain(facet.value.map(|value| Facet {
        kind: facet.kind,
        value: literal(value),
        fixed: false,
    }))
}

#[cfg(test)]
mod tests {
    use super::super::simple::parse;
    use super::super::table::*;
    use super::*;

    static ODD: Type = restriction(
        "Odd",
        xs(Builtin::Boolean),
        &[facet(FacetKind::MaxLength, "3")],
    );
    static ROOT: Particle = element("root", &ODD);
    static SCHEMA: Schema = schema("", &[&ROOT]);

    #[test]
    fn illegal_facets_are_an_error_of_the_schema() {
        let error = parse::<bool>(&ODD, "true").unwrap_err();
        assert_eq!(error.code, Code::IllegalSchema);
        assert!(error.found.contains("\"Odd\""), "{error}");
        let error = SCHEMA.linked().err().unwrap();
        assert_eq!(error.violations()[0].code, Code::IllegalSchema);
    }
}
