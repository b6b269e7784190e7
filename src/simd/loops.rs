//! The loops around a kernel's arithmetic. Each compiles that arithmetic only once: a last, partial
//! pack is computed whole and then cut short.

use bytemuck::{cast_slice, cast_slice_mut};

use super::isa::Isa;
use super::machine::out::Out;
use super::pack::Pack;

/// Room for the widest pack.
pub type Padded = [u64; 64];

/// Fills `out` with successive packs.
#[inline(always)]
pub fn fill_with<S: Isa, P: Pack<S>>(mut out: Out<'_, P::Element>, mut next: impl FnMut() -> P) {
    while !out.is_empty() {
        put_what_fits(next(), &mut out);
    }
}

#[inline(always)]
pub fn put_what_fits<S: Isa, P: Pack<S>>(pack: P, out: &mut Out<'_, P::Element>) {
    if out.len() >= P::LEN {
        return pack.put(out);
    }
    let (mut padded, rest): (Padded, _) = ([0; _], out.take(usize::MAX).into_slice());
    pack.store(cast_slice_mut(&mut padded));
    rest.copy_from_slice(&cast_slice(&padded)[..rest.len()]);
}

/// Fills `out` with the images of successive packs of `inputs`, which must hold the last one whole.
#[inline(always)]
pub fn map_into<S: Isa, In: Pack<S>, P: Pack<S>>(
    simd: S,
    inputs: &[In::Element],
    out: Out<'_, P::Element>,
    mut map: impl FnMut(In) -> P,
) {
    let mut packs = inputs.chunks_exact(In::LEN);
    fill_with(
        out,
        #[inline(always)]
        || map(In::load(simd, packs.next().expect("the inputs hold whole packs"))),
    );
}

/// Replaces each pack of `data` by its image.
#[inline(always)]
pub fn map_in_place<S: Isa, In: Pack<S>, P: Pack<S>>(
    simd: S,
    data: &mut [P::Element],
    mut map: impl FnMut(In) -> P,
) {
    const { assert!(In::LEN == P::LEN && size_of::<In::Element>() == size_of::<P::Element>()) };
    let (whole, rest) = data.split_at_mut(data.len() / P::LEN * P::LEN);
    let mut storage: Option<Padded> = None;
    let padded: &mut [P::Element] =
        if rest.is_empty() { &mut [] } else { &mut cast_slice_mut(storage.insert([0; _]))[..P::LEN] };
    padded.iter_mut().zip(&*rest).for_each(|(slot, value)| *slot = *value);
    for part in &mut [whole, &mut *padded][..std::hint::black_box(2)] {
        for chunk in part.chunks_exact_mut(P::LEN) {
            map(In::load(simd, cast_slice(chunk))).store(chunk);
        }
    }
    rest.iter_mut().zip(&*padded).for_each(|(slot, value)| *slot = *value);
}

/// [`map_in_place`] under [`dispatch`](super::level::dispatch), for a closure over packs.
macro_rules! map_lanes {
    ($target:expr, $data:expr, $k:ident = $vectors:tt, |$input:tt: $type:ty| $body:expr) => {
        $crate::simd::level::dispatch!($target, simd, $k = $vectors => {
            $crate::simd::loops::map_in_place(simd, $data, #[inline(always)] move |$input: $type| $body)
        })
    };
}
pub(super) use map_lanes;
