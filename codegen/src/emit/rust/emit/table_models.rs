//! The content models of tables.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::table_parts::occurs;
use super::{Emitter, number};
use crate::emit::rust::identifier::ident;
use crate::graph::{ComplexType, Compositor, Content, Occurs, Particle, Term};

/// A content model as a sequence or choice that occurs once.
fn outermost(particle: &Particle) -> (proc_macro2::Ident, &[Particle]) {
    match &particle.term {
        Term::Group(group)
            if particle.occurs == Occurs::ONCE && group.compositor != Compositor::All =>
        {
            (compositor(group.compositor), &group.particles)
        }
        _ => (
            compositor(Compositor::Sequence),
            std::slice::from_ref(particle),
        ),
    }
}

impl Emitter<'_> {
    /// The start of a type's table with its model, if that has only plain local elements.
    pub(super) fn plain_model(
        &self,
        name: &str,
        complex: &ComplexType,
        namespace: &str,
    ) -> Option<TokenStream> {
        let Content::Elements { particle, .. } = &complex.content else {
            return None;
        };
        let (compositor, particles) = outermost(particle);
        let children = particles.iter().map(|it| self.plain_child(it, namespace));
        let children: Vec<_> = children.collect::<Option<_>>()?;
        let function = format_ident!("{compositor}_of");
        Some(quote!(rt::#function(#name, &[#(#children),*])))
    }

    fn plain_child(&self, particle: &Particle, namespace: &str) -> Option<TokenStream> {
        let Term::Element(id) = particle.term else {
            return None;
        };
        let element = &self.graph[id];
        if element.is_global || !self.element_settings(id, Some(namespace)).is_empty() {
            return None;
        }
        let max = match particle.occurs.max {
            None => quote!(rt::UNBOUNDED),
            Some(u64::MAX) => return None,
            Some(max) => number(max).into_token_stream(),
        };
        let (local, table) = (element.name.local(), self.table(element.ty));
        let min = number(particle.occurs.min);
        Some(quote!((#local, #table, #min, #max)))
    }

    pub(super) fn content_model(&self, particle: &Particle, namespace: &str) -> TokenStream {
        let (method, particles) = outermost(particle);
        let particles = particles
            .iter()
            .map(|particle| self.particle(particle, namespace));
        quote!(.#method(&[#(#particles),*]))
    }

    fn particle(&self, particle: &Particle, namespace: &str) -> TokenStream {
        let term = match &particle.term {
            Term::Element(id) if self.graph[*id].is_global => {
                let global = self.global(*id);
                quote!(rt::reference(#global))
            }
            Term::Element(id) => self.element(*id, Some(namespace)),
            Term::Wildcard(any) => {
                let any = self.wildcard(any, namespace);
                quote!(rt::any(#any))
            }
            Term::Group(group) => {
                let function = compositor(group.compositor);
                let particles = group
                    .particles
                    .iter()
                    .map(|particle| self.particle(particle, namespace));
                quote!(rt::#function(&[#(#particles),*]))
            }
        };
        let occurs = occurs(particle.occurs);
        quote!(#term #occurs)
    }
}

fn compositor(compositor: Compositor) -> proc_macro2::Ident {
    ident(match compositor {
        Compositor::Sequence => "sequence",
        Compositor::Choice => "choice",
        Compositor::All => "all",
    })
}
