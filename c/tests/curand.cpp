// Which of our streams equal cuRAND's Philox, as docs/recipes.md says. Both of cuRAND's interfaces run on the CPU here.
#define QUALIFIERS static inline
#include <cuda_runtime.h>
#include <curand.h>
#include <curand_kernel.h>

#include <leapstream.hpp>
#include <vector>

#include "expect.h"

namespace {

constexpr std::uint64_t seed = 0x123456789ABCDEF;

std::vector<unsigned> words_of(std::uint64_t number, std::uint64_t offset, std::size_t count) {
    std::vector<unsigned> words(count);
    leap::Stream stream = leap::Stream("philox4x32", seed).split(number);
    stream.jump(offset);
    stream.fill("bits", words);
    return words;
}

void a_subsequence_is_a_stream() {
    for (const std::uint64_t number : {0ULL, 1ULL, (1ULL << 40U) + 3}) {
        curandStatePhilox4_32_10_t state;
        curand_init(seed, number, 1'000'000'000'003, &state);
        for (const unsigned word : words_of(number, 1'000'000'000'003, 50)) {
            EXPECT(curand(&state) == word);
        }
    }
}

void the_host_generator_takes_blocks_from_streams_in_turn() {
    constexpr std::size_t streams = 65536;
    std::vector<unsigned> theirs(8 * streams);
    curandGenerator_t generator = nullptr;
    EXPECT(curandCreateGeneratorHost(&generator, CURAND_RNG_PSEUDO_PHILOX4_32_10) == CURAND_STATUS_SUCCESS);
    curandSetPseudoRandomGeneratorSeed(generator, seed);
    curandGenerate(generator, theirs.data(), theirs.size());
    curandDestroyGenerator(generator);
    for (std::size_t number = 0; number < streams; number += 257) {
        const std::vector<unsigned> own = words_of(number, 0, 8);
        for (std::size_t i = 0; i < own.size(); i++) {
            EXPECT(theirs[4 * (i / 4 * streams + number) + i % 4] == own[i]);
        }
    }
}

}  // namespace

int main() try {
    a_subsequence_is_a_stream();
    the_host_generator_takes_blocks_from_streams_in_turn();
    return failures == 0 ? 0 : 1;
} catch (const std::exception &error) {
    fprintf(stderr, "%s\n", error.what());
    return 1;
}
