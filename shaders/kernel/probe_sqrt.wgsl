// Checks the corrected root of every f32 in [1, 4), 256 in each invocation, and stores how many are
// wrong. A root r is right if (r - ulp/2)^2 < x < (r + ulp/2)^2, which integers can decide.
@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    var wrong = 0u;
    for (var index = 256u * id.x; index < 256u * (id.x + 1u); index++) {
        let twice_root = 2u * (hardware_sqrt_f32(0x3F800000u + index) - 0x3F000000u);
        let x = shl64(vec2((index & 0x7FFFFFu) | 0x800000u, 0u), 25u + (index >> 23u));
        let is_right = less64(mul32(twice_root - 1u, twice_root - 1u), x) && less64(x, mul32(twice_root + 1u, twice_root + 1u));
        wrong += u32(!is_right);
    }
    quads[id.x] = vec4(wrong);
    sign_off(lane);
}
