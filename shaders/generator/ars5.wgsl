// ARS-5: five rounds of AES, a word for each column. The table holds each byte's substitute s,
// mixed into (2s, s, s, 3s).

fn mixed_substitutes(words: vec4u) -> vec4u {
    let at = POWERS_AT + (words & vec4(0xFFu));
    return vec4(table(at.x), table(at.y), table(at.z), table(at.w));
}

fn encipher(first_key: vec2u, counter: vec4u) -> vec4u {
    var key = vec4(first_key, 0u, 0u);
    var x = counter ^ key;
    for (var count = 1u; count <= ARS_ROUNDS; count++) {
        key = vec4(add64(key.xy, LOW_KEY_INCREMENT), add64(key.zw, HIGH_KEY_INCREMENT));
        var rows = x;
        x = key;
        for (var shift = 0u; shift < 32u; shift += 8u) {
            var entries = mixed_substitutes(rows >> vec4(shift));
            // The last round does not mix.
            entries = select(entries, (entries >> vec4(8u)) & vec4(0xFFu), count == ARS_ROUNDS);
            x ^= (entries << vec4(shift)) | (entries >> vec4((32u - shift) & 31u));
            rows = rows.yzwx;
        }
    }
    return x;
}
