// leapstream.hpp.
#include <leapstream_device.h>

#include <array>
#include <leapstream.hpp>
#include <random>
#include <vector>

#include "expect.h"

namespace {

template <class Call>
int code_of(Call call) {
    try {
        call();
    } catch (const leap::Error &error) {
        return error.code();
    }
    return LEAPSTREAM_OK;
}

void the_bit_generator_is_the_standard_librarys_twister() {
    leap::BitGenerator own(leap::Stream("mt19937-64", 99));
    std::mt19937_64 standard(99);  // NOLINT(cert-msc32-c, cert-msc51-cpp): both need the same seed
    std::normal_distribution<double> of_own;
    std::normal_distribution<double> of_standard;
    for (int i = 0; i < 1000; i++) {
        EXPECT(of_own(own) == of_standard(standard));
    }
    EXPECT(code_of([] { leap::BitGenerator(leap::Stream("minstd", 1)); }) != LEAPSTREAM_OK);
}

void copies_and_saved_streams_repeat() {
    leap::Stream stream = leap::Stream::from_state("mrg32k3a", {1, 2, 3, 4, 5, 6});
    leap::Stream copy = stream;
    const leap::Distribution normal("normal:sd=?", {2.0});
    std::array<float, 9> whole{};
    std::array<float, 2> end{};
    stream.fill("normal:sd=2", whole);
    copy.skip<float>(normal, 7);
    leap::Stream::load(copy.save()).fill(normal, end);
    EXPECT(end[0] == whole[7] && end[1] == whole[8]);
    EXPECT(code_of([&] { stream.fill("gauss", whole); }) == LEAPSTREAM_UNKNOWN_NAME);
}

void items_are_those_of_the_device_header() {
    const leap::Stream stream = leap::Stream("philox4x32", 8).split(2);
    const std::vector<std::uint64_t> numbers{~0ULL, 17};
    const std::vector<double> shapes{0.3, 9.0};
    std::vector<double> gammas(4);
    std::vector<long long> counts(2);
    stream.fill_items_each("gamma:shape=?", {shapes}, {numbers, 6}, gammas);
    stream.fill_items("poisson:lambda=50", {17, 1, 6}, counts);
    leapstream_item item = leapstream_philox_item(8, 2, 17, 6);
    leapstream_item again = item;
    for (const std::size_t draw : {0U, 1U}) {
        EXPECT(leapstream_gamma_f64(&item, 9.0, 1.0) == gammas[2 + draw]);
        EXPECT(leapstream_poisson(&again, 50.0) == counts[draw]);
    }
}

}  // namespace

int main() try {
    the_bit_generator_is_the_standard_librarys_twister();
    copies_and_saved_streams_repeat();
    items_are_those_of_the_device_header();
    return failures;
} catch (const std::exception &error) {
    fprintf(stderr, "%s\n", error.what());
    return 1;
}
