// Parameter: the scale.
fn draw(i: u32) -> vec2u {
    return mul_f64(standard_exponential(uniform_f64(i)), parameter64(0u));
}
