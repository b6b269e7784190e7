// Parameters: the mean and the standard deviation.
fn draw(i: u32) -> vec2u {
    let z = box_muller(word(2u * i), word(2u * i + 1u));
    if parameter(0u) == 0u && parameter(1u) == ONE {
        return z;
    }
    return vec2(f_fma(z.x, parameter(1u), parameter(0u)), f_fma(z.y, parameter(1u), parameter(0u)));
}
