//! A returned `impl Stream`, which outlives the call.

use syn::{
    GenericArgument, PathArguments, ReturnType, Signature, Type, TypeParamBound, parse_quote,
};

use crate::errors::fail;

/// An `impl Trait` counts as borrowing every parameter, and a response cannot. Where the stream
/// really borrows, the compiler then points at that, and not at the adapter.
pub fn declare_streams_static(signature: &mut Signature) -> syn::Result<()> {
    match &mut signature.output {
        ReturnType::Type(_, output) => visit(output, false),
        ReturnType::Default => Ok(()),
    }
}

fn visit(ty: &mut Type, in_stream: bool) -> syn::Result<()> {
    match ty {
        Type::Group(group) => visit(&mut group.elem, in_stream),
        Type::Paren(inner) => visit(&mut inner.elem, in_stream),
        Type::Tuple(tuple) => tuple.elems.iter_mut().try_for_each(|item| visit(item, in_stream)),
        Type::Path(path) => path.path.segments.iter_mut().try_for_each(|segment| {
            arguments(&mut segment.arguments, in_stream || segment.ident == "Sse")
        }),
        Type::ImplTrait(opaque) => {
            let (mut is_stream, mut is_said) = (in_stream, false);
            for bound in &mut opaque.bounds {
                match bound {
                    TypeParamBound::Trait(bound) => {
                        let Some(last) = bound.path.segments.last_mut() else { continue };
                        is_stream |= last.ident == "Stream" || last.ident == "TryStream";
                        arguments(&mut last.arguments, is_stream)?;
                    }
                    TypeParamBound::Lifetime(loan) if in_stream && loan.ident != "static" => {
                        let message = "a stream outlives the call, so it cannot borrow; write `use<>` here, and move clones into it";
                        return fail(loan, message);
                    }
                    _ => is_said = true,
                }
            }
            if is_stream && !is_said {
                opaque.bounds.push(parse_quote!('static));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

fn arguments(arguments: &mut PathArguments, in_stream: bool) -> syn::Result<()> {
    let PathArguments::AngleBracketed(arguments) = arguments else { return Ok(()) };
    arguments.args.iter_mut().try_for_each(|argument| match argument {
        GenericArgument::Type(inner) => visit(inner, in_stream),
        GenericArgument::AssocType(item) => visit(&mut item.ty, in_stream),
        _ => Ok(()),
    })
}
