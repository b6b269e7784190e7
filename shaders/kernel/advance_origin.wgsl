fn move_origin(outputs: vec2u) {
    var words = origin_words(advanced(origin(), outputs, 0u));
    for (var i = 0u; i < 8u; i++) {
        edge[i] = words[i / 4u][i % 4u];
    }
}
