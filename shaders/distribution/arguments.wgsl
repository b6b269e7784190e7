// For parameters that are known only on the device: the tests of src/gpu/text/method.rs for the hardware's f32.

fn is_moderate(x: u32) -> bool {
    return (x == 0u) | (abs_f32(x) - LEAST_MODERATE < MOST_MODERATE - LEAST_MODERATE);
}

fn is_ordinary(x: u32) -> bool {
    return abs_f32(x) - LEAST_ORDINARY < MOST_ORDINARY - LEAST_ORDINARY;
}
