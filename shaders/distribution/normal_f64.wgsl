// A pair of normals, each passed through `finished`. Parameters: the mean and the standard deviation.
fn draw(i: u32) -> vec4u {
    let radius = sqrt_f64(doubled(standard_exponential(uniform_f64(2u * i)), 1u));
    var pair = cos_sin_f64(uniform_f64(2u * i + 1u));
    for (var index = 0u; index < 2u; index++) {
        let z = mul_f64(radius, pair.xy);
        pair = vec4(pair.zw, finished(fma_f64(select(z, vec2(0u), all(z == vec2(0u, SIGN))), parameter64(2u), parameter64(0u))));
    }
    return pair;
}
